import { toAccessRequest } from "../../../access/decide/request/request.js";
import { requiresAuthentication, requiresUserName } from "../../../access/decide/server/server.js";
import { authLevelOf } from "../../../access/matrix/classes/identity-classes.js";
import { probeOf } from "../../../access/matrix/core/cells.js";
import { type Exposure, findExposures } from "../../../access/matrix/tasks/exposures.js";
import { defaultProtectionEdits, SET_DEFAULT_AUTH_BASIC } from "../../../advice/suggest/ask-for-password.js";
import type { AccessRules, Model } from "../../../config/model/model.js";
import { entriesFor } from "../../../config/model/settings/effective.js";
import { rangeOfStatement, type Statement } from "../../../config/model/statements.js";
import { groupBy } from "../../../util/collections.js";
import type { LintContext } from "../../engine/context.js";
import { withSuggestion } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";
import { exposureRecordsOf } from "./exposure-findings.js";

/** The line that makes a Limit trust a claimed name: DefaultAuthType under AuthType Default, and otherwise Require. */
export function lineThatTrustsNames(model: Model, rules: AccessRules | undefined): Statement | undefined {
  if (rules?.authType === "Default") return entriesFor(model, "DefaultAuthType").at(-1)?.statement;
  return rules?.names[0]?.entry.statement;
}

/** The Limits through which somebody manages printers by claiming a name, from the network or from this machine. */
function findTrustingLimits(context: LintContext): Exposure[] {
  const { server } = context;
  const trustsNames = (rules: AccessRules | undefined): boolean =>
    rules !== undefined &&
    !requiresAuthentication(server, rules) &&
    requiresUserName(rules, "None") &&
    context.isReadAsWritten(rules);
  const exposuresFrom = (local: boolean): Exposure[] =>
    findExposures(server, ["add-printer", "pause-queue"], "any-password", { local, isWanted: trustsNames });
  const exposures = [...exposuresFrom(false), ...exposuresFrom(true)];
  return exposures.filter(({ worstCell }) => authLevelOf(worstCell.outcome.identityClass) === "name");
}

export const unauthenticatedName: Rule = {
  name: "unauthenticated-name",
  severity: "warning",
  group: "access",
  opensServer: true,
  opensAdministration: true,
  summary: "Administration is limited to certain users, but their names are trusted without a password.",
  details:
    "In a Policy, `Require user` with no AuthType trusts whatever name the client sends. That suits a job's owner; it does not suit administration. `DefaultAuthType None` does this to every Limit with `AuthType Default`.",
  example: { text: "<Policy default>\n  <Limit All>\n    Require user @SYSTEM\n  </Limit>\n</Policy>" },
  check(context: LintContext, report: Report): void {
    const { model, server } = context;
    const exposuresByLine = groupBy(findTrustingLimits(context), ({ rules }) => lineThatTrustsNames(model, rules));
    for (const [line, exposures] of exposuresByLine) {
      if (!line) continue;
      const { rules, worstCell } = exposures[0];
      const usesDefaultType = rules?.authType === "Default";
      const cause = usesDefaultType ? "With this default" : "With no AuthType";
      const problem = `${cause}, cupsd trusts any client that says it is an administrator.`;
      const edits = usesDefaultType ? [SET_DEFAULT_AUTH_BASIC] : defaultProtectionEdits(server, worstCell.action);
      report({
        at: rangeOfStatement(line),
        request: toAccessRequest(probeOf(worstCell)),
        exposureRecords: () => exposures.flatMap((exposure) => exposureRecordsOf(server, exposure)),
        ...withSuggestion(context, problem, edits, rules?.section),
      });
    }
  },
};
