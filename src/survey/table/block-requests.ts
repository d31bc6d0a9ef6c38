import { type Action, asksForUser, authTypeOf, limitIn, type Server } from "../../access/index.js";
import { GUARDS, handlerOf, SERVED_METHODS } from "../../catalog/index.js";
import type { Policy, Terms } from "../../model/index.js";
import { derive, unique } from "../../text/index.js";
import type { ClientClass } from "../classes/client-classes.js";
import { ANONYMOUS } from "../classes/identity-classes.js";
import { type Cell, cellsOf, type Find } from "./cells.js";
import { type Choice, pathsByLocation, waysToSend } from "./requests.js";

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

/** The operations that answer to a Policy, and how a request names that. */
export function operationsUnder(server: Server, policy: Policy): { operations: number[]; target: Choice } {
  const all = [...GUARDS.keys()];
  if (policy === server.defaultPolicy) return { operations: all, target: {} };
  return { operations: all.filter((code) => handlerOf(code)?.policy === "printer"), target: { policy: policy.name } };
}

function toPolicies(server: Server): Requests {
  const requests: Requests = new Map();
  for (const policy of allPolicies(server)) {
    const { operations, target } = operationsUnder(server, policy);
    for (const operation of operations) {
      const terms = limitIn(policy, operation);
      const action: Action = { method: "POST", path: "/", operation, ...target };
      if (terms && !requests.has(terms))
        requests.set(terms, () => waysToSend(server, action).filter(({ form }) => form === undefined));
    }
  }
  return requests;
}

/** The blocks that some request meets, Locations first. */
export function blocksInUse(server: Server): Terms[] {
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
export function clearPasswords(server: Server): Cell[] {
  const asksForBasic = (terms: Terms): boolean => {
    const type = authTypeOf(server, terms);
    const asked = type === "None" && terms.section.place !== "policy-limit" ? server.defaultAuthType : type;
    return asked === "Basic" && asksForUser(terms, type);
  };
  const asking = server.wantsTlsForPasswords ? [] : blocksInUse(server).filter(asksForBasic);
  return asking
    .flatMap((terms) => requestsTo(server, terms))
    .flatMap((action) => cellsOf(server, action, ASKED_IN_CLEAR));
}
