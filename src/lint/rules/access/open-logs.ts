import { findExposures } from "../../../access/matrix/tasks/exposures.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";
import { describeExposure, findingsForExposure } from "./exposure-findings.js";
import { findingsForReadableConfig } from "./readable-config.js";

export const openLogs: Rule = {
  name: "open-logs",
  severity: "warning",
  group: "access",
  opensServer: true,
  summary:
    "The logs can be read from the network without a password or with that of any account, or cupsd.conf in spite of its Location.",
  details:
    "The logs tell who printed what, and from where. cupsd serves them even with the web interface off. The web interface shows cupsd.conf to whoever reaches `/admin`, whatever `<Location /admin/conf>` says. Where that block admits the client and only its password is skipped, this is info.",
  example: { text: "Port 631\n<Location /admin>\n  Order allow,deny\n  Allow all\n</Location>" },
  check(context: LintContext, report: Report): void {
    for (const exposure of findExposures(context.server, ["read-logs"], "password")) {
      const problem = describeExposure(context, exposure, TASKS[exposure.task].exposedPhrase);
      findingsForExposure(context, exposure, problem).forEach(report);
    }
    findingsForReadableConfig(context).forEach(report);
  },
};
