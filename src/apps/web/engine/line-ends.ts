import { diffArrays } from "diff";
import { lineEndOf } from "../../../config/syntax/line-edits.js";

/** Past this many changed lines, all get the file's usual line end. */
const MOST_CHANGES = 2000;

export function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

/** Gives each line that stayed its own line end back, and each new one the file's usual. */
export function withLineEndsOf(original: string, edited: string): string {
  const usual = lineEndOf(original);
  const ends = original.match(/\r\n?|\n/g) ?? [];
  const lines = edited.split("\n");
  const isMixed = ends.some((end) => end !== usual);
  const parts = isMixed
    ? diffArrays(withPlainLineEnds(original).split("\n"), lines, { maxEditLength: MOST_CHANGES })
    : undefined;
  let at = 0;
  const restored = (parts ?? []).flatMap(({ added, removed, count }) => {
    if (added) return Array<string>(count).fill(usual);
    at += count;
    return removed ? [] : ends.slice(at - count, at);
  });
  return lines.map((line, index) => (index < lines.length - 1 ? line + (restored[index] ?? usual) : line)).join("");
}
