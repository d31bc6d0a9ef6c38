import { entriesFor } from "../../model/effective.js";
import { type Statement, whereIs } from "../../model/statements.js";
import { checkpointsOf, findWitness, identitiesFor } from "../../survey/witness.js";
import { candidates, trustsNames, unprovenLimits } from "../administration.js";
import type { Context } from "../context.js";
import { addAuthType } from "../cures.js";
import { rewrite, shownBy } from "../findings.js";
import type { Report, Rule } from "../rule.js";

export const unauthenticatedName: Rule = {
  name: "unauthenticated-name",
  severity: "warning",
  group: "access",
  summary: "Administration is limited to certain users, but their names are taken on trust.",
  details:
    "In a Policy, `Require user` with no AuthType believes whatever name the client sends. That suits a job's owner; it does not suit administration. `DefaultAuthType None` does this to every Limit with `AuthType Default`.",
  example: { text: "<Policy default>\n  <Limit All>\n    Require user @SYSTEM\n  </Limit>\n</Policy>" },
  check(context: Context, report: Report): void {
    const { model } = context;
    const reported = new Set<Statement>();
    for (const { terms, actions } of unprovenLimits(context)) {
      if (!terms || !trustsNames(context, terms)) continue;
      const byDefault = terms.authType === "Default";
      const cause = (byDefault ? entriesFor(model, "DefaultAuthType").at(-1) : terms.names[0]?.entry)?.statement;
      if (!cause || reported.has(cause)) continue;
      const { server } = context;
      for (const [action, clients] of candidates(context, actions())) {
        const claims = identitiesFor(checkpointsOf(server, action), action).filter(
          ({ identity }) => identity.auth === "none",
        );
        const witness = findWitness(
          server,
          action,
          clients,
          claims,
          ({ decision, checks }) => decision === "allow" && ["named", "root"].includes(checks.at(-1)?.reason ?? ""),
        );
        if (!witness) continue;
        reported.add(cause);
        const problem = `${byDefault ? "With this default" : "With no AuthType"}, cupsd believes any client that says it is an administrator.`;
        report({
          at: whereIs(cause),
          suggestion: byDefault ? rewrite(whereIs(cause), "DefaultAuthType Basic") : addAuthType(context, terms),
          ...shownBy(witness.probe, problem, "passes", byDefault ? "Use Basic." : "Add AuthType Default."),
        });
        break;
      }
    }
  },
};
