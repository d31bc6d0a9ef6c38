import { validateOptions } from "../../../util/arguments.js";
import { quote } from "../../../util/escape.js";
import { type Decoded, decode, encode, type SameTypeAs, type Source } from "../../../util/source.js";
import { findDirective } from "../../catalog/directives/definitions.js";
import { findRelease, type Release } from "../../catalog/releases/releases.js";
import { parseTree } from "../../syntax/parse.js";
import { printNodes } from "../../syntax/print.js";
import { type Directive, linesOf, type Tree } from "../../syntax/tree.js";
import type { Quantity, TypedValue } from "../../syntax/typed-value.js";
import { checkTree } from "../../syntax/walk.js";
import { describeHost } from "../../values/host-pattern.js";
import { readValue } from "../../values/read-value.js";
import type { Issue, Value } from "../../values/value.js";
import { hasEscapeOrNul, LINE_BYTES, readConfLine } from "../conf-line.js";
import { isTemplate, READ_OPTION_TYPES, type ReadOptions } from "./read-options.js";

export type ParseOptions = Pick<ReadOptions, "cups" | "fileName" | "template">;

/** A tree that remembers whether it came from text or from bytes. */
export type ParsedTree<S extends Source = Source> = Tree & { binary: S extends string ? false : true };

function typed(value: Value, quantity: Quantity | undefined, text: string): TypedValue {
  if (value.kind === "hosts") {
    const hosts = value.value.map((host) => ({ type: host.type, pattern: describeHost(host) }));
    return { kind: "hosts", value: hosts, text };
  }
  if (value.kind !== "time" && value.kind !== "size")
    return { kind: value.kind, value: value.value, text } as TypedValue;
  // Old releases read some times as a count of seconds, which has no unit of time.
  const { amount, unit } = quantity ?? { amount: value.value, unit: null };
  return { kind: value.kind, value: value.value, amount, unit, text } as TypedValue;
}

function describeIssue({ message, better }: Issue): string {
  return better ? `${message} Write ${quote(better)}.` : message;
}

/** The text of a value as cupsd takes it from the line. Only an escape, a NUL or a cut makes that differ. */
function withoutEscapes(text: string, { traits }: Release): string {
  if (text.length <= LINE_BYTES && !hasEscapeOrNul(text)) return text;
  // readConfLine needs a keyword in front, and any will do.
  return readConfLine(`_ ${text.slice(0, LINE_BYTES)}`, traits)?.value ?? "";
}

/** A directive's value, or the reason that it has none. `source` is the text that the directive was parsed from. */
function readDirective(
  { name, args }: Directive,
  source: string,
  release: Release,
): { value: TypedValue } | { problem: string } {
  if (name.placeholder || args.some((arg) => arg.placeholder))
    return { problem: "The line has a placeholder, so its value is not known until the template is rendered." };
  const definition = findDirective(name.text, release);
  if (!definition) return { problem: `CUPS has no directive ${quote(name.text)}.` };
  const first = args[0];
  const last = args.at(-1);
  if (!first || !last) return { problem: `${definition.name} has no value.` };
  const text = source.slice(first.start, last.end);
  const { value, quantity, issues } = readValue(withoutEscapes(text, release), definition, release);
  const rejection = issues.find((issue) => issue.type === "rejected");
  if (value && !rejection) return { value: typed(value, quantity, text) };
  const issue = rejection ?? issues[0];
  return { problem: issue ? describeIssue(issue) : `cupsd cannot read ${quote(text)}.` };
}

/** Parses anything. Each directive has its `value` as the release reads it, or else a `problem`. */
export function parse<S extends Source>(source: S, given: ParseOptions = {}): ParsedTree<S> {
  const options = validateOptions("The options", given, READ_OPTION_TYPES);
  return parseWithValues(decode(source), findRelease(options.cups), isTemplate(options)) as ParsedTree<S>;
}

export function parseWithValues(decoded: Decoded, release: Release, template: boolean): Tree {
  const tree = parseTree(decoded, template);
  for (const line of linesOf(tree.children)) {
    if (line.type !== "directive") continue;
    const reading = readDirective(line, decoded.text, release);
    const writable: { value?: TypedValue; problem?: string } = line;
    if ("value" in reading) writable.value = reading.value;
    else writable.problem = reading.problem;
  }
  return tree;
}

/** Prints a tree: exactly what was parsed, with any changes made to its writable fields. */
export function print<T extends Tree>(
  tree: T,
): SameTypeAs<T["binary"] extends false ? string : T["binary"] extends true ? Uint8Array : Source> {
  checkTree(tree);
  return encode(printNodes(tree.children), tree);
}
