import { distance } from "fastest-levenshtein";
import type { Span } from "./edit.js";

export interface Word extends Span {
  text: string;
}

/** Lower case as _cups_strcasecmp sees it: ASCII letters only. */
export function asciiLower(text: string): string {
  return /[\u0080-\uffff]/.test(text) ? text.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : text.toLowerCase();
}

export function wordsOf(text: string, word: RegExp = /[^ \t\v\f\r\n]+/g): Word[] {
  const words: Word[] = [];
  word.lastIndex = 0;
  for (let match = word.exec(text); match; match = word.exec(text)) {
    words.push({ text: match[0], start: match.index, end: word.lastIndex });
  }
  return words;
}

/** The candidate that `word` is most likely a typo for, if any is close. */
export function closestMatch(word: string, candidates: Iterable<string>, maxTypos = 3): string | undefined {
  const typed = asciiLower(word);
  let best: string | undefined;
  let bestDistance = Math.min(maxTypos, Math.max(1, Math.floor(typed.length / 4))) + 1;
  const sorted = (text: string): string => [...text].sort().join("");
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) >= bestDistance) continue;
    const lowerCase = asciiLower(candidate);
    let typos = distance(typed, lowerCase);
    // Two swapped letters are one typo.
    if (typos === 2 && sorted(typed) === sorted(lowerCase)) typos = 1;
    if (typos < bestDistance) {
      best = candidate;
      bestDistance = typos;
    }
  }
  return best;
}

/** Shows control, invisible and direction-changing characters as escapes, so that they do nothing. */
export function escapeControls(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\ufffe\uffff]/gu, (character) => {
    const hex = (character.codePointAt(0) ?? 0).toString(16);
    return hex.length <= 2 ? `\\x${hex.padStart(2, "0")}` : `\\u${hex.padStart(4, "0")}`;
  });
}

/** A user's text for a message: cut to a readable length, with control characters escaped. */
export function truncate(text: string): string {
  return escapeControls(text.length > 60 ? `${text.slice(0, 59)}…` : text);
}

export function quote(text: string): string {
  return `"${truncate(text)}"`;
}

/** "a, b and c". A list that is well over `most` is cut: "a, b and 3 more". */
export function joinList(items: readonly string[], joiner: "and" | "or" = "and", most = Infinity): string {
  const shown = items.length > most + 1 ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} ${joiner} ${shown.at(-1)}`;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

export function didYouMean(near: string | undefined): string {
  return near === undefined ? "" : ` Did you mean ${near}?`;
}

/** Text that stays text in Markdown, and on GitHub neither mentions anybody nor becomes a link. */
export function markdownText(text: string): string {
  const escaped = escapeControls(text).replace(/[\\`*_[\]<>|&~#!$]/g, "\\$&");
  return escaped.replace(/@[A-Za-z][A-Za-z0-9-]*|\b(?:www\.|[a-z]+:\/\/)/g, "`$&`").replaceAll("``", "` `");
}

export function shellCommand(words: readonly string[]): string {
  return words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)).join(" ");
}

/** Rows of cells as lines, with the columns lined up. */
export function alignColumns(grid: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const cells of grid)
    for (const [at, cell] of cells.entries()) widths[at] = Math.max(widths[at] ?? 0, cell.length);
  return grid.map((cells) =>
    cells
      .map((cell, at) => cell.padEnd(widths[at] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}

/** Wraps text at spaces. A word that is longer than `width` gets a line to itself. */
export function wrapText(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|[^ ]+`, "g")) ?? [];
}

export function sentenceCase(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A command to put in a message. */
export function commandForMessage(...words: string[]): string {
  return escapeControls(shellCommand(words));
}

export function markdownTable(head: readonly string[], rows: readonly string[][]): string[] {
  const lineOf = (cells: readonly string[]): string => `| ${cells.map(markdownText).join(" | ")} |`;
  return [lineOf(head), `|${" --- |".repeat(head.length)}`, ...rows.map(lineOf)];
}

/** Joins groups of lines with a blank line between them. Empty groups are skipped. */
export function joinParagraphs(parts: readonly string[][]): string[] {
  return parts.filter((lines) => lines.length > 0).flatMap((lines, index) => (index > 0 ? ["", ...lines] : lines));
}
