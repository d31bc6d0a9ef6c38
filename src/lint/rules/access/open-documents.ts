import { findExposures } from "../../../access/matrix/tasks/exposures.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";
import { describeExposure, findingsForExposure } from "./exposure-findings.js";

export const openDocuments: Rule = {
  name: "open-documents",
  severity: "warning",
  group: "access",
  opensServer: true,
  summary: "The network can read other people's documents without a password, or with that of any account.",
  details:
    "CUPS-Get-Document returns the file of a waiting or preserved job. Where its Limit has no AuthType, cupsd trusts anybody who sends the owner's name. With `Require valid-user`, every account gets everybody's documents. CUPS has shipped a Limit for the owner and the administrators, with their password, since 2.4.3.",
  example: {
    text: "Port 631\n<Location />\n  Order allow,deny\n  Allow @LOCAL\n</Location>\n<Policy default>\n  <Limit Send-Document CUPS-Get-Document>\n    Require user @OWNER @SYSTEM\n  </Limit>\n  <Limit All>\n  </Limit>\n</Policy>",
  },
  check(context: LintContext, report: Report): void {
    for (const exposure of findExposures(context.server, ["read-document"], "password")) {
      const problem = describeExposure(context, exposure, TASKS[exposure.task].exposedPhrase);
      findingsForExposure(context, exposure, problem).forEach(report);
    }
  },
};
