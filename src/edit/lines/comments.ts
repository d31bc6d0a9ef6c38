import { positionIn } from "../../config/model/document.js";
import type { Entry } from "../../config/model/model.js";
import { commentOut, insertAbove } from "../../config/syntax/line-edits.js";
import { printLine } from "../../config/syntax/print.js";
import { contentOf, type Line } from "../../config/syntax/tree.js";
import { groupBy } from "../../util/collections.js";
import type { TextEdit } from "../../util/edit.js";
import type { Draft } from "../draft.js";
import { itemsIn, wantedItems } from "./list-items.js";
import { type DirectiveTarget, entriesOf, rivalsOf } from "./target.js";

/** The comment lines directly above a line, from the top. */
function commentsAbove({ document: { lines } }: Draft, line: Line): string[] {
  const comments: string[] = [];
  for (let above = lines[line.line - 2]; above?.type === "comment"; above = lines[above.line - 2])
    comments.unshift(printLine(above).trim());
  return comments;
}

/** Puts comments above a line, unless they stand there already. */
export function commentAbove(draft: Draft, line: Line | undefined, comments: readonly string[]): TextEdit[] {
  if (!line || comments.length === 0) return [];
  const joined = (lines: readonly string[]): string => `\n${lines.join("\n")}\n`;
  return joined(commentsAbove(draft, line)).includes(joined(comments)) ? [] : [insertAbove(line, comments, draft.eol)];
}

/** The line that gives a directive its value, or that holds one of these items of a list. */
export function lineHolding(target: DirectiveTarget, texts: readonly string[]): Line | undefined {
  const keys = new Set(wantedItems(target, texts).map(({ key }) => key));
  const holdsOne = (entry: Entry): boolean => itemsIn(target, entry).some(({ key }) => keys.has(key));
  const entry = target.definition?.repeats ? rivalsOf(target).find(holdsOne) : entriesOf(target).at(-1);
  return entry?.statement.node;
}

/** The same edits, but each line that they remove or change stays as a comment. */
export function keptAsComments(draft: Draft, edits: readonly TextEdit[]): TextEdit[] {
  const { document } = draft;
  const byLine = groupBy(edits, ({ start }) => document.lines[positionIn(document, start).line - 1]);
  return [...byLine].flatMap(([line, own]) => {
    if (!line || own.every(({ start, end }) => start === end)) return own;
    if (line.type === "blank" || line.type === "comment") return [];
    const { start, end } = contentOf(line);
    const isRemoved = own.some((edit) => edit.start <= start && edit.text === "");
    return isRemoved
      ? commentOut(document.lines, line)
      : [insertAbove(line, [`# ${document.text.slice(start, end)}`], draft.eol), ...own];
  });
}
