// A reading problem is a line that cupsd refuses, ignores or misreads. No rewrite may add one unless it is forced.

import type { Draft } from "../edit/draft.js";
import { LintContext } from "../lint/engine/context.js";
import type { Reported, Rule } from "../lint/engine/rule.js";
import { brokenInclude } from "../lint/rules/lines/broken-include.js";
import { systemGroup } from "../lint/rules/lines/system-group.js";
import { READING_RULES } from "../lint/rules/reading-rules.js";
import { findIneffectiveRequires } from "../lint/rules/server/ineffective-require.js";
import { missingListener } from "../lint/rules/server/missing-listener.js";
import { unknownPolicy } from "../lint/rules/server/unknown-policy.js";
import { runRules } from "../lint/run-rules.js";
import { CupsconfError } from "../util/error.js";

/** The rules outside the groups "reading" and "characters" whose findings are reading problems too. */
const ALSO_REFUSED = [systemGroup, brokenInclude, missingListener, unknownPolicy];

export function readingProblems(draft: Draft, extraRules: readonly Rule[] = []): Reported[] {
  const rules = [...READING_RULES, ...ALSO_REFUSED, ...extraRules];
  const findings = runRules(new LintContext(draft.model), rules);
  // Replacing one kind of listener with another passes through a file that has none.
  return findings.filter(
    ({ rule, severity, fatal }) => severity !== "info" && (rule.name !== "missing-listener" || fatal),
  );
}

/** Identifies a problem across two versions of a file, in which its line number may differ. */
function problemKey({ rule, at, line }: Reported): string {
  const node = at.document.lines[line - 1];
  const subject = `${node?.type === "directive" ? node.name.text : ""} ${at.document.text.slice(at.start, at.end)}`;
  return rule.name === "missing-listener" ? rule.name : `${rule.name} ${subject}`;
}

/** The first reading problem that `after` has and `before` has not. */
export function newProblemIn(before: Draft, after: Draft): Reported | undefined {
  const problems = readingProblems(after);
  if (problems.length === 0) return undefined;
  // A new block copies lines, so an old problem may now appear more than once.
  const known = new Set(readingProblems(before).map(problemKey));
  return problems.find((problem) => !known.has(problemKey(problem)));
}

/** Words the refusal of an edit that would break a rule. */
export function describeRefusal(reason: string, rule: string): string {
  return `Refused: ${reason} (${rule}; force the edit to make it anyway.)`;
}

export function refuseNewProblems(before: Draft, after: Draft): void {
  const problem = newProblemIn(before, after);
  if (!problem) return;
  const { message, rule, line } = problem;
  throw new CupsconfError("refused", describeRefusal(message, rule.name), { rule: rule.name, line });
}

/** Refuses an edit after which a Require line newly does not have the effect that it seems to have. */
export function refuseIneffectiveRequire(before: Draft, after: Draft): void {
  const found = findIneffectiveRequires(new LintContext(after.model));
  if (found.length === 0) return;
  const known = findIneffectiveRequires(new LintContext(before.model)).map(({ entry }) => entry.statement.value);
  const added = found.find(({ entry }) => !known.includes(entry.statement.value));
  if (!added) return;
  const reason = added.lacksAuthType ? `${added.problem} Set AuthType Default there first.` : added.problem;
  const rule = "ineffective-require";
  throw new CupsconfError("refused", describeRefusal(reason, rule), { rule, line: added.entry.statement.node.line });
}
