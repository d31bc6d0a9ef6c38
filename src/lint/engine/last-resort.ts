// Each finding that keeps cupsd from starting has a suggestion, so that an editor or `--fix --unsafe` can always get a
// server running again. Where the rule knows nothing better, the suggestion is to comment the line out.

import { LINE_BYTES } from "../../config/model/conf-line.js";
import type { Document } from "../../config/model/document.js";
import { commentOut, removeLine } from "../../config/syntax/line-edits.js";
import { printLine } from "../../config/syntax/print.js";
import { type Line, linesOf } from "../../config/syntax/tree.js";
import type { Change } from "../diagnostic.js";
import type { LintContext } from "./context.js";
import { isUnreadListener } from "./entry-index.js";
import { withSuggestion } from "./findings.js";
import type { Reported } from "./rule.js";

const COMMENT_PREFIX = "# ";

/** True for a change that only turns lines into comments. Another finding's change may yet make those lines valid. */
export function onlyCommentsOut({ edits }: Change): boolean {
  return (
    edits.some(({ text }) => text === COMMENT_PREFIX) && edits.every(({ text }) => [COMMENT_PREFIX, ""].includes(text))
  );
}

/** cupsd reads the tail of a line that overflows its buffer as a directive, even if the line is a comment. */
function fitsAsComment(line: Line): boolean {
  return new TextEncoder().encode(COMMENT_PREFIX + printLine(line)).length < LINE_BYTES;
}

/** The lines of the block that a tag opens. Undefined for any other line. */
function linesOfBlockAt({ model }: LintContext, document: Document, line: Line): readonly Line[] | undefined {
  const brokenBlock = document.blockErrors.find(({ block }) => block?.open === line)?.block;
  if (brokenBlock) return linesOf([brokenBlock]);
  const close = model.sections.find(({ open }) => open?.node === line)?.close;
  return close?.document === document ? document.lines.slice(line.line - 1, close.node.line) : undefined;
}

/** Takes the finding's line out of force. An opening tag takes its block along, whose lines mean nothing without it. */
function disablingChange(context: LintContext, { at: { document }, line }: Reported): Change | undefined {
  const node = document.lines[line - 1];
  if (!node) return undefined;
  const block = linesOfBlockAt(context, document, node);
  const what = block ? "block" : "line";
  const lines = (block ?? [node]).filter(({ type }) => type !== "blank" && type !== "comment");
  if (lines.length > 0 && lines.every(fitsAsComment))
    return { title: `Comment the ${what} out`, edits: lines.flatMap((each) => commentOut(document.lines, each)) };
  const edits = (block ? lines : [node]).flatMap((each) => removeLine(document.lines, each));
  return { title: `Remove the ${what}`, edits };
}

function suggestionAt(findings: readonly Reported[], document: Document, line: number | undefined): Change | undefined {
  return findings.find((other) => other.suggestion && other.line === line && other.at.document === document)
    ?.suggestion;
}

/** For a file with no listener: the correction of a Listen line that cupsd does not read, or else a new line. */
function listenerChange(context: LintContext, findings: readonly Reported[]): Change | undefined {
  if (context.cupsdErrorsOf("no-listener").length === 0) return undefined;
  const unread = context.entries.flawed.find(isUnreadListener)?.statement;
  const correction = unread && suggestionAt(findings, context.document, unread.node.line);
  return (
    correction ?? withSuggestion(context, "", [{ action: "add", name: "Listen", value: "localhost:631" }]).suggestion
  );
}

function lastResortFor(context: LintContext, finding: Reported, findings: readonly Reported[]): Change | undefined {
  // A finding about the whole file is placed at its start, and has nothing to do with the first line.
  if (finding.rule.isFileWide) return listenerChange(context, findings);
  const { causedBy, at } = finding;
  const ofCause = causedBy === undefined ? undefined : suggestionAt(findings, at.document, causedBy);
  return ofCause ?? disablingChange(context, finding);
}

/**
 * Gives a suggestion to each fatal finding that has no change. doctor's checks are left out: their cause is on the
 * machine, such as a missing account, and their message has the command for it.
 */
export function addLastResorts(context: LintContext, findings: readonly Reported[]): void {
  for (const finding of findings) {
    const needsOne = finding.fatal && !finding.fix && !finding.suggestion && finding.rule.group !== "machine";
    if (needsOne) finding.suggestion = lastResortFor(context, finding, findings);
  }
}
