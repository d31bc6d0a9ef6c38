import { insert, replace, type TextEdit } from "../../util/edit.js";
import { escapeControls } from "../../util/escape.js";
import { wrapText } from "../../util/layout.js";
import { readSuppression } from "./suppression.js";
import { contentOf, indentOf, type Line } from "./tree.js";

export function isDisableNextLine({ comment }: Line): boolean {
  return readSuppression(comment?.text)?.form === "disable-next-line";
}

/** Removes the disable-next-line comments of a line that is being removed, since they would cover the line after it. */
export function removeSuppressionsAbove(lines: readonly Line[], line: Line): TextEdit[] {
  const edits: TextEdit[] = [];
  for (let index = line.line - 2; index >= 0; index--) {
    const above = lines[index];
    if (above?.type !== "comment" && above?.type !== "blank") break;
    if (isDisableNextLine(above)) edits.unshift(replace(above, ""));
  }
  return edits;
}

/** Removes a directive or a tag, but leaves the comment beside it as a line of its own. */
export function removeLine(lines: readonly Line[], line: Line): TextEdit[] {
  const span = line.comment ? { start: line.start + indentOf(line).length, end: line.comment.start } : line;
  return [...removeSuppressionsAbove(lines, line), replace(span, "")];
}

export function commentOut(lines: readonly Line[], line: Line): TextEdit[] {
  return [...removeSuppressionsAbove(lines, line), insert(contentOf(line).start, "# ")];
}

/** The file's line end: that of its first line. */
export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** Inserts lines above `line`, with its indentation. */
export function insertAbove(line: Line, texts: readonly string[], eol: string): TextEdit {
  return insert(line.start, texts.map((text) => indentOf(line) + text + (line.eol || eol)).join(""));
}

/** Moves the comment at the end of a line to a line of its own above. */
export function moveCommentAbove(line: Line, eol: string): TextEdit[] {
  const after = replace({ start: contentOf(line).end, end: line.end - line.eol.length }, "");
  return line.comment ? [insertAbove(line, [line.comment.text], eol), after] : [after];
}

/**
 * The longest comment that cupsconf writes. cupsd reads whatever overflows its line buffer as a new line, so this is
 * far below that.
 */
export const MAX_COMMENT_LENGTH = 200;

/** Any text as comment lines, each with its #. */
export function commentLines(text: string): string[] {
  const lines = text.trim() === "" ? [] : text.trim().split(/\r\n?|\n/);
  const pieces = new RegExp(`.{1,${MAX_COMMENT_LENGTH}}`, "gsu");
  return lines
    .map((line) => line.trimEnd().replace(/[^\t]+/g, escapeControls))
    .flatMap((line) => (line.length > MAX_COMMENT_LENGTH ? wrapText(line, 100) : [line]))
    .flatMap((line) => line.match(pieces) ?? [""])
    .map((line) => (line.startsWith("#") ? line : `# ${line}`.trimEnd()));
}
