// cupsconf knows where a default file has comments, but not their text. So an edit that looks for one of them cannot be
// worked out. These functions guess whether a pattern does.

import { findDirective } from "../../config/catalog/directives/definitions.js";
import type { TargetSystem } from "../target/target-system.js";

/** The parts of a pattern whose letters are no word: [a-z] or [[:space:]], an escape such as \s, and (?i). */
const CLASS_ESCAPE_OR_FLAGS = /\[\^?\]?(?:\[:\w+:\]|[^\]])*\]|\\[a-zA-Z]|\(\?\w+\)/g;
/** The first word that a pattern looks for, without escapes and classes such as \s and [[:space:]]. */
export function firstWordSought(pattern: string): string {
  const withoutClasses = pattern.replace(CLASS_ESCAPE_OR_FLAGS, " ");
  return /[A-Za-z][\w-]*/.exec(withoutClasses)?.[0] ?? "";
}

/** True if a pattern that matches no line may be meant for a comment: it seeks prose, and no directive or tag. */
export function mayMatchComment(target: TargetSystem, pattern: string): boolean {
  const word = firstWordSought(pattern);
  const isTag = /^(?:Location|Policy|Limit)/i.test(word);
  const isDirective = findDirective(word, target.release) !== undefined;
  const isSentenceAfterHash = pattern.includes("#") && /(?:[a-z]+ ){2}[a-z]/.test(pattern);
  return word !== "" && (isSentenceAfterHash || (!isTag && !isDirective));
}

/** Like `mayMatchComment`, but false for a pattern without "#" whose word is in `input`, as "localhost" may be. */
export function isCommentPattern(target: TargetSystem, pattern: string, input: string): boolean {
  return mayMatchComment(target, pattern) && (pattern.includes("#") || !input.includes(firstWordSought(pattern)));
}
