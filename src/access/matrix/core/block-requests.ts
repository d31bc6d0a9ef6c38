// From a block to requests: finds a request that a given Location or Limit decides.

import { SERVED_METHODS } from "../../../config/catalog/operations/operations.js";
import type { AccessRules } from "../../../config/model/model.js";
import { memoize } from "../../../util/collections.js";
import type { RequestAction } from "../../decide/request/request.js";
import { limitIn, type Server } from "../../decide/server/server.js";
import { directRoutesFor, pathsFor, requestsByPolicy } from "./all-requests.js";

function firstRequestByLocation(server: Server): Map<AccessRules, RequestAction> {
  const requests = new Map<AccessRules, RequestAction>();
  // The method matters only if some Location has a <Limit> inside.
  const hasLimits = [...server.model.locations.values()].some(({ variants }) => variants.length > 1);
  const methods = hasLimits ? SERVED_METHODS : (["GET"] as const);
  for (const method of methods) {
    for (const path of pathsFor([server], method)) {
      const rules = server.locations.forRequest(path, method);
      if (rules && !requests.has(rules)) requests.set(rules, { method, path });
    }
  }
  return requests;
}

function firstRequestByLimit(server: Server): Map<AccessRules, RequestAction> {
  const requests = new Map<AccessRules, RequestAction>();
  for (const [policy, policyRequests] of requestsByPolicy(server)) {
    for (const request of policyRequests) {
      const rules = limitIn(policy, request.operation);
      if (rules && !requests.has(rules)) requests.set(rules, request);
    }
  }
  return requests;
}

/** The blocks that some request meets, Locations first. */
export function blocksInUse(server: Server): AccessRules[] {
  return [...memoize(server, firstRequestByLocation).keys(), ...memoize(server, firstRequestByLimit).keys()];
}

/** For a Location, one request. For a Limit of a Policy, one operation, posted through each Location. */
export function requestsMeetingBlock(server: Server, rules: AccessRules): RequestAction[] {
  const isInPolicy = rules.section.place === "policy-limit";
  const request = memoize(server, isInPolicy ? firstRequestByLimit : firstRequestByLocation).get(rules);
  if (!request) return [];
  return isInPolicy ? directRoutesFor(server, request) : [request];
}
