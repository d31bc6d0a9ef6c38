import { toRequest } from "../../../access/decide/request/request.js";
import { asksForProof, asksForUser } from "../../../access/decide/server/server.js";
import { authLevelOf } from "../../../access/matrix/classes/identity-classes.js";
import { probeOf } from "../../../access/matrix/core/cells.js";
import { findExposures } from "../../../access/matrix/tasks/exposures.js";
import { BASIC_BY_DEFAULT, guardEdits } from "../../../advice/suggest/ask-for-password.js";
import type { AccessRules, Model } from "../../../config/model/model.js";
import { entriesFor } from "../../../config/model/settings/effective.js";
import { rangeOfStatement, type Statement } from "../../../config/model/statements.js";
import { groupBy } from "../../../util/collections.js";
import type { LintContext } from "../../engine/context.js";
import { withSuggestion } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";
import { exposureRecordsOf } from "./exposure-findings.js";

/** The line because of which a Limit believes a name. */
export function lineThatTrusts(model: Model, rules: AccessRules | undefined): Statement | undefined {
  const byDefault = rules?.authType === "Default";
  return (byDefault ? entriesFor(model, "DefaultAuthType").at(-1) : rules?.names[0]?.entry)?.statement;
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
    const isWanted = (rules: AccessRules | undefined): boolean =>
      rules !== undefined && !asksForProof(server, rules) && asksForUser(rules, "None") && context.isSound(rules);
    const exposures = [false, true].flatMap((local) =>
      findExposures(server, ["add-printer", "pause-queue"], "any-password", { local, isWanted }),
    );
    const trusting = exposures.filter(({ worst }) => authLevelOf(worst.pass.who) === "name");
    for (const [cause, alike] of groupBy(trusting, ({ rules }) => lineThatTrusts(model, rules))) {
      const [{ rules, worst }] = alike;
      if (!cause) continue;
      const byDefault = rules?.authType === "Default";
      const problem = `${byDefault ? "With this default" : "With no AuthType"}, cupsd trusts any client that says it is an administrator.`;
      const cure = byDefault ? [BASIC_BY_DEFAULT] : guardEdits(server, worst.action);
      report({
        at: rangeOfStatement(cause),
        request: toRequest(probeOf(worst)),
        exposureRecords: () => alike.flatMap((exposure) => exposureRecordsOf(server, exposure)),
        ...withSuggestion(context, problem, cure, rules?.section),
      });
    }
  },
};
