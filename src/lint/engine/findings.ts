import { type Probe, toRequest } from "../../access/decide/request/request.js";
import { planManualEdits } from "../../advice/suggest/manual-edits.js";
import { verdictOf } from "../../config/catalog/releases/releases.js";
import { escapeValue, LINE_BYTES } from "../../config/model/conf-line.js";
import type { Where } from "../../config/model/document.js";
import type { Entry, Section } from "../../config/model/model.js";
import { type Statement, whereIsValue } from "../../config/model/statements.js";
import { commentOut, removeLine } from "../../config/syntax/line-edits.js";
import type { Issue } from "../../config/values/value.js";
import type { Edit } from "../../edit/checked-edit.js";
import { replace } from "../../util/edit.js";
import { commandLine, escapeControls, truncate } from "../../util/words.js";
import type { Change } from "../diagnostic.js";
import type { LintContext } from "./context.js";
import type { Finding } from "./rule.js";

export function refusal({ release }: LintContext): string {
  return `${verdictOf(release)} refuses to start.`;
}

export function effectOf(context: LintContext, fatal: boolean): string {
  return fatal ? refusal(context) : "cupsd logs it and ignores the line.";
}

export function startOfFile({ document }: LintContext): Where {
  const [first] = document.lines;
  return { document, start: 0, end: first ? first.end - first.eol.length : 0 };
}

export function rewrite(at: Where, text: string): Change {
  return { title: `Write ${truncate(text)}`, edits: [replace(at, text)] };
}

/** A comment that grows past cupsd's buffer would come back as a live line. */
export function commentingOut({ document, node }: Statement): Change | undefined {
  if (node.end - node.start >= LINE_BYTES / 4) return undefined;
  return { title: "Comment the line out", edits: commentOut(document.lines, node) };
}

export function removal({ document, node }: Statement): Change | undefined {
  if (node.end - node.start >= LINE_BYTES / 4) return undefined;
  return { title: "Remove the line", edits: removeLine(document.lines, node) };
}

/** `effect` goes between what is wrong and what to write instead. */
export function issueFinding(
  context: Pick<LintContext, "release">,
  { statement }: Pick<Entry, "statement">,
  issue: Issue,
  effect = "",
): Finding {
  const at = whereIsValue(statement, issue.part);
  const { better, equivalent } = issue;
  const advice = better && better.length <= 100 ? `Write ${escapeControls(better)}.` : "";
  const change =
    better && statement.valueStart !== null ? rewrite(at, escapeValue(better, context.release.traits)) : undefined;
  const message = [issue.message, effect, advice].filter(Boolean).join(" ");
  return { at, message, [equivalent ? "fix" : "suggestion"]: change };
}

/** The request that shows a problem goes into the JSON, and the words say only what is wrong and what to do. */
export function shownBy(probe: Probe, problem: string, advice: string): Pick<Finding, "message" | "request"> {
  return { message: `${problem} ${advice}`, request: toRequest(probe) };
}

/** A problem with its cure: the words, and the suggestion that does what they say. `shown` is the finding's own block. */
export function withSuggestion(
  { model }: LintContext,
  problem: string,
  cure: readonly Edit[],
  shown?: Section,
): Pick<Finding, "message" | "suggestion"> {
  const { advice, edits } = planManualEdits(model, cure, shown);
  const message = `${problem} ${advice}`.trim();
  return { message, suggestion: edits?.length ? { title: advice.replace(/\.$/, ""), edits } : undefined };
}

/** migrate writes no template and no holder, so there the advice is `instead`. */
export function migrateAdvice({ model, release, document }: LintContext, instead: string): string {
  if (document.template || document.lineInDeploymentFile) return instead;
  const { fileName = "cupsd.conf" } = model.setup.options;
  return `To fix it: ${commandLine("cupsconf", "migrate", fileName, "--to", release.name)}`;
}
