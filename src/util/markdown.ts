import { escapeControls } from "./escape.js";

/** Text that stays text in Markdown, and on GitHub neither mentions anybody nor becomes a link. */
export function markdownText(text: string): string {
  const escaped = escapeControls(text).replace(/[\\`*_[\]<>|&~#!$]/g, "\\$&");
  return escaped.replace(/@[A-Za-z][A-Za-z0-9-]*|\b(?:www\.|[a-z]+:\/\/)/g, "`$&`").replaceAll("``", "` `");
}

export function markdownTable(head: readonly string[], rows: readonly string[][]): string[] {
  const lineOf = (cells: readonly string[]): string => `| ${cells.map(markdownText).join(" | ")} |`;
  return [lineOf(head), `|${" --- |".repeat(head.length)}`, ...rows.map(lineOf)];
}
