// The formatter. This file decides how each line is spelt, and layout.ts indents the lines. The result is then compared
// with the original as cupsd reads both, and is refused if the meaning differs.
//
// For example, "loglevel   WARN" becomes "LogLevel warn".

import { blockKind } from "../../../grammar/block-kinds.js";
import { describeFirstDifference } from "../../access/diff/same-meaning.js";
import type { Definition } from "../../config/catalog/directives/definitions.js";
import { findOperation } from "../../config/catalog/operations/operations.js";
import { LINE_BYTES, mayBeTooLong } from "../../config/model/conf-line.js";
import { loadModel, loadModelUnchecked } from "../../config/model/load/load.js";
import { READ_OPTION_TYPES, type ReadOptions } from "../../config/model/load/read-options.js";
import type { Entry, Model } from "../../config/model/model.js";
import { losesArgument } from "../../config/model/statements.js";
import { lineEndOf } from "../../config/syntax/line-edits.js";
import { type Block, type Directive, isClosing, type Line, type Tag } from "../../config/syntax/tree.js";
import { NO_WORDS, YES_WORDS } from "../../config/values/boolean.js";
import { privacyKey } from "../../config/values/plain.js";
import { listWords } from "../../config/values/text.js";
import { validateOptions } from "../../util/arguments.js";
import { refusalError } from "../../util/error.js";
import { LintHintError } from "../../util/lint-hint-error.js";
import { byteLength, encode, type SameTypeAs, type Source } from "../../util/source.js";
import { asciiLower } from "../../util/words.js";
import { type LineSpeller, layOut } from "./layout.js";

export type FormatOptions = Pick<ReadOptions, "cups" | "kind" | "fileName" | "template">;

/** A line with a backslash or a NUL before its comment keeps its spelling, since releases read those differently. */
const UNSAFE_CHARACTER = /[\\\0]/;

function inCaseOf(word: string, spellings: readonly string[]): string {
  return spellings.find((spelling) => asciiLower(spelling) === asciiLower(word)) ?? word;
}

/** The usual spelling of a value. It differs from `text` only in letter case and spacing that cupsd ignores. */
function canonicalValue(text: string, definition: Definition): string {
  const { kind, keywords } = definition;
  const booleans = [...YES_WORDS, ...NO_WORDS];
  switch (kind) {
    case "boolean":
    case "time":
    case "retention":
      return inCaseOf(text, booleans);
    case "keyword":
      return inCaseOf(text, [...keywords, ...booleans]);
    case "order":
      return asciiLower(text).replace(/[ \t,]+/, ",");
    case "keywords":
      return text.replace(/[^ \t,]+/g, (word) => inCaseOf(word, keywords)).replaceAll("\t", " ");
    case "hosts":
      return listWords(text, definition)
        .map((word) => inCaseOf(word.text, [...keywords, "from"]))
        .join(" ");
    case "require":
      return listWords(text, definition)
        .map((word, index) => inCaseOf(word.text, index === 0 ? keywords : ["@SYSTEM"]))
        .join(" ");
    case "list":
      if (definition.separator === "comma" || /["']/.test(text)) return text;
      return text
        .split(/[ \t]+/)
        .map((word) =>
          definition.places.includes("policy") && asciiLower(word) !== "@owner" ? privacyKey(word, definition) : word,
        )
        .join(" ");
    case "variable":
      return text.replace(/[ \t]+/, " ");
    default:
      return text;
  }
}

function spellerFor(model: Model): LineSpeller {
  const [{ text, encoding }] = model.documents;
  const entries = new Map<Line, Entry>(model.entries.map((entry) => [entry.statement.node, entry]));
  const argumentText = ({ args }: Directive | Tag): string => text.slice(args[0]?.start ?? 0, args.at(-1)?.end ?? 0);
  const hasUnsafeCharacter = ({ start, end, comment }: Line): boolean =>
    UNSAFE_CHARACTER.test(text.slice(start, comment?.start ?? end));
  const policyLimits = new Set(
    model.sections.filter(({ place }) => place === "policy-limit").map(({ open }) => open?.node),
  );
  return {
    directive(node: Directive): string | undefined {
      // After a \#, releases up to 2.4.16 read the rest of the line as it stands.
      if (hasUnsafeCharacter(node)) return undefined;
      const { definition, issues, value } = entries.get(node) ?? {};
      const written = argumentText(node);
      const canonical = definition && value && issues?.length === 0 ? canonicalValue(written, definition) : written;
      return (definition?.name ?? node.name.text) + (written && ` ${canonical}`);
    },
    tagArguments(node: Tag, parents: readonly Block[]): string {
      if (!parents.at(-1)?.kind?.startsWith("Limit")) return argumentText(node);
      return node.args
        .map((arg) => (policyLimits.has(node) ? (findOperation(arg.text)?.name ?? arg.text) : arg.text))
        .join(" ");
    },
    canReplace(node: Line, replacement: string): boolean {
      const original = text.slice(node.start, node.end);
      if (node.type === "tag" && hasUnsafeCharacter(node)) return false;
      return [original, replacement].every(
        (line) => !mayBeTooLong(line.length + 1) || byteLength(line, encoding) < LINE_BYTES,
      );
    },
  };
}

/** Fixes indentation, spacing and letter case, and never what cupsd reads. A template comes back as it is. */
export function format<S extends Source>(source: S, given: FormatOptions = {}): SameTypeAs<S> {
  const options = validateOptions("The options", given, READ_OPTION_TYPES);
  const model = loadModel(source, options);
  const [document] = model.documents;
  if (document.template) return encode(document.text, document);
  // Some releases do not see a block whose opening tag is followed by white space.
  const hiddenTag = document.lines.find(
    (line) =>
      line.type === "tag" && blockKind(line.name.text) && !isClosing(line) && losesArgument(line, model.release),
  );
  const broken = document.blockErrors[0]?.tag ?? hiddenTag;
  if (broken) {
    const problem = `The block structure is broken at line ${broken.line}, so the file was not formatted.`;
    throw new LintHintError("broken-blocks", problem, "see-how");
  }
  const text = layOut(document.tree.children, lineEndOf(document.text), spellerFor(model));
  const change =
    text === document.text
      ? undefined
      : describeFirstDifference(model, loadModelUnchecked({ ...document, text }, options, model));
  if (change) throw refusalError(`The file was not formatted, since that would change its meaning: ${change}.`);
  return encode(text, document);
}
