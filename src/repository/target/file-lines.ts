// The content of a file on the deployed system. Each line records the step that wrote it, and under which conditions.

import type { Span } from "../../util/edit.js";
import { compareLines } from "../../util/line-diff.js";
import { MappedText } from "../source/mapped-text.js";
import {
  type Conditions,
  combineConditions,
  conditionsKey,
  excludeEachOther,
  failingBranches,
  undecidedConditions,
} from "./conditions.js";

export interface FileLine {
  /** With its line end, which only the last line of a file may lack. */
  text: MappedText;
  conditions: Conditions;
  /** For a line of the build's default file, its number there. Such a line has no origin in the repository. */
  defaultLine?: number;
  /** Set for a placeholder that stands for any number of lines, such as the output of curl. */
  isUnknown?: boolean;
  /** Set where the whole line stands for one stretch of its source, as a line does that is made from JSON. */
  span?: Span;
}

/** The result of an edit, before its lines have origins. */
export interface EditedLine {
  text: string;
  conditions: Conditions;
}

/**
 * Stands for the text of a comment in the default file. cupsconf knows where those comments are, but not what they say.
 */
export const UNKNOWN_COMMENT = "\ue010";

export function splitLines(text: MappedText, conditions: Conditions = []): FileLine[] {
  const lines = [...text.text.matchAll(/[^\n]*\n|[^\n]+/g)];
  return lines.map(({ index, 0: line }) => ({ text: text.slice(index, index + line.length), conditions }));
}

export function textOfLines(lines: readonly FileLine[]): string {
  return lines.map(({ text }) => text.text).join("");
}

/** Joins each line that lacks its line end, as after `echo -n`, with what follows it. */
export function joinPartialLines(lines: readonly FileLine[]): FileLine[] {
  const joined: FileLine[] = [];
  for (const line of lines) {
    const last = joined.at(-1);
    const continuesLast =
      last !== undefined &&
      !last.text.text.endsWith("\n") &&
      conditionsKey(last.conditions) === conditionsKey(line.conditions);
    if (continuesLast) joined.splice(-1, 1, { ...line, text: MappedText.join([last.text, line.text]) });
    else joined.push(line);
  }
  return joined;
}

export function withConditions(lines: readonly FileLine[], conditions: Conditions): FileLine[] {
  const possible = lines.filter((line) => !excludeEachOther(line.conditions, conditions));
  return possible.map((line) => ({ ...line, conditions: combineConditions(conditions, line.conditions) }));
}

/** The lines that a command sees where `known` holds. */
export function linesWhere(lines: readonly FileLine[], known: Conditions): readonly FileLine[] {
  if (known.length === 0) return lines;
  const possible = lines.filter(({ conditions }) => !excludeEachOther(conditions, known));
  return possible.map((line) => ({ ...line, conditions: undecidedConditions(line.conditions, known) }));
}

/** Identifies a line through all versions of a file. Two lines with the same words and another origin differ. */
export function lineIdentity({ text, defaultLine }: FileLine): string {
  return `${defaultLine ?? `@${text.originOf(0)}`} ${text.text}`;
}

/** The content that is `next` where `conditions` hold, and `lines` otherwise. Lines that both have stay single. */
export function replaceWhere(
  lines: readonly FileLine[],
  next: readonly FileLine[],
  conditions: Conditions,
): FileLine[] {
  const keyOf = (line: FileLine): string => conditionsKey(line.conditions) + lineIdentity(line);
  const isVisible = (line: FileLine): boolean => !excludeEachOther(line.conditions, conditions);
  const otherBranches = failingBranches(conditions);
  const result: FileLine[] = [];
  const keptOtherwise: FileLine[] = [];
  let oldIndex = 0;
  let nextIndex = 0;
  const finishRemoval = (): void => {
    for (const branch of otherBranches) result.push(...withConditions(keptOtherwise, branch));
    keptOtherwise.length = 0;
  };
  const keepInvisibleLines = (): void => {
    for (let line = lines[oldIndex]; line && !isVisible(line); line = lines[++oldIndex]) {
      finishRemoval();
      result.push(line);
    }
  };

  for (const { mark } of compareLines(linesWhere(lines, conditions).map(keyOf), next.map(keyOf))) {
    if (mark !== "+") keepInvisibleLines();
    if (mark !== "-") finishRemoval();
    if (mark === "-") keptOtherwise.push(lines[oldIndex] as FileLine);
    else if (mark === " ") result.push(lines[oldIndex] as FileLine);
    else result.push(...withConditions([next[nextIndex] as FileLine], conditions));
    if (mark !== "+") oldIndex++;
    if (mark !== "-") nextIndex++;
  }
  finishRemoval();
  keepInvisibleLines();
  return result;
}

/** Gives a new line the origin of the same text in one of the command's words, or else that of the command. */
function locateNewLine(text: string, words: readonly MappedText[], commandOrigin: number): MappedText {
  const content = text.trim();
  const firstWord = /^\S*/.exec(content)?.[0] ?? "";
  const withContent = words.find((word) => content !== "" && word.text.includes(content));
  if (withContent) {
    const start = withContent.text.lastIndexOf(content);
    const indent = text.slice(0, text.indexOf(content));
    return withContent.slice(start, start + content.length).wrap(indent, text.slice(indent.length + content.length));
  }
  const withFirstWord = words.find((word) => firstWord !== "" && word.text.includes(firstWord));
  return MappedText.implied(text, withFirstWord?.originOf(withFirstWord.text.indexOf(firstWord)) ?? commandOrigin);
}

/** The lines after an edit by a command with these words. A line that the edit left alone keeps its origin. */
export function traceEdit(
  before: readonly FileLine[],
  after: readonly EditedLine[],
  words: readonly MappedText[],
  commandOrigin: number,
): FileLine[] {
  const keyOf = (text: string, conditions: Conditions): string => conditionsKey(conditions) + text.replace(/\n$/, "");
  const marked = compareLines(
    before.map(({ text, conditions }) => keyOf(text.text, conditions)),
    after.map(({ text, conditions }) => keyOf(text, conditions)),
  );
  const result: FileLine[] = [];
  let beforeIndex = 0;
  for (const { mark } of marked) {
    const kept = mark === "+" ? undefined : (before[beforeIndex++] as FileLine);
    if (mark === "-") continue;
    const { text, conditions } = after[result.length] as EditedLine;
    if (kept) result.push({ ...kept, text: kept.text.withSameOrigins(text) });
    else result.push({ text: locateNewLine(text, words, commandOrigin), conditions });
  }
  return result;
}
