import { GUARDS, handlerOf } from "../../../config/catalog/operations/guards.js";
import { SERVED_METHODS } from "../../../config/catalog/operations/operations.js";
import type { Policy, Terms } from "../../../config/model/model.js";
import { derive, unique } from "../../../util/collections.js";
import type { Action } from "../../decide/request/request.js";
import { asksForUser, authTypeOf, limitIn, type Server } from "../../decide/server/server.js";
import type { ClientClass } from "../classes/client-classes.js";
import { ANONYMOUS } from "../classes/identity-classes.js";
import { type Cell, cellsOf, type Find } from "./cells.js";
import { type Choice, pathsByLocation, waysToPost } from "./requests.js";

/** For each block that some request meets, a way to get such requests. */
type Requests = Map<Terms, () => Action[]>;

function toLocations(server: Server): Requests {
  const requests: Requests = new Map();
  const hasLimits = [...server.model.locations.values()].some(({ variants }) => variants.length > 1);
  for (const method of hasLimits ? SERVED_METHODS : (["GET"] as const)) {
    for (const { item: path, terms } of pathsByLocation(server, method))
      if (terms && !requests.has(terms)) requests.set(terms, () => [{ method, path }]);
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
      const terms = limitIn(policy, operation);
      if (!terms || requests.has(terms) || !isCheckedBy(server, policy, operation)) continue;
      const action: Action = { method: "POST", path: "/", operation, ...choiceOf(server, policy) };
      requests.set(terms, () => waysToPost(server, action));
    }
  }
  return requests;
}

/** The blocks that some request meets, Locations first. */
function blocksInUse(server: Server): Terms[] {
  return [...derive(server, toLocations).keys(), ...derive(server, toPolicies).keys()];
}

/** Requests that meet a block: one for a Location, one through each Location for a Limit of a Policy. */
export function requestsTo(server: Server, terms: Terms): Action[] {
  return derive(server, terms.section.place === "policy-limit" ? toPolicies : toLocations).get(terms)?.() ?? [];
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
  const asksForBasic = (terms: Terms): boolean => {
    const type = authTypeOf(server, terms);
    const asked = type === "None" && terms.section.place !== "policy-limit" ? server.defaultAuthType : type;
    return asked === "Basic" && asksForUser(terms, type);
  };
  const asking = server.wantsTlsForPasswords ? [] : blocksInUse(server).filter(asksForBasic);
  for (const terms of asking)
    for (const action of requestsTo(server, terms)) yield* cellsOf(server, action, ASKED_IN_CLEAR);
}
