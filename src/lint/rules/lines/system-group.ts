import { effectiveValue } from "../../../config/model/settings/effective.js";
import { rangeOfStatement, type Statement } from "../../../config/model/statements.js";
import { quote } from "../../../util/escape.js";
import type { LintContext } from "../../engine/context.js";
import { describeRefusalToStart } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

export const systemGroup: Rule = {
  name: "system-group",
  severity: "error",
  group: "lines",
  summary: "The Group that filters run in is also a SystemGroup.",
  details:
    "A filter could then act as an administrator, so cupsd refuses to start. Groups are compared by name, since cupsconf does not read the machine's accounts.",
  example: { text: "Group lpadmin\nSystemGroup lpadmin", kind: "cups-files.conf" },
  check(context: LintContext, report: Report): void {
    for (const { statement, other, fatal } of context.cupsdErrorsOf("system-group")) {
      const group = `${statement === other ? "the default Group" : "Group"} ${quote(String(effectiveValue(context.model, "Group")))}`;
      const effect = fatal ? describeRefusalToStart(context) : 'cupsd runs them in "nobody" instead.';
      const message = `SystemGroup includes ${group}, which would make filters administrators. ${effect}`;
      report({ at: rangeOfStatement(statement as Statement), fatal, message });
    }
  },
};
