import type { Statement } from "../../../config/model/statements.js";
import type { Issue } from "../../../config/values/value.js";
import type { LintContext } from "../../engine/context.js";
import { describeEffectOnCupsd } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";
import { silencingLine } from "../server/no-browse-protocol.js";
import { valueFinding } from "./secret-values.js";

export const invalidValue: Rule = {
  name: "invalid-value",
  severity: "error",
  group: "reading",
  summary: "cupsd refuses the value, or a word of it, or there is none.",
  details:
    "Inside a block that stops cupsd. At the top level a bad number, time or Yes/No value is fatal from 2.4.15 on and in Debian 12; most bad keywords are only logged, and the default stays. A word that cupsd skips with no harm is info.",
  example: { text: "JobKillDelay 30s" },
  check(context: LintContext, report: Report): void {
    for (const cupsdError of context.cupsdErrorsOf("value")) {
      const { fatal } = cupsdError;
      const issue = cupsdError.issue as Issue;
      const effect = issue.type === "rejected" ? describeEffectOnCupsd(context, fatal) : "";
      const statement = cupsdError.statement as Statement;
      // Writing "none" for an unknown protocol would change nothing, but with Browsing on the user wants dnssd.
      const silences = issue.better === "none" && silencingLine(context.model)?.statement === statement;
      const shownIssue = silences ? { ...issue, better: "dnssd", equivalent: false } : issue;
      const finding = valueFinding(context, statement, shownIssue, silences ? "So nothing is announced." : effect);
      const severityIfHarmless = issue.part ? "info" : "warning";
      report({ ...finding, fatal, severity: issue.equivalent ? severityIfHarmless : "error" });
    }
  },
};
