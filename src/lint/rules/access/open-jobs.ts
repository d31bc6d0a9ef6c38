import { findExposures, operationsIn } from "../../../access/matrix/tasks/exposures.js";
import { operationsDoing } from "../../../config/catalog/operations/supported-operations.js";
import { describeParts, doOnlyParts } from "../../../config/catalog/operations/task-parts.js";
import { completesJob, TASKS } from "../../../config/catalog/operations/tasks.js";
import { joinList } from "../../../util/english.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";
import { describeExposedClients, findingsForExposure, openLimitsKey } from "./exposure-findings.js";

/** What the open operations let somebody do, in words that follow "can". */
function describeDoing(operations: readonly number[]): string {
  if (doOnlyParts("change-job", operations)) return joinList(describeParts("change-job", operations));
  const canAlsoCancel = operations.some((code) => operationsDoing("cancel-job").includes(code));
  const { exposedPhrase, jobVerb } = TASKS["change-job"];
  return canAlsoCancel ? `${jobVerb} or ${TASKS["cancel-job"].exposedPhrase}` : exposedPhrase;
}

export const openJobs: Rule = {
  name: "open-jobs",
  severity: "warning",
  group: "access",
  opensServer: true,
  groupKey: openLimitsKey,
  summary: "Any user on the network can hold, restart, move or change other people's jobs.",
  details:
    "With Restart-Job and CUPS-Move-Job, a stranger prints another person's finished job again, on a printer of their choice. The stock policy asks for the name of the owner or of an administrator and trusts it, which is not reported. Where only Send-Document and Close-Job are open, which reach no further than a job that still waits, this is info.",
  example: {
    text: "Port 631\n<Location />\n  Order allow,deny\n  Allow @LOCAL\n</Location>\n<Policy default>\n  <Limit Restart-Job CUPS-Move-Job>\n    Order deny,allow\n  </Limit>\n  <Limit All>\n    Require user @SYSTEM\n  </Limit>\n</Policy>",
  },
  check(context: LintContext, report: Report): void {
    for (const exposure of findExposures(context.server, ["change-job"], "name")) {
      const operations = operationsIn(exposure);
      const problem = `${describeExposedClients(context, exposure)} can ${describeDoing(operations)}.`;
      const severity = operations.every(completesJob) ? "info" : "warning";
      for (const finding of findingsForExposure(context, exposure, problem)) report({ ...finding, severity });
    }
  },
};
