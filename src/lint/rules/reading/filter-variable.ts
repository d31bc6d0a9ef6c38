import { FILTER_VARIABLES, LISTENER_VARIABLES } from "../../../config/catalog/directives/environment.js";
import { environmentVariablesOf } from "../../../config/model/read/top-level.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import { joinList } from "../../../util/english.js";
import type { LintContext } from "../../engine/context.js";
import { describeEffectOnCupsd } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

export const filterVariable: Rule = {
  name: "filter-variable",
  severity: "error",
  group: "reading",
  summary: "SetEnv or PassEnv names a variable that CUPS sets for filters itself.",
  details:
    "From 2.2.8 on that stops cupsd. Earlier releases take it, and filters get a value that clashes with the job's own.",
  example: { text: "SetEnv LANG de_DE.UTF-8", kind: "cups-files.conf" },
  check(context: LintContext, report: Report): void {
    const { settings } = context.model;
    if (!settings.has("SetEnv") && !settings.has("PassEnv")) return;
    const refused = new Map(context.cupsdErrorsOf("filter-variable").map(({ statement, fatal }) => [statement, fatal]));
    for (const entry of ["SetEnv", "PassEnv"].flatMap((name) => settings.get(name) ?? [])) {
      const at = rangeOfStatement(entry.statement);
      const reserved = environmentVariablesOf(entry).filter(
        (name) => FILTER_VARIABLES.has(name) || LISTENER_VARIABLES.has(name),
      );
      const fatal = refused.get(entry.statement);
      const problem = `CUPS sets ${joinList(reserved)} for filters itself`;
      // Only a release that refuses the line logs an error for it.
      if (fatal !== undefined)
        report({
          at,
          fatal,
          message: `${problem}, and does not let it be changed. ${describeEffectOnCupsd(context, fatal)}`,
        });
      else if (reserved.length > 0)
        report({ at, severity: "warning", message: `${problem}, so the two values clash.` });
    }
  },
};
