import { positionIn } from "../../config/model/document.js";
import type { Entry } from "../../config/model/model.js";
import { commentOut, insertAbove } from "../../config/syntax/line-edits.js";
import { printLine } from "../../config/syntax/print.js";
import { contentOf, type Line, lineAbove } from "../../config/syntax/tree.js";
import { groupBy } from "../../util/collections.js";
import type { TextEdit } from "../../util/edit.js";
import { readable, utf8AsLatin1 } from "../../util/source.js";
import type { Draft } from "../draft.js";
import { itemsOfEntry, wantedItems } from "./list-items.js";
import { type DirectiveTarget, entriesOf, equivalentEntries } from "./target.js";

/** The comment lines directly above a line, from the top. */
function commentsAbove({ document: { lines } }: Draft, line: Line): string[] {
  const comments: string[] = [];
  for (let above = lineAbove(lines, line); above?.type === "comment"; above = lineAbove(lines, above))
    comments.unshift(printLine(above).trim());
  return comments;
}

/** Puts a user's comments above a line, as UTF-8, unless they stand there already. */
export function commentAbove(draft: Draft, line: Line | undefined, comments: readonly string[]): TextEdit[] {
  if (!line || comments.length === 0) return [];
  const joined = (lines: readonly string[]): string => `\n${lines.join("\n")}\n`;
  const { encoding } = draft.document;
  if (readable(joined(commentsAbove(draft, line)), encoding).includes(joined(comments))) return [];
  return [insertAbove(line, encoding === "latin1" ? comments.map(utf8AsLatin1) : comments, draft.eol)];
}

/** The line that gives a directive its value, or that holds one of these items of a list. */
export function lineHolding(target: DirectiveTarget, texts: readonly string[]): Line | undefined {
  const keys = new Set(wantedItems(target, texts).map(({ key }) => key));
  const holdsOne = (entry: Entry): boolean => itemsOfEntry(target, entry).some(({ key }) => keys.has(key));
  const entry = target.definition?.repeats ? equivalentEntries(target).find(holdsOne) : entriesOf(target).at(-1);
  return entry?.statement.node;
}

/**
 * Rewrites edits so that each line they remove or change stays as a comment. Blank lines and comments are left alone.
 */
export function keptAsComments(draft: Draft, edits: readonly TextEdit[]): TextEdit[] {
  const { document } = draft;
  const byLine = groupBy(edits, ({ start }) => document.lines[positionIn(document, start).line - 1]);
  return [...byLine].flatMap(([line, lineEdits]) => {
    const onlyInserts = lineEdits.every(({ start, end }) => start === end);
    if (!line || onlyInserts) return lineEdits;
    if (line.type === "blank" || line.type === "comment") return [];
    const { start, end } = contentOf(line);
    const isRemoved = lineEdits.some((edit) => edit.start <= start && edit.text === "");
    return isRemoved
      ? commentOut(document.lines, line)
      : [insertAbove(line, [`# ${document.text.slice(start, end)}`], draft.eol), ...lineEdits];
  });
}
