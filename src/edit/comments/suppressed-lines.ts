// After lines have moved, each is suppressed exactly as it was where it came from.

import { insertAbove, isForNextLine } from "../../config/syntax/line-edits.js";
import { readSuppression } from "../../config/syntax/suppression.js";
import { indentOf, type Line } from "../../config/syntax/tree.js";
import { append, unique, uniqueBy } from "../../util/collections.js";
import { insert, replace, type TextEdit } from "../../util/edit.js";
import type { Draft } from "../draft.js";
import type { Origin } from "./carry.js";
import { commentedLines, commentOn, formOf } from "./commented-lines.js";

const EVERY_RULE = "";

/** The suppressions that are in force, each with the comment that began it. */
type Ranges = Map<string, string>;

/** Follows one comment as lint does. Returns whether it ended anything. */
function follow(ranges: Ranges, comment: string): boolean {
  const { form, rules = [] } = readSuppression(comment) ?? {};
  const { size } = ranges;
  if (form === "disable") for (const rule of rules.length > 0 ? rules : [EVERY_RULE]) ranges.set(rule, comment);
  if (form === "enable" && rules.length === 0) ranges.clear();
  if (form === "enable") for (const rule of rules) ranges.delete(rule);
  return ranges.size < size;
}

function wholeFileRanges({ document }: Draft): Ranges {
  const ranges: Ranges = new Map();
  for (const line of document.lines.filter((one) => formOf(one) === "disable-file"))
    follow(ranges, commentOn(line).replace("disable-file", "disable"));
  return ranges;
}

function rangesByLine(draft: Draft): Map<Line, Ranges> {
  const [whole, open] = [wholeFileRanges(draft), new Map<string, string>()];
  const byLine = new Map<Line, Ranges>();
  for (const line of draft.document.lines) {
    // A comment beside a line counts for that line, at either end.
    const isEnd = formOf(line) === "enable";
    if (!isEnd) follow(open, commentOn(line));
    if (whole.size + open.size > 0) byLine.set(line, new Map([...whole, ...open]));
    if (isEnd) follow(open, commentOn(line));
  }
  return byLine;
}

/** A comment that names rules which are not wanted here is written anew for those that are. */
function openingComments(wanted: Ranges, open: Ranges): string[] {
  const missing = [...wanted].filter(([rule]) => !open.has(rule));
  const fits = (comment: string): boolean => readSuppression(comment)?.rules.every((rule) => wanted.has(rule)) === true;
  return unique(missing.map(([rule, comment]) => (fits(comment) ? comment : `# cupsconf-disable ${rule}`)));
}

/** The text that `result` was made from must be one of `origins`. Its own disable-file goes on covering all of it. */
export function withSuppressionsInPlace(result: Draft, origins: readonly Origin[]): Draft {
  const whole = wholeFileRanges(result);
  const wantedAt = new Map<Line, [string, string][]>();
  for (const { draft, pairs } of origins) {
    for (const [line, ranges] of rangesByLine(draft)) {
      const target = pairs.get(line)?.line;
      for (const range of ranges)
        if (target && !whole.has(EVERY_RULE) && !whole.has(range[0])) append(wantedAt, target, range);
    }
  }
  const { lines, closing } = commentedLines(result);
  const edits: TextEdit[] = [];
  /** As the result's own comments have it, and with those that are added here. */
  const [asWritten, open] = [new Map<string, string>(), new Map<string, string>()];
  let previous: Line | undefined;
  const followAll = (comments: readonly Line[]): void => {
    for (const comment of comments) {
      const [ended, endsStill] = [follow(asWritten, commentOn(comment)), follow(open, commentOn(comment))];
      if (ended && !endsStill && comment.type === "comment") edits.push(replace(comment, ""));
    }
  };
  const endingOf = (rules: readonly string[]): string =>
    rules.includes(EVERY_RULE) || rules.length === open.size
      ? "# cupsconf-enable"
      : `# cupsconf-enable ${rules.join(" ")}`;
  const endBelowPrevious = (keeps: (rule: string) => boolean): void => {
    const unwanted = [...open.keys()].filter((rule) => !keeps(rule));
    if (!previous || unwanted.length === 0) return;
    const ending = endingOf(unwanted);
    edits.push(insert(previous.end, indentOf(previous) + ending + result.eol));
    follow(open, ending);
  };
  const survivors = (comments: readonly Line[]): Ranges => {
    const left = new Map(open);
    for (const comment of comments.filter((one) => formOf(one) === "enable")) follow(left, commentOn(comment));
    return left;
  };
  for (const { line, above } of lines) {
    const wanted: Ranges = new Map(uniqueBy(wantedAt.get(line) ?? [], ([rule]) => rule));
    const left = survivors(above);
    endBelowPrevious((rule) => wanted.has(rule) || !left.has(rule));
    followAll(formOf(line) === "enable" ? above : [...above, line]);
    // A range that begins just above may be meant for the lines further down.
    const early = [...open.keys()].filter((rule) => !wanted.has(rule));
    const ending = early.length > 0 ? [endingOf(early)] : [];
    for (const comment of ending) follow(open, comment);
    const opening = openingComments(wanted, open);
    for (const comment of opening) follow(open, comment);
    if (ending.length + opening.length > 0) edits.push(insertAbove(line, [...ending, ...opening], result.eol));
    if (formOf(line) === "enable") followAll([line]);
    previous = line;
  }
  const left = survivors(closing);
  endBelowPrevious((rule) => asWritten.has(rule) || !left.has(rule));
  followAll(closing);
  return result.with(edits);
}

/** Removes each disable-next-line of `original` that has lost its line in `result`, and would cover another. */
export function withoutStrayNextLine(result: Draft, { draft: original, pairs }: Origin): Draft {
  const [before, after] = [commentedLines(original), commentedLines(result)];
  const meant = new Map<Line | undefined, string[]>();
  for (const { line, above } of before.lines)
    for (const comment of above.filter(isForNextLine)) append(meant, pairs.get(line)?.line, commentOn(comment));
  const strays = after.lines.flatMap(({ line, above }) =>
    above.filter((comment) => isForNextLine(comment) && !meant.get(line)?.includes(commentOn(comment))),
  );
  return result.with(strays.map((comment) => replace(comment, "")));
}
