// The page's editor has "\n" for every line end, so the file's own are put back when it is saved.

import { diffArrays } from "diff";
import { lineEndOf } from "../../../config/syntax/line-edits.js";

/** Past this many changed lines, all get the file's usual line end. */
const MOST_CHANGES = 2000;

export function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

/** The line end for each of `lines`: its own if `original` has the line too, and otherwise `usual`. May be too short. */
function keptLineEnds(original: string, lines: string[], usual: string): string[] {
  const ends = original.match(/\r\n?|\n/g) ?? [];
  if (ends.every((end) => end === usual)) return [];
  const changes = diffArrays(withPlainLineEnds(original).split("\n"), lines, { maxEditLength: MOST_CHANGES }) ?? [];
  let originalLine = 0;
  return changes.flatMap(({ added, removed, count }) => {
    if (added) return Array<string>(count).fill(usual);
    const start = originalLine;
    originalLine += count;
    return removed ? [] : ends.slice(start, originalLine);
  });
}

/** Gives each line that stayed its own line end back, and each new line the file's usual one. */
export function withLineEndsOf(original: string, edited: string): string {
  const usual = lineEndOf(original);
  const lines = edited.split("\n");
  const ends = keptLineEnds(original, lines, usual);
  return lines.map((line, index) => (index < lines.length - 1 ? line + (ends[index] ?? usual) : line)).join("");
}
