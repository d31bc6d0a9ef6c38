import { validateOptions } from "../../../util/arguments.js";
import { decode, encode, type SameTypeAs, type Source } from "../../../util/source.js";
import { findDirective } from "../../catalog/directives/definitions.js";
import { findRelease } from "../../catalog/releases/releases.js";
import { parseTree } from "../../syntax/parse.js";
import { printNodes } from "../../syntax/print.js";
import { linesOf, type Tree } from "../../syntax/tree.js";
import type { TypedValue } from "../../syntax/typed-value.js";
import { checkTree } from "../../syntax/walk.js";
import { describeHost } from "../../values/host-pattern.js";
import { readValue } from "../../values/read-value.js";
import type { Value } from "../../values/value.js";
import { LINE_BYTES, readConfLine } from "../conf-line.js";
import { isTemplate, READ_OPTION_TYPES, type ReadOptions } from "./read-options.js";

export type ParseOptions = Pick<ReadOptions, "cups" | "fileName" | "template">;

/** A tree that remembers whether it came from text or from bytes. */
export type ParsedTree<S extends Source = Source> = Tree & { binary: S extends string ? false : true };

function typed(value: Value, text: string): TypedValue {
  if (value.kind !== "hosts") return { ...value, text };
  return { kind: "hosts", value: value.value.map((host) => ({ type: host.type, pattern: describeHost(host) })), text };
}

/** Parses anything. Each directive whose value the release can read carries it in `value`. */
export function parse<S extends Source>(source: S, given: ParseOptions = {}): ParsedTree<S> {
  const options = validateOptions("The options", given, READ_OPTION_TYPES);
  const decoded = decode(source);
  const release = findRelease(options.cups);
  const tree = parseTree(decoded, isTemplate(options));
  for (const line of linesOf(tree.children)) {
    if (line.type !== "directive" || line.args.some((arg) => arg.placeholder)) continue;
    const definition = findDirective(line.name.text, release);
    const first = line.args[0];
    const last = line.args.at(-1);
    if (!definition || !first || !last) continue;
    const text = decoded.text.slice(first.start, last.end);
    // readConfLine decodes the escapes. It needs a keyword in front, and any will do.
    const asRead = readConfLine(`_ ${text.slice(0, LINE_BYTES)}`, release.traits)?.value ?? "";
    const { value, issues } = readValue(asRead, definition, release);
    if (value && !issues.some((issue) => issue.type === "rejected")) Object.assign(line, { value: typed(value, text) });
  }
  return tree as ParsedTree<S>;
}

/** Prints a tree: exactly what was parsed, with any changes made to its writable fields. */
export function print<T extends Tree>(
  tree: T,
): SameTypeAs<T["binary"] extends false ? string : T["binary"] extends true ? Uint8Array : Source> {
  checkTree(tree);
  return encode(printNodes(tree.children), tree);
}
