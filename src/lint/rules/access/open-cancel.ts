import type { Action } from "../../../access/request.js";
import { asksForUser, authTypeOf, limitIn } from "../../../access/server.js";
import { TASKS } from "../../../catalog/tasks.js";
import { listensOnNetwork } from "../../../model/binding.js";
import { defaultPolicyOf } from "../../../model/default-policy.js";
import type { Terms } from "../../../model/model.js";
import { listsUnknownOperation } from "../../../model/policy-block.js";
import { whereIs } from "../../../model/statements.js";
import { Survey } from "../../../survey/survey.js";
import { groupBy } from "../../../text/collections.js";
import { isSoundWay, passesOutright, whoIs } from "../../administration.js";
import type { Context } from "../../context.js";
import type { Requirement } from "../../cures.js";
import { guardOperations } from "../../cures.js";
import { passing } from "../../findings.js";
import { worstOpening } from "../../like-servers.js";
import type { Report, Rule } from "../../rule.js";

const OWNERS: Requirement = { names: "@OWNER @SYSTEM", password: false };
const OPERATIONS_THAT_CANCEL = TASKS["cancel-job"].ways.map(({ operation = 0 }) => operation);

function mayPassStranger({ server }: Context, terms: Terms | undefined): terms is Terms {
  return terms !== undefined && !asksForUser(terms, authTypeOf(server, terms));
}

export const openCancel: Rule = {
  name: "open-cancel",
  severity: "warning",
  group: "access",
  opensServer: true,
  summary: "Any user on the network can cancel other people's jobs.",
  details:
    "Cancel-Job, Cancel-Jobs, Purge-Jobs and Set-Job-Attributes each do it. The stock policy asks for the name of the owner or of an administrator and trusts it, which is not reported. Where `ctl --user-cancel-any` is meant, suppress this.",
  example: {
    text: "Port 631\n<Location />\n  Order allow,deny\n  Allow @LOCAL\n</Location>\n<Policy default>\n  <Limit Cancel-Job>\n    Order deny,allow\n  </Limit>\n  <Limit All>\n    Require user @SYSTEM\n  </Limit>\n</Policy>",
  },
  check(context: Context, report: Report): void {
    const { model, server } = context;
    // What the built-in policy leaves open is a finding of open-administration, with the same cure.
    for (const policy of listensOnNetwork(model) ? model.policies.values() : []) {
      const unguarded = OPERATIONS_THAT_CANCEL.filter((code) => mayPassStranger(context, limitIn(policy, code)));
      if (unguarded.length === 0 || listsUnknownOperation(policy)) continue;
      const survey = policy === defaultPolicyOf(model) ? context.survey : new Survey(server, { policy: policy.name });
      const way = (action: Action): boolean => unguarded.includes(action.operation ?? 0) && isSoundWay(context, action);
      const openings = survey.openings("cancel-job", { claims: false, way, verdict: passesOutright });
      const opening = worstOpening(context, `cancel-job ${policy.name}`, openings);
      const open = opening?.verdict.checks.at(-1)?.terms?.section.open;
      if (!opening || !open) continue;
      const limits = groupBy(unguarded, (code) => (limitIn(policy, code) as Terms).section);
      const problem = `${whoIs(opening)} can cancel other people's jobs, under any name.`;
      report({ at: whereIs(open), openings, ...passing(opening, problem, guardOperations(context, limits, OWNERS)) });
    }
  },
};
