import { entriesFor } from "../../../config/model/settings/effective.js";
import { rangeOfValue } from "../../../config/model/statements.js";
import { quote } from "../../../util/escape.js";
import { closestMatch, didYouMean } from "../../../util/typos.js";
import { asciiLower } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import { replacementChange } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

export const unknownPolicy: Rule = {
  name: "unknown-policy",
  severity: "error",
  group: "server",
  needsWholeFile: true,
  summary: "DefaultPolicy names a Policy that the file does not have.",
  details: "cupsd logs an error and uses the policy named default, or its built-in one.",
  example: { text: "DefaultPolicy office" },
  check({ model, hasBrokenBlocks }: LintContext, report: Report): void {
    const entry = entriesFor(model, "DefaultPolicy").at(-1);
    const name = entry?.statement.value;
    if (!entry || !name || hasBrokenBlocks || entry.issues.length > 0 || model.policies.has(asciiLower(name))) return;
    const at = rangeOfValue(entry.statement);
    const policyNames = [...model.policies.values()].map((policy) => policy.name);
    const plainNames = policyNames.filter((known) => /^[\w.-]+$/.test(known));
    const near = closestMatch(name, plainNames);
    const fallback = model.policies.has("default") ? 'the one named "default"' : "its built-in one";
    const message = `There is no Policy ${quote(name)}, so cupsd logs an error and uses ${fallback}.${didYouMean(near)}`;
    const suggestion = near && entry.statement.valueStart !== null ? replacementChange(at, near) : undefined;
    report({ at, severity: asciiLower(name) === "default" ? "info" : "error", message, suggestion });
  },
};
