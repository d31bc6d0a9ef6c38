import type { Entry } from "../../../config/model/model.js";
import { asciiLower } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";
import { valueFinding } from "./secret-values.js";

/** True for a JobPrivateAccess or its like in a Policy where no value is private, so that the line does not matter. */
function hidesNothingAnyway({ definition, section }: Entry): boolean {
  const valuesName = definition?.name.replace(/PrivateAccess$/, "PrivateValues");
  const values = section.entries.filter(
    (other) => other.definition !== definition && other.definition?.name === valuesName,
  );
  return values.length > 0 && values.every(({ statement }) => asciiLower(statement.value ?? "") === "none");
}

export const misreadValue: Rule = {
  name: "misread-value",
  severity: "warning",
  group: "reading",
  summary: "cupsd accepts the value with no warning, but reads it differently than it looks.",
  details:
    "`1month` is one minute, `0500` is 320, `4g` wraps to 0 before 2.4.17, `Allow 0.0.0.0/0` allows nobody, and `Require user a,b` names one user. The finding gives the value that cupsd uses.",
  example: { text: "PreserveJobFiles 1month" },
  check(context: LintContext, report: Report): void {
    for (const entry of context.entries.flawed.filter((one) => !hidesNothingAnyway(one))) {
      for (const [index, issue] of entry.issues.entries()) {
        // Words that cannot be fixed after a first bad one are most likely a remark without its #.
        if (issue.type === "misread" && (index === 0 || issue.better))
          report(valueFinding(context, entry.statement, issue));
      }
    }
  },
};
