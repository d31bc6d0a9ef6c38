import { rangeOfValue, type Statement } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

export const brokenInclude: Rule = {
  name: "broken-include",
  severity: "error",
  group: "lines",
  summary: "An included file cannot be read, or includes itself.",
  details:
    "Include exists up to 2.2.7. A cycle crashes cupsd. A file that cannot be read is a warning, since it may exist only on the server.",
  example: { text: "Include cupsd.conf", cups: "2.2.7" },
  check(context: LintContext, report: Report): void {
    for (const { statement, issue, fatal } of context.cupsdErrorsOf("include")) {
      const at = rangeOfValue(statement as Statement);
      report({ at, fatal, severity: fatal ? "error" : "warning", message: issue?.message ?? "" });
    }
  },
};
