import type { Draft } from "../edit/draft.js";
import { LintContext } from "../lint/engine/context.js";
import type { Reported } from "../lint/engine/rule.js";
import { runRules } from "../lint/lint.js";
import { FILE_RULES } from "../lint/rules/rules-in-order.js";
import { CupsconfError } from "../util/error.js";

const ALSO_REFUSED = ["system-group", "unknown-policy", "broken-include", "missing-listener"];

export function readingProblems(draft: Draft, extraRules: readonly string[] = []): Reported[] {
  const rules = FILE_RULES.filter(
    ({ group, name }) =>
      group === "reading" || group === "characters" || ALSO_REFUSED.includes(name) || extraRules.includes(name),
  );
  const findings = runRules(new LintContext(draft.model), rules);
  // Replacing one kind of listener with another passes through a file that has none.
  return findings.filter(
    ({ rule, severity, fatal }) => severity !== "info" && (rule.name !== "missing-listener" || fatal),
  );
}

function identity({ rule, at, line }: Reported): string {
  const node = at.document.lines[line - 1];
  const subject = `${node?.type === "directive" ? node.name.text : ""} ${at.document.text.slice(at.start, at.end)}`;
  return rule.name === "missing-listener" ? rule.name : `${rule.name} ${subject}`;
}

/** What cupsd refuses, ignores or misreads after a change. What was wrong before does not count. */
export function newProblemIn(before: Draft, after: Draft, extraRules: readonly string[] = []): Reported | undefined {
  const problems = readingProblems(after, extraRules);
  if (problems.length === 0) return undefined;
  // A new block copies lines, so a problem may come to stand more than once.
  const known = new Set(readingProblems(before, extraRules).map(identity));
  return problems.find((problem) => !known.has(identity(problem)));
}

export function refuseNewProblems(before: Draft, after: Draft, extraRules: readonly string[] = []): void {
  const problem = newProblemIn(before, after, extraRules);
  if (!problem) return;
  const { message, rule, line } = problem;
  const refusal = `Refused: ${message} (${rule.name}; force the edit to make it anyway.)`;
  throw new CupsconfError("refused", refusal, { rule: rule.name, line });
}
