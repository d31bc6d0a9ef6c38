import type { Span } from "../../util/edit.js";
import type { Quantity, SimpleValue } from "../syntax/typed-value.js";
import type { HostPattern } from "./host-pattern.js";

export type Value = SimpleValue | { kind: "hosts"; value: HostPattern[] };

export interface Issue {
  /**
   * rejected: cupsd refuses the line. skipped: it logs an error, leaves this part out and goes on.
   * misread: it says nothing, and understands something else than a person would.
   */
  type: "rejected" | "skipped" | "misread";
  message: string;
  /** The part of the value that the issue is about, as offsets into it. The whole value unless given. */
  part?: Span;
  /** The text that was probably meant, to replace the part. */
  better?: string;
  /** True if cupsd already reads the part as `better`, so that replacing it changes nothing. */
  equivalent?: boolean;
}

export interface ParsedValue {
  value?: Value;
  /** For a time or a size. Two spellings of one value differ here, and not in `value`. */
  quantity?: Quantity;
  issues: Issue[];
}

export function accepted(value: Value): ParsedValue {
  return { value, issues: [] };
}

export function rejected(message: string, better?: string): ParsedValue {
  return { issues: [{ type: "rejected", message, better }] };
}

export function misread(value: Value, message: string, better?: string): ParsedValue {
  return { value, issues: [{ type: "misread", message, better }] };
}

export function withQuantity({ value, issues }: ParsedValue, quantity: Quantity): ParsedValue {
  return { value, quantity, issues };
}
