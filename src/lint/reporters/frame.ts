import { escapeControls } from "../../util/escape.js";
import type { Diagnostic } from "../diagnostic.js";

const FRAME_WIDTH = 100;

function printable(text: string): string {
  return escapeControls(text.replaceAll("\t", " "));
}

/** The width of text in a terminal. Combining marks take no cell, and East Asian letters and emoji take two. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const wide = /[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}\p{Emoji_Presentation}\uff01-\uff60]/gu;
  return [...text.replace(/\p{Mn}/gu, "").replace(wide, "  ")].length;
}

/** A line of code, and the line under it: `padding` and then `marks`, which point at the finding. */
export interface CodeFrame {
  code: string;
  padding: string;
  marks: string;
}

/** A long line is cut to a window around the start of the finding. */
export function codeFrame(text: string, { line, column, endLine, endColumn }: Diagnostic): CodeFrame {
  const start = column - 1;
  const windowStart = text.length > FRAME_WIDTH ? Math.max(0, start - FRAME_WIDTH / 2) : 0;
  const windowEnd = windowStart + FRAME_WIDTH;
  const end = Math.min(endLine > line ? text.length : endColumn - 1, windowEnd);
  const before = (windowStart > 0 ? "…" : "") + printable(text.slice(windowStart, start));
  const marked = printable(text.slice(start, end));
  const after = printable(text.slice(end, windowEnd)) + (text.length > windowEnd ? "…" : "");
  return {
    code: before + marked + after,
    padding: " ".repeat(widthOf(before)),
    marks: "^".repeat(Math.max(1, widthOf(marked))),
  };
}
