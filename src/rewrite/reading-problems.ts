// A reading problem is a line that cupsd refuses, ignores or misreads. No rewrite may add one unless it is forced.

import type { ExtraRuleName } from "../edit/checked-edit.js";
import type { Draft } from "../edit/draft.js";
import { LintContext } from "../lint/engine/context.js";
import type { Reported, Rule } from "../lint/engine/rule.js";
import { brokenInclude } from "../lint/rules/lines/broken-include.js";
import { systemGroup } from "../lint/rules/lines/system-group.js";
import { READING_RULES } from "../lint/rules/reading-rules.js";
import { ineffectiveRequire } from "../lint/rules/server/ineffective-require.js";
import { missingListener } from "../lint/rules/server/missing-listener.js";
import { unknownPolicy } from "../lint/rules/server/unknown-policy.js";
import { runRules } from "../lint/run-rules.js";
import { CupsconfError } from "../util/error.js";

/** The rules outside the groups "reading" and "characters" whose findings are reading problems too. */
const ALSO_REFUSED = [systemGroup, brokenInclude, missingListener, unknownPolicy];

/** The rules that only some edits ask for, by name. */
const EXTRA_RULES: Readonly<Record<ExtraRuleName, Rule>> = { "ineffective-require": ineffectiveRequire };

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
export function newProblemIn(before: Draft, after: Draft, extraRules?: readonly Rule[]): Reported | undefined {
  const problems = readingProblems(after, extraRules);
  if (problems.length === 0) return undefined;
  // A new block copies lines, so an old problem may now appear more than once.
  const known = new Set(readingProblems(before, extraRules).map(problemKey));
  return problems.find((problem) => !known.has(problemKey(problem)));
}

/** Words the refusal of an edit that would break a rule. */
export function describeRefusal(reason: string, rule: string): string {
  return `Refused: ${reason} (${rule}; force the edit to make it anyway.)`;
}

export function refuseNewProblems(before: Draft, after: Draft, extraNames: readonly ExtraRuleName[] = []): void {
  const extraRules = extraNames.map((name) => EXTRA_RULES[name]);
  const problem = newProblemIn(before, after, extraRules);
  if (!problem) return;
  const { message, rule, line } = problem;
  throw new CupsconfError("refused", describeRefusal(message, rule.name), { rule: rule.name, line });
}
