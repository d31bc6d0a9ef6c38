import { GUARDS, handlerOf } from "../../../config/catalog/operations/guards.js";
import { SERVED_METHODS } from "../../../config/catalog/operations/operations.js";
import type { AccessRules, Policy } from "../../../config/model/model.js";
import { memoize, unique } from "../../../util/collections.js";
import type { Action } from "../../decide/request/request.js";
import { asksForUser, authTypeOf, limitIn, type Server } from "../../decide/server/server.js";
import type { ClientClass } from "../classes/client-classes.js";
import { ANONYMOUS } from "../classes/identity-classes.js";
import { type Cell, cellsOf, type Find } from "./cells.js";
import { type Choice, directRoutesFor, pathsByLocation } from "./requests.js";

/** For each block that some request meets, a way to get such requests. */
type Requests = Map<AccessRules, () => Action[]>;

function toLocations(server: Server): Requests {
  const requests: Requests = new Map();
  const hasLimits = [...server.model.locations.values()].some(({ variants }) => variants.length > 1);
  for (const method of hasLimits ? SERVED_METHODS : (["GET"] as const)) {
    for (const { item: path, rules } of pathsByLocation(server, method))
      if (rules && !requests.has(rules)) requests.set(rules, () => [{ method, path }]);
  }
  return requests;
}

/** The default Policy first. */
export function allPolicies({ defaultPolicy, model }: Server): Policy[] {
  return unique([defaultPolicy, ...model.policies.values()]);
}

export function isCheckedBy(server: Server, policy: Policy, operation: number): boolean {
  return policy === server.defaultPolicy || handlerOf(operation)?.policy === "printer";
}

/** How a request names a Policy. */
export function choiceOf(server: Server, policy: Policy): Choice {
  return policy === server.defaultPolicy ? {} : { policy: policy.name };
}

function toPolicies(server: Server): Requests {
  const requests: Requests = new Map();
  for (const policy of allPolicies(server)) {
    for (const operation of GUARDS.keys()) {
      const rules = limitIn(policy, operation);
      if (!rules || requests.has(rules) || !isCheckedBy(server, policy, operation)) continue;
      const action: Action = { method: "POST", path: "/", operation, ...choiceOf(server, policy) };
      requests.set(rules, () => directRoutesFor(server, action));
    }
  }
  return requests;
}

/** The blocks that some request meets, Locations first. */
function blocksInUse(server: Server): AccessRules[] {
  return [...memoize(server, toLocations).keys(), ...memoize(server, toPolicies).keys()];
}

/** Requests that meet a block: one for a Location, one through each Location for a Limit of a Policy. */
export function requestsTo(server: Server, rules: AccessRules): Action[] {
  return memoize(server, rules.section.place === "policy-limit" ? toPolicies : toLocations).get(rules)?.() ?? [];
}

/** Whoever is asked for a Basic password on a plain connection. */
const ASKED_IN_CLEAR: Find = (row) => {
  const answer = row.answerTo(ANONYMOUS, false);
  return answer.decision === "authenticate" ? { who: ANONYMOUS, needsTls: false, answer } : undefined;
};

export function isAskedInClear(server: Server, action: Action, clients: ClientClass): boolean {
  return !server.wantsTlsForPasswords && cellsOf(server, action, ASKED_IN_CLEAR, [clients]).length > 0;
}

/** The requests in which the password of a network client crosses the network unencrypted. */
export function* clearPasswords(server: Server): Iterable<Cell> {
  const asksForBasic = (rules: AccessRules): boolean => {
    const type = authTypeOf(server, rules);
    const asked = type === "None" && rules.section.place !== "policy-limit" ? server.defaultAuthType : type;
    return asked === "Basic" && asksForUser(rules, type);
  };
  const asking = server.wantsTlsForPasswords ? [] : blocksInUse(server).filter(asksForBasic);
  for (const rules of asking)
    for (const action of requestsTo(server, rules)) yield* cellsOf(server, action, ASKED_IN_CLEAR);
}
