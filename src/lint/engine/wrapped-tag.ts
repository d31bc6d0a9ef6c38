import { findDirective } from "../../config/catalog/directives/definitions.js";
import { findRelease } from "../../config/catalog/releases/releases.js";
import type { Document } from "../../config/model/document.js";
import type { Statement } from "../../config/model/statements.js";
import { contentOf, isClosing, type Line } from "../../config/syntax/tree.js";

const MOST_LINES = 12;

function textOfLine({ text }: Document, line: Line): string {
  const { start, end } = contentOf(line);
  return text.slice(start, end);
}

/** The lines of an opening tag that somebody broke up, with or without backslashes. Empty for any other tag. */
export function wrappedTag(document: Document, tag: Line): Line[] {
  if (tag.type !== "tag" || isClosing(tag) || textOfLine(document, tag).includes(">")) return [];
  const following = document.lines.slice(tag.line, tag.line + MOST_LINES);
  const end = following.findIndex(
    (line) =>
      !/^[\w\s-]+\\?$/.test(textOfLine(document, line)) ||
      findDirective(textOfLine(document, line).split(/\s/, 1)[0] ?? "", findRelease()),
  );
  const last = following[end];
  return last && /^[\w\s-]*>$/.test(textOfLine(document, last)) ? [tag, ...following.slice(0, end + 1)] : [];
}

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
