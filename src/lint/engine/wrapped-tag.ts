import { findDirective } from "../../config/catalog/directives/definitions.js";
import { findRelease } from "../../config/catalog/releases/releases.js";
import type { Document } from "../../config/model/document.js";
import type { Statement } from "../../config/model/statements.js";
import { contentOf, isClosing, type Line } from "../../config/syntax/tree.js";

/** How many lines below a tag are searched for its ">". */
const MOST_LINES = 12;
/** Names of operations, perhaps followed by a backslash. */
const MIDDLE_PART = /^[\w\s-]+\\?$/;
const LAST_PART = /^[\w\s-]*>$/;

function textOfLine({ text }: Document, line: Line): string {
  const { start, end } = contentOf(line);
  return text.slice(start, end);
}

/** The lines of an opening tag that somebody broke up, with or without backslashes. Empty for any other tag. */
export function wrappedTag(document: Document, tag: Line): Line[] {
  if (tag.type !== "tag" || isClosing(tag) || textOfLine(document, tag).includes(">")) return [];
  const lines: Line[] = [tag];
  for (const line of document.lines.slice(tag.line, tag.line + MOST_LINES)) {
    const text = textOfLine(document, line);
    lines.push(line);
    if (LAST_PART.test(text)) return lines;
    const [firstWord = ""] = text.split(/\s/, 1);
    if (!MIDDLE_PART.test(text) || findDirective(firstWord, findRelease())) return [];
  }
  return [];
}

/** The lines of a wrapped tag, as the one line that was meant. */
export function joinedTag(document: Document, lines: readonly Line[]): string {
  return lines
    .map((line) => textOfLine(document, line).replace(/\s*\\$/, ""))
    .join(" ")
    .replace(/ >$/, ">");
}

/** The tag that a line is meant to continue. */
export function tagContinuedBy({ document, block, node }: Statement): Line | undefined {
  return block && block.open !== node && wrappedTag(document, block.open).includes(node) ? block.open : undefined;
}
