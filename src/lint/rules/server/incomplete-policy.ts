import { operationName } from "../../../config/catalog/operations/operations.js";
import { listsUnknownOperation } from "../../../config/model/read/policy-block.js";
import { rangeOfStatement, type Statement } from "../../../config/model/statements.js";
import { joinList } from "../../../util/english.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

export const incompletePolicy: Rule = {
  name: "incomplete-policy",
  severity: "info",
  group: "server",
  summary: "A Policy leaves out operations or privacy directives that cupsd warns about at every start.",
  details:
    "cupsd fills them in: the privacy directives with their defaults, and each operation with the Limit of a related one if the policy lists that.",
  example: { text: "<Policy default>\n  <Limit All>\n    Order deny,allow\n  </Limit>\n</Policy>" },
  check(context: LintContext, report: Report): void {
    for (const policy of context.model.policies.values()) {
      const { sections, implicitLimits, missingPrivacyDirectives } = policy;
      if ((implicitLimits.size === 0 && missingPrivacyDirectives.length === 0) || context.hasBrokenBlocks) continue;
      // An operation that is misspelt or cut off has a finding of its own.
      if (listsUnknownOperation(policy)) continue;
      const operations = [...implicitLimits].map(([code, copiedFrom]) => {
        const source = copiedFrom === null ? "left to All" : `as ${operationName(copiedFrom)}`;
        return `${operationName(code)} (${source})`;
      });
      const parts = [
        operations.length > 0 && `no Limit for ${joinList(operations)}`,
        missingPrivacyDirectives.length > 0 && `no ${joinList(missingPrivacyDirectives, "or")} (defaults apply)`,
      ];
      const at = rangeOfStatement(sections[0]?.open as Statement);
      report({ at, message: `cupsd logs warnings because this policy has ${parts.filter(Boolean).join(", and ")}.` });
    }
  },
};
