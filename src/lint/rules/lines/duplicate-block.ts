import {
  describeLineNumber,
  hasPlaceholder,
  rangeOfStatement,
  type Statement,
} from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

export const duplicateBlock: Rule = {
  name: "duplicate-block",
  severity: "warning",
  group: "lines",
  summary: "A Location or Policy appears twice.",
  details:
    "cupsd logs a warning and merges them: the second does not replace the first. Allow lines add up, and in a Policy the first Limit for each operation wins.",
  example: { text: "<Location />\n  Order allow,deny\n</Location>\n<Location />\n  Order allow,deny\n</Location>" },
  check(context: LintContext, report: Report): void {
    for (const cupsdError of context.cupsdErrorsOf("duplicate-block")) {
      const statement = cupsdError.statement as Statement;
      const other = cupsdError.other as Statement;
      if (hasPlaceholder(statement) || !context.sameBranch(statement, other)) continue;
      const effect =
        cupsdError.section.place === "policy"
          ? "and the earlier Limits win"
          : "so their Allow, Deny and Require lines add up";
      const message = `This repeats the block on ${describeLineNumber(other)}. cupsd merges the two, ${effect}.`;
      report({ at: rangeOfStatement(statement), message });
    }
  },
};
