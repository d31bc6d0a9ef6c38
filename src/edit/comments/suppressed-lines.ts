// Repairs cupsconf-disable comments after lines have moved, so that each line has the suppressions that it had in its
// source. A line that lands between a disable and its enable, for example, gets an enable above it.

import { insertAbove, isDisableNextLine } from "../../config/syntax/line-edits.js";
import { readSuppression } from "../../config/syntax/suppression.js";
import { indentOf, type Line } from "../../config/syntax/tree.js";
import { append, getOrInsert, unique } from "../../util/collections.js";
import { insert, replace, type TextEdit } from "../../util/edit.js";
import type { Draft } from "../draft.js";
import type { CommentSource } from "./carry.js";
import { type Commented, commentedLines, commentOn, suppressionFormOf } from "./commented-lines.js";

/** Stands in for the rule name of a disable comment that names none. */
const EVERY_RULE = "";

/** Maps each suppressed rule to the comment that suppressed it. */
type SuppressedRules = Map<string, string>;

/** Updates `suppressed` for one comment, as lint does. Returns true if the comment ended a suppression. */
function applyComment(suppressed: SuppressedRules, comment: string): boolean {
  const { form, rules = [] } = readSuppression(comment) ?? {};
  const sizeBefore = suppressed.size;
  if (form === "disable") {
    for (const rule of rules.length > 0 ? rules : [EVERY_RULE]) suppressed.set(rule, comment);
  } else if (form === "enable") {
    if (rules.length === 0) suppressed.clear();
    for (const rule of rules) suppressed.delete(rule);
  }
  return suppressed.size < sizeBefore;
}

/** The rules that disable-file comments suppress, each with a plain disable comment that does the same for a range. */
function suppressedInWholeFile({ document }: Draft): SuppressedRules {
  const suppressed: SuppressedRules = new Map();
  for (const line of document.lines.filter((one) => suppressionFormOf(one) === "disable-file"))
    applyComment(suppressed, commentOn(line).replace("disable-file", "disable"));
  return suppressed;
}

function suppressedByLine(draft: Draft): Map<Line, SuppressedRules> {
  const wholeFile = suppressedInWholeFile(draft);
  const active: SuppressedRules = new Map();
  const byLine = new Map<Line, SuppressedRules>();
  for (const line of draft.document.lines) {
    // A line is inside the range that a comment at its end starts or ends.
    const endsRange = suppressionFormOf(line) === "enable";
    if (!endsRange) applyComment(active, commentOn(line));
    if (wholeFile.size + active.size > 0) byLine.set(line, new Map([...wholeFile, ...active]));
    if (endsRange) applyComment(active, commentOn(line));
  }
  return byLine;
}

/** For each line of `result`, the suppressions that it had in its source, less those that cover all of `result`. */
function wantedByLine(result: Draft, origins: readonly CommentSource[]): Map<Line, SuppressedRules> {
  const wholeFile = suppressedInWholeFile(result);
  const byLine = new Map<Line, SuppressedRules>();
  if (wholeFile.has(EVERY_RULE)) return byLine;
  for (const { draft, pairs } of origins) {
    for (const [line, suppressed] of suppressedByLine(draft)) {
      const target = pairs.get(line)?.line;
      if (!target) continue;
      const wanted = getOrInsert(byLine, target, (): SuppressedRules => new Map());
      for (const [rule, comment] of suppressed) {
        if (!wholeFile.has(rule) && !wanted.has(rule)) wanted.set(rule, comment);
      }
    }
  }
  return byLine;
}

/**
 * The comments that suppress what is wanted and not yet active. An original comment is reused unless it names more
 * rules.
 */
function disableComments(wanted: SuppressedRules, active: SuppressedRules): string[] {
  const missing = [...wanted].filter(([rule]) => !active.has(rule));
  const isReusable = (comment: string): boolean =>
    readSuppression(comment)?.rules.every((rule) => wanted.has(rule)) === true;
  return unique(missing.map(([rule, comment]) => (isReusable(comment) ? comment : `# cupsconf-disable ${rule}`)));
}

/** Goes down a file, and adds or removes disable and enable comments so that each line has the wanted suppressions. */
class SuppressionRewriter {
  readonly edits: TextEdit[] = [];
  /** The suppressions at the current line, by the file's own comments alone. */
  private readonly asWritten: SuppressedRules = new Map();
  /** The suppressions at the current line, with the added comments too. */
  private readonly active: SuppressedRules = new Map();
  private previous: Line | undefined;

  constructor(private readonly eol: string) {}

  visitLine({ line, above }: Commented, wanted: SuppressedRules): void {
    this.endBelowPrevious(wanted, above);
    const endsRange = suppressionFormOf(line) === "enable";
    this.readComments(endsRange ? above : [...above, line]);
    this.adjustAbove(line, wanted);
    if (endsRange) this.readComments([line]);
    this.previous = line;
  }

  /** Ends the added suppressions. `comments` are those at the end of the file. */
  finish(comments: readonly Line[]): void {
    this.endBelowPrevious(this.asWritten, comments);
    this.readComments(comments);
  }

  /** Applies the file's own comments, and removes an enable line whose range has been ended earlier. */
  private readComments(lines: readonly Line[]): void {
    for (const line of lines) {
      const wasNeeded = applyComment(this.asWritten, commentOn(line));
      const isStillNeeded = applyComment(this.active, commentOn(line));
      if (wasNeeded && !isStillNeeded && line.type === "comment") this.edits.push(replace(line, ""));
    }
  }

  /** Ends each suppression that is no longer wanted, unless one of the comments that come next ends it. */
  private endBelowPrevious(wanted: SuppressedRules, nextComments: readonly Line[]): void {
    const remaining = new Map(this.active);
    for (const comment of nextComments) {
      if (suppressionFormOf(comment) === "enable") applyComment(remaining, commentOn(comment));
    }
    const unwanted = [...remaining.keys()].filter((rule) => !wanted.has(rule));
    if (!this.previous || unwanted.length === 0) return;
    const comment = this.enableComment(unwanted);
    this.edits.push(insert(this.previous.end, indentOf(this.previous) + comment + this.eol));
    applyComment(this.active, comment);
  }

  private adjustAbove(line: Line, wanted: SuppressedRules): void {
    // A range that starts just above this line may be meant only for lines further down.
    const unwanted = [...this.active.keys()].filter((rule) => !wanted.has(rule));
    const enables = unwanted.length > 0 ? [this.enableComment(unwanted)] : [];
    for (const comment of enables) applyComment(this.active, comment);
    const disables = disableComments(wanted, this.active);
    for (const comment of disables) applyComment(this.active, comment);
    const added = [...enables, ...disables];
    if (added.length > 0) this.edits.push(insertAbove(line, added, this.eol));
  }

  private enableComment(rules: readonly string[]): string {
    const endsAll = rules.includes(EVERY_RULE) || rules.length === this.active.size;
    return endsAll ? "# cupsconf-enable" : `# cupsconf-enable ${rules.join(" ")}`;
  }
}

/**
 * Gives each line of `result` the suppressions that it had in its source. The draft that `result` was made from must
 * be one of `origins`. A disable-file comment in `result` still covers every line.
 */
export function withSuppressionsInPlace(result: Draft, origins: readonly CommentSource[]): Draft {
  const wanted = wantedByLine(result, origins);
  const { lines, closing } = commentedLines(result);
  const rewriter = new SuppressionRewriter(result.eol);
  for (const commented of lines) rewriter.visitLine(commented, wanted.get(commented.line) ?? new Map());
  rewriter.finish(closing);
  return result.with(rewriter.edits);
}

/** Removes each disable-next-line of `original` that has lost its line in `result`, and would cover another. */
export function withoutStrayNextLine(result: Draft, { draft: original, pairs }: CommentSource): Draft {
  const expectedAbove = new Map<Line | undefined, string[]>();
  for (const { line, above } of commentedLines(original).lines)
    for (const comment of above.filter(isDisableNextLine))
      append(expectedAbove, pairs.get(line)?.line, commentOn(comment));
  const strays = commentedLines(result).lines.flatMap(({ line, above }) =>
    above.filter((comment) => isDisableNextLine(comment) && !expectedAbove.get(line)?.includes(commentOn(comment))),
  );
  return result.with(strays.map((comment) => replace(comment, "")));
}
