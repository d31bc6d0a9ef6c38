// The value of a SetEnv is often a token or a password, and a finding's message ends up in CI logs and pull requests.
// So no message quotes such a value. A fix or a suggestion still has it in its edits.

import type { Statement } from "../../../config/model/statements.js";
import type { Issue } from "../../../config/values/value.js";
import { asciiLower } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import { issueFinding } from "../../engine/findings.js";
import type { Finding } from "../../engine/rule.js";

export function hasSecretValue({ keyword }: Statement): boolean {
  return asciiLower(keyword) === "setenv";
}

/** A SetEnv has three faults: it has no value, it has "=" after the name, or it has quotes around the value. */
function describeVariableIssue({ type, message, part }: Issue, effect: string): string[] {
  if (type === "rejected") return [message, effect, "Write SetEnv NAME VALUE."];
  const isAboutQuotes = part !== undefined;
  if (isAboutQuotes) return [message, "Remove them."];
  return [
    'cupsd splits at the first space, not at "=", so this does not set what it seems to. Write SetEnv NAME VALUE.',
  ];
}

/** The finding for a faulty value. `effect` is a sentence on what cupsd does about it. */
export function valueFinding(context: LintContext, statement: Statement, issue: Issue, effect = ""): Finding {
  const finding = issueFinding(context, { statement }, issue, effect);
  if (!hasSecretValue(statement)) return finding;
  return { ...finding, message: describeVariableIssue(issue, effect).filter(Boolean).join(" ") };
}
