import type { BlockKind } from "../../../../grammar/block-kinds.js";
import { type Document, displayLineNumber, rangeIn } from "../../../config/model/document.js";
import type { Section } from "../../../config/model/model.js";
import { rangeOfStatement, type Statement } from "../../../config/model/statements.js";
import { type BlockError, intendedKind } from "../../../config/syntax/faults.js";
import { insertAbove, lineEndOf, removeLine } from "../../../config/syntax/line-edits.js";
import {
  type Block,
  contentOf,
  indentOf,
  isClosing,
  type Line,
  linesOf,
  type Tag,
} from "../../../config/syntax/tree.js";
import { groupBy, memoize } from "../../../util/collections.js";
import { insert, replace } from "../../../util/edit.js";
import { escapeControls, quote } from "../../../util/escape.js";
import type { LintContext } from "../../engine/context.js";
import { describeRefusalToStart, replacementChange } from "../../engine/findings.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";
import { joinedTag, wrappedTag } from "../../engine/wrapped-tag.js";

const ARGUMENTS: Readonly<Record<BlockKind, string>> = {
  Location: "a path",
  Policy: "a name",
  Limit: "methods or operations",
  LimitExcept: "methods or operations",
};

/** `effectIfNotFatal` says what cupsd does with the broken block where it still starts. */
type BlockErrorDescription = Pick<Finding, "message" | "suggestion"> & { effectIfNotFatal?: string };

function sectionsByTag({ model }: LintContext): Map<Line | undefined, Section[]> {
  return groupBy(model.sections, ({ open }) => open?.node);
}

function describeUnclosed(context: LintContext, document: Document, block: Block): BlockErrorDescription {
  const section = memoize(context, sectionsByTag).get(block.open)?.[0];
  const ends = [
    ...(section?.entries ?? []).map(({ statement }) => statement.node),
    ...(section?.sections ?? []).flatMap(({ close }) => close?.node ?? []),
  ];
  // The closing tag goes after the last line that belongs in the block.
  const first = section ? block.open : (linesOf([block]).at(-1) ?? block.open);
  const last = ends.reduce((latest, node) => (node.end > latest.end ? node : latest), first);
  const closing = `</${block.kind}>`;
  const eol = lineEndOf(document.text);
  const edit = insert(last.end, `${last.eol ? "" : eol}${indentOf(block.open)}${closing}${eol}`);
  const inPolicy = section?.place === "policy-limit";
  const message = `This ${block.kind} is never closed with ${closing}.`;
  const effectIfNotFatal = inPolicy
    ? "cupsd applies it to its first operation only."
    : "cupsd continues it up to the next Limit or the end of the Location.";
  return { message, effectIfNotFatal, suggestion: { title: `Add ${closing}`, edits: [edit] } };
}

const LONGEST_TAG_SHOWN = 60;
const TAG_END_LENGTH = 25;

/** A long tag is shortened in the middle, since the correction is at its start or its end. */
function adviceFor(written: string, proper: string): string {
  if (`${written}>` === proper) return 'End it with ">".';
  const isLong = proper.length > LONGEST_TAG_SHOWN;
  const parts = isLong ? [proper.slice(0, TAG_END_LENGTH), proper.slice(-TAG_END_LENGTH)] : [proper];
  return `Write ${parts.map((part) => escapeControls(part)).join("…")}.`;
}

function describeMalformed(document: Document, tag: Tag, block: Block): BlockErrorDescription {
  const at = rangeIn(document, contentOf(tag));
  const written = document.text.slice(at.start, at.end);
  const kind = intendedKind(block);
  const eol = lineEndOf(document.text);
  const wrapped = wrappedTag(document, tag);
  const last = wrapped.at(-1);
  if (last) {
    const edits = [replace({ start: at.start, end: contentOf(last).end }, joinedTag(document, wrapped))];
    const backslash = written.endsWith("\\") ? ", and a backslash does not continue it" : "";
    const wouldLoseComment = wrapped.slice(0, -1).some(({ comment }) => comment);
    return {
      message: `A tag must be on one line${backslash}. Join lines ${displayLineNumber(document, tag.line)} to ${displayLineNumber(document, last.line)}.`,
      suggestion: wouldLoseComment ? undefined : { title: "Join the lines", edits },
    };
  }
  const rest = /^[^>]*>[ \t]*(.+)$/.exec(written)?.[1];
  const inner = written
    .slice(tag.name.end - at.start)
    .replace(/>.*/, "")
    .trim();
  const proper = isClosing(tag) ? `</${kind}>` : `<${kind} ${inner}>`;
  if (!isClosing(tag) && inner === "")
    return {
      message: `<${kind}> needs ${ARGUMENTS[kind ?? "Limit"]}.`,
    };
  if (!rest)
    return {
      message: `cupsd does not read this as a tag. ${adviceFor(written, proper)}`,
      suggestion: replacementChange(at, proper),
    };
  const title = "Put the rest on a line of its own";
  const suggestion = { title, edits: [insertAbove(tag, [proper], eol), replace(at, rest)] };
  return { message: `A tag must be alone on its line, and ${quote(rest)} follows this one.`, suggestion };
}

function describe(context: LintContext, document: Document, { kind, tag, block }: BlockError): BlockErrorDescription {
  if (!block) {
    const suggestion = { title: "Remove the tag", edits: removeLine(document.lines, tag) };
    const problem = `This closing tag has no opening <${tag.name.text}> before it.`;
    return { message: problem, effectIfNotFatal: "cupsd skips it.", suggestion };
  }
  if (kind === "unclosed") return describeUnclosed(context, document, block);
  if (kind === "malformed") return describeMalformed(document, tag, block);
  const meant = intendedKind(block) as string;
  const message = isClosing(tag)
    ? `This tag does not match the <${meant}> on line ${displayLineNumber(document, block.open.line)}.`
    : `This block ends with </${meant}>, but opens as ${quote(tag.name.text)}.`;
  return { message, suggestion: replacementChange(rangeIn(document, tag.name), meant) };
}

export const brokenBlock: Rule = {
  name: "broken-block",
  severity: "error",
  group: "reading",
  summary: "A tag is not closed, has no opening tag, does not match it, or is malformed.",
  details:
    "cupsd names some later line, or nothing at all. This finding is at the cause, and the rest of the file is checked as if the block were correct.",
  example: { text: "<Location />\n  Order allow,deny\n<Location /admin>\n  Order allow,deny\n</Location>" },
  check(context: LintContext, report: Report): void {
    for (const document of context.model.documents) {
      for (const blockError of document.blockErrors) {
        if (!context.isRealFault(blockError)) continue;
        const fatal = context.fatalFaults.has(blockError);
        const {
          message,
          suggestion,
          effectIfNotFatal = "cupsd starts, but may not read the block as it is laid out.",
        } = describe(context, document, blockError);
        const at = rangeIn(document, contentOf(blockError.tag));
        report({
          at,
          fatal,
          suggestion,
          message: `${message} ${fatal ? describeRefusalToStart(context) : effectIfNotFatal}`,
        });
      }
    }
    for (const { statement, fatal } of context.cupsdErrorsOf("unclosed")) {
      const message = `cupsd reaches the end of the file inside this block.${fatal ? ` ${describeRefusalToStart(context)}` : ""}`;
      report({ at: rangeOfStatement(statement as Statement), fatal, message });
    }
  },
};
