// The sentences, positions and changes that several rules share.

import { type ParsedRequest, toAccessRequest } from "../../access/decide/request/request.js";
import { planManualEdits } from "../../advice/suggest/manual-edits.js";
import { verdictSubject } from "../../config/catalog/releases/releases.js";
import { escapeValue, LINE_BYTES } from "../../config/model/conf-line.js";
import type { DocumentRange } from "../../config/model/document.js";
import type { Entry, Section } from "../../config/model/model.js";
import { rangeOfValue, type Statement } from "../../config/model/statements.js";
import { commentOut, removeLine } from "../../config/syntax/line-edits.js";
import type { Issue } from "../../config/values/value.js";
import type { Edit } from "../../edit/checked-edit.js";
import { replace, type Span } from "../../util/edit.js";
import { commandForMessage, escapeControls, truncate } from "../../util/escape.js";
import type { Change } from "../diagnostic.js";
import type { LintContext } from "./context.js";
import type { Finding } from "./rule.js";

/** Such as "CUPS 2.4.19 refuses to start." */
export function describeRefusalToStart({ release }: LintContext): string {
  return `${verdictSubject(release)} refuses to start.`;
}

export function describeEffectOnCupsd(context: LintContext, fatal: boolean): string {
  return fatal ? describeRefusalToStart(context) : "cupsd logs it and ignores the line.";
}

export function startOfFile({ document }: LintContext): DocumentRange {
  const [first] = document.lines;
  return { document, start: 0, end: first ? first.end - first.eol.length : 0 };
}

export function replacementChange(at: DocumentRange, text: string): Change {
  return { title: `Write ${truncate(text)}`, edits: [replace(at, text)] };
}

const MOST_BYTES_PER_CHARACTER = 4;

/** cupsd reads the tail of a line that overflows its buffer as a directive, even if the line is a comment. */
function mayOverflowBuffer(line: Span): boolean {
  return (line.end - line.start) * MOST_BYTES_PER_CHARACTER >= LINE_BYTES;
}

export function commentOutChange({ document, node }: Statement): Change | undefined {
  if (mayOverflowBuffer(node)) return undefined;
  return { title: "Comment the line out", edits: commentOut(document.lines, node) };
}

export function removeLineChange({ document, node }: Statement): Change | undefined {
  if (mayOverflowBuffer(node)) return undefined;
  return { title: "Remove the line", edits: removeLine(document.lines, node) };
}

/** A longer replacement is still offered as a change, but not spelt out in the message. */
const LONGEST_ADVICE = 100;

/** The finding for an issue in a value. Its message says what is wrong, then `effect`, then what to write instead. */
export function issueFinding(
  context: Pick<LintContext, "release">,
  { statement }: Pick<Entry, "statement">,
  issue: Issue,
  effect = "",
): Finding {
  const at = rangeOfValue(statement, issue.part);
  const { better, equivalent } = issue;
  const advice = better && better.length <= LONGEST_ADVICE ? `Write ${escapeControls(better)}.` : "";
  const change =
    better && statement.valueStart !== null
      ? replacementChange(at, escapeValue(better, context.release.traits))
      : undefined;
  const message = [issue.message, effect, advice].filter(Boolean).join(" ");
  return equivalent ? { at, message, fix: change } : { at, message, suggestion: change };
}

/** A message, with the request that shows the problem. Only JSON has the request; the message does not describe it. */
export function withExampleRequest(
  request: ParsedRequest,
  problem: string,
  advice: string,
): Pick<Finding, "message" | "request"> {
  return { message: `${problem} ${advice}`, request: toAccessRequest(request) };
}

/**
 * A message that adds to `problem` how to make `edits` by hand, and the suggestion that makes them. `currentBlock` is
 * the block that the finding points at, which the message need not name.
 */
export function withSuggestion(
  { model, options }: LintContext,
  problem: string,
  edits: readonly Edit[],
  currentBlock?: Section,
): Pick<Finding, "message" | "suggestion"> {
  const plan = planManualEdits(model, edits, {
    currentBlock,
    markupByValue: options.markupByValue,
  });
  const message = `${problem} ${plan.advice}`.trim();
  const suggestion = plan.edits?.length ? { title: plan.advice.replace(/\.$/, ""), edits: plan.edits } : undefined;
  return { message, suggestion };
}

/** The advice to run `cupsconf migrate`. That rewrites no template or deployment file, so those get `instead`. */
export function migrateAdvice({ model, release, document }: LintContext, instead: string): string {
  if (document.template || document.sourceOfLine) return instead;
  const { fileName = "cupsd.conf" } = model.setup.options;
  return `To fix it: ${commandForMessage("cupsconf", "migrate", fileName, "--to", release.name)}`;
}
