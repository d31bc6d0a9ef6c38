import { findExposures } from "../../../access/matrix/tasks/exposures.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";
import { describeExposedClients, findingsForExposure, openLimitsKey } from "./exposure-findings.js";

export const openCancel: Rule = {
  name: "open-cancel",
  severity: "warning",
  group: "access",
  opensServer: true,
  groupKey: openLimitsKey,
  summary: "Any user on the network can cancel other people's jobs.",
  details:
    "Cancel-Job, Cancel-Jobs and Purge-Jobs each do it. The stock policy asks for the name of the owner or of an administrator and trusts it, which is not reported. Where `ctl --user-cancel-any` is meant, suppress this.",
  example: {
    text: "Port 631\n<Location />\n  Order allow,deny\n  Allow @LOCAL\n</Location>\n<Policy default>\n  <Limit Cancel-Job>\n    Order deny,allow\n  </Limit>\n  <Limit All>\n    Require user @SYSTEM\n  </Limit>\n</Policy>",
  },
  check(context: LintContext, report: Report): void {
    for (const exposure of findExposures(context.server, ["cancel-job"], "name")) {
      const problem = `${describeExposedClients(context, exposure)} can ${TASKS[exposure.task].exposedPhrase}.`;
      findingsForExposure(context, exposure, problem).forEach(report);
    }
  },
};
