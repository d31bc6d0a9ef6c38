// A YAML file may be a template, as a Helm chart is. Its markup is hidden from the parser, and restored afterwards.

import { findMarkup, PLACEHOLDER_MARK } from "../../config/syntax/template.js";
import type { Span } from "../../util/edit.js";
import { MappedText } from "../source/mapped-text.js";

// In these patterns \ue000 is PLACEHOLDER_MARK, which takes the place of each character of hidden markup.
const ONLY_MARKUP = /^\s*\ue000[\s\ue000]*$/;
/** The indentation and the first character of a line that has only markup. */
const START_OF_MARKUP_LINE = /^[ \t]*\ue000(?=[ \t\ue000]*$)/gm;
/** A character of hidden markup, or the "#" that has made a comment of a line of markup. */
const HIDDEN_CHARACTER = /#(?=\ue000)|\ue000/g;

/** The markup in braces or angle brackets. `$NAME` and `@NAME@` are valid YAML, and need no hiding. */
function bracketedMarkup(text: string): Span[] {
  return findMarkup(text).filter(({ start }) => "{<".includes(text.charAt(start)));
}

function indentOf(line: string): number {
  return Math.max(0, line.search(/[^ ]/));
}

/** The indentation at which a line is a part of the same block scalar as its neighbours. */
function indentBetween(previous: string, next: string): number {
  const opensScalar = /(?:^|\s)[|>][-+\d]*\s*$/.test(previous);
  if (!opensScalar) return indentOf(previous);
  return indentOf(next) > indentOf(previous) ? indentOf(next) : previous.length;
}

/** Markup becomes a word, and a line that has nothing else becomes a comment. */
export function withMarkupHidden(source: MappedText): MappedText {
  const { text } = source;
  const spans = bracketedMarkup(text);
  if (spans.length === 0) return source;
  let masked = "";
  for (const { start, end } of spans)
    masked += text.slice(masked.length, start) + text.slice(start, end).replace(/[^\r\n]/g, PLACEHOLDER_MARK);
  masked += text.slice(masked.length);
  const literal = [...masked.matchAll(/^.*\S.*$/gm)].filter(([line]) => !ONLY_MARKUP.test(line));
  let next = 0;
  return source.withSameOrigins(masked).replace(START_OF_MARKUP_LINE, ({ index, 0: head }) => {
    while ((literal[next]?.index ?? Infinity) < index) next++;
    const indent = indentBetween(literal[next - 1]?.[0] ?? "", literal[next]?.[0] ?? "");
    const origin = source.originOf(index + head.length - 1);
    return MappedText.implied(`${" ".repeat(indent)}#`, origin);
  });
}

/** Undoes `withMarkupHidden` in a part of its result. `characterAt` gives the file's own character at an origin. */
export function withMarkupRestored(part: MappedText, characterAt: (origin: number) => string): MappedText {
  const original = (_: string, offset: number): string => characterAt(part.originOf(offset));
  return part.withSameOrigins(part.text.replace(HIDDEN_CHARACTER, original));
}
