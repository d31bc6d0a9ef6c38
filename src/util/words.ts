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
