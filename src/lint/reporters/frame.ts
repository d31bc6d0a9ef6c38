import { escapeControls } from "../../util/words.js";
import type { Diagnostic } from "../diagnostic.js";

const FRAME_WIDTH = 100;

function shown(text: string): string {
  return escapeControls(text.replaceAll("\t", " "));
}

/** Terminal cells: marks take none, and East Asian letters and emoji two. */
function cells(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const wide = /[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}\p{Emoji_Presentation}\uff01-\uff60]/gu;
  return [...text.replace(/\p{Mn}/gu, "").replace(wide, "  ")].length;
}

/** The line, cut to a window around the finding, and the marks under it. */
export function frame(
  line: string,
  { column, endColumn, line: first, endLine }: Diagnostic,
): [code: string, padding: string, marks: string] {
  const start = column - 1;
  const from = line.length > FRAME_WIDTH && start > FRAME_WIDTH / 2 ? start - FRAME_WIDTH / 2 : 0;
  const to = from + FRAME_WIDTH;
  const before = (from > 0 ? "…" : "") + shown(line.slice(from, start));
  const end = Math.min(endLine > first ? line.length : endColumn - 1, to);
  const marked = shown(line.slice(start, end));
  return [
    before + marked + shown(line.slice(end, to)) + (line.length > to ? "…" : ""),
    " ".repeat(cells(before)),
    "^".repeat(cells(marked) || 1),
  ];
}
