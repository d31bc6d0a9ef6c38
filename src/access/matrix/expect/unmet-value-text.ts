// Words an unmet expectation about a directive: "expect.MaxJobs asks for at most 100, but the default is 500."

import type { Definition } from "../../../config/catalog/directives/definitions.js";
import type { Release } from "../../../config/catalog/releases/releases.js";
import { lineText } from "../../../config/model/statements.js";
import { describeValue } from "../../../config/values/plain.js";
import type { NonEmpty } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import type { EffectiveItem } from "./effective-items.js";
import { holdsList, type ValueConstraints, type ValueItem } from "./expected-values.js";

/** The cause of an unmet expectation. */
export type ValueMismatch =
  /** No line sets the directive, and its default is not known. */
  | { kind: "unset"; release: Release }
  /** One line, or the default, has items that are not allowed. */
  | { kind: "wrong"; items: NonEmpty<EffectiveItem> }
  /** A list lacks required items. */
  | { kind: "missing"; items: ValueItem[] };

const MOST_EXPECTED_SHOWN = 6;
const MOST_WRONG_SHOWN = 4;

function textsOf(items: readonly ValueItem[]): string[] {
  return items.map(({ text }) => truncate(text));
}

function describeAllowed(allowed: readonly ValueItem[], { required, definition }: ValueConstraints): string {
  if (allowed.length === 0) return "none";
  if (required.length > 0) return joinList(textsOf(allowed));
  const alternatives = joinList(textsOf(allowed), "or", MOST_EXPECTED_SHOWN);
  return holdsList(definition) ? `only ${alternatives}` : alternatives;
}

function describeConstraints(constraints: ValueConstraints): string {
  const { allowed, forbidden, min, max } = constraints;
  const parts: string[] = [];
  if (allowed) parts.push(describeAllowed(allowed, constraints));
  if (min) parts.push(`at least ${min.text}`);
  if (max) parts.push(`at most ${max.text}`);
  if (forbidden.length > 0) parts.push(`no ${joinList(textsOf(forbidden), "or", MOST_EXPECTED_SHOWN)}`);
  return joinList(parts);
}

function describeWrongItems(items: NonEmpty<EffectiveItem>, definition: Definition): string {
  if (items.length > 1) return joinList(textsOf(items), "and", MOST_WRONG_SHOWN);
  const { entry, text } = items[0];
  // Where cupsd reads a value otherwise than it is written, show what cupsd reads.
  if (entry?.value && entry.issues.length > 0 && !holdsList(definition)) return describeValue(entry.value);
  return truncate(text);
}

function describeMismatch(mismatch: ValueMismatch, definition: Definition): string {
  if (mismatch.kind === "unset")
    return definition.available ? "no line sets it" : `CUPS ${mismatch.release.name} does not have it`;
  if (mismatch.kind === "missing") return `it lacks ${joinList(textsOf(mismatch.items))}`;

  const { entry, amount } = mismatch.items[0];
  if (definition.kind === "listener" && entry) return `cupsd has ${truncate(lineText(entry))}`;
  const subject = entry ? "this" : "the default";
  const remark = amount === Infinity ? ", which is no limit" : "";
  return `${subject} is ${describeWrongItems(mismatch.items, definition)}${remark}`;
}

export function describeUnmetValue(constraints: ValueConstraints, mismatch: ValueMismatch): string {
  const { definition, reason = "" } = constraints;
  const expected = describeConstraints(constraints);
  const found = describeMismatch(mismatch, definition);
  return `expect.${definition.name} asks for ${expected}, but ${found}. ${reason}`.trim();
}
