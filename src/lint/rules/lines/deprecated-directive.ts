import { modernEquivalent } from "../../../config/model/settings/successors.js";
import { lineText, rangeOfName, rangeOfStatement } from "../../../config/model/statements.js";
import { asciiLower } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import { removeLineChange, replacementChange } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

export const deprecatedDirective: Rule = {
  name: "deprecated-directive",
  severity: "warning",
  group: "lines",
  summary: "The directive still works, but cupsd warns about it at every start.",
  details: "AuthClass and AuthGroupName gave way to Require, and the Fax directives to the JobRetry ones.",
  example: { text: "FaxRetryLimit 3" },
  check({ entries }: LintContext, report: Report): void {
    for (const entry of entries.deprecated) {
      const { definition, statement } = entry;
      const successor = modernEquivalent(entry);
      const hasSuccessor = entry.section.entries.some(
        (other) => asciiLower(lineText(other)) === asciiLower(successor ?? ""),
      );
      const rewritten = successor ? replacementChange(rangeOfStatement(statement), successor) : undefined;
      const change = hasSuccessor ? removeLineChange(statement) : rewritten;
      const advice = change ? `${change.title}.` : (definition.replacementAdvice ?? "");
      const message = `${definition.name} is deprecated, and cupsd logs a warning for it. ${advice}`.trim();
      const at = rangeOfName(statement);
      // Only a plain renaming is sure to keep the behaviour.
      report(definition.renamedTo ? { at, message, fix: change } : { at, message, suggestion: change });
    }
  },
};
