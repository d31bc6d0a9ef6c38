// The requests that meet one Location or Limit.

import { SERVED_METHODS } from "../../../config/catalog/operations/operations.js";
import type { AccessRules } from "../../../config/model/model.js";
import { memoize } from "../../../util/collections.js";
import type { Action } from "../../decide/request/request.js";
import { limitIn, type Server } from "../../decide/server/server.js";
import { directRoutesFor, pathsFor, requestsByPolicy } from "./all-requests.js";

function firstRequestByLocation(server: Server): Map<AccessRules, Action> {
  const requests = new Map<AccessRules, Action>();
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

function firstRequestByLimit(server: Server): Map<AccessRules, Action> {
  const requests = new Map<AccessRules, Action>();
  for (const [policy, underPolicy] of requestsByPolicy(server)) {
    for (const request of underPolicy) {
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

/** Requests that meet a block: one for a Location, and one through each Location for a Limit of a Policy. */
export function requestsTo(server: Server, rules: AccessRules): Action[] {
  const isInPolicy = rules.section.place === "policy-limit";
  const request = memoize(server, isInPolicy ? firstRequestByLimit : firstRequestByLocation).get(rules);
  if (!request) return [];
  return isInPolicy ? directRoutesFor(server, request) : [request];
}
