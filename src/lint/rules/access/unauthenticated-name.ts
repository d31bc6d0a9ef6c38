import { toRequest } from "../../../access/decide/request/request.js";
import { asksForProof, asksForUser } from "../../../access/decide/server/server.js";
import { needOf } from "../../../access/matrix/classes/identity-classes.js";
import { probeOf } from "../../../access/matrix/core/cells.js";
import { BASIC_BY_DEFAULT, guardEdits } from "../../../advice/suggest/ask-for-password.js";
import type { Model, Terms } from "../../../config/model/model.js";
import { entriesFor } from "../../../config/model/settings/effective.js";
import { type Statement, whereIs } from "../../../config/model/statements.js";
import { groupBy } from "../../../util/collections.js";
import type { Context } from "../../engine/context.js";
import { curedBy } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";
import { holesIn, openingsOf } from "./exposure-findings.js";

/** The line because of which a Limit believes a name. */
export function lineThatTrusts(model: Model, terms: Terms | undefined): Statement | undefined {
  const byDefault = terms?.authType === "Default";
  return (byDefault ? entriesFor(model, "DefaultAuthType").at(-1) : terms?.names[0]?.entry)?.statement;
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
  check(context: Context, report: Report): void {
    const { model, server } = context;
    const isWanted = (terms: Terms | undefined): boolean =>
      terms !== undefined && !asksForProof(server, terms) && asksForUser(terms, "None") && context.isSound(terms);
    const holes = [false, true].flatMap((local) =>
      holesIn(server, ["add-printer", "pause-queue"], "any-password", { local, isWanted }),
    );
    const trusting = holes.filter(({ worst }) => needOf(worst.pass.who) === "name");
    for (const [cause, alike] of groupBy(trusting, ({ terms }) => lineThatTrusts(model, terms))) {
      const [{ terms, worst }] = alike;
      if (!cause) continue;
      const byDefault = terms?.authType === "Default";
      const problem = `${byDefault ? "With this default" : "With no AuthType"}, cupsd trusts any client that says it is an administrator.`;
      const cure = byDefault ? [BASIC_BY_DEFAULT] : guardEdits(server, worst.action);
      report({
        at: whereIs(cause),
        request: toRequest(probeOf(worst)),
        openings: () => alike.flatMap((hole) => openingsOf(server, hole)),
        ...curedBy(context, problem, cure, terms?.section),
      });
    }
  },
};
