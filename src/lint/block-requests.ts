import type { Action } from "../access/request.js";
import { limitIn } from "../access/server.js";
import { pathsByRules } from "../access/survey.js";
import { GUARDS, SERVED_METHODS } from "../catalog/operations.js";
import { defaultPolicyOf } from "../model/default-policy.js";
import type { Rules } from "../model/model.js";
import { derive, unique } from "../text/collections.js";
import type { Context } from "./context.js";

/** For each block that some request meets, a way to get such requests. */
type Requests = Map<Rules, () => Action[]>;

function soundPostPaths(context: Context): string[] {
  return pathsByRules(context.server, "POST")
    .filter(({ rules }) => context.isSound(rules))
    .map(({ path }) => path);
}

/** An operation, posted through each Location. */
export function postings(context: Context, operation: number | undefined, policy: string | undefined): Action[] {
  return derive(context, soundPostPaths).map((path) => ({ method: "POST", path, operation, policy }));
}

function toLocations({ server, model }: Context): Requests {
  const requests: Requests = new Map();
  const hasLimits = [...model.locations.values()].some(({ variants }) => variants.length > 1);
  for (const method of hasLimits ? SERVED_METHODS : (["GET"] as const)) {
    for (const { path, rules } of pathsByRules(server, method))
      if (rules && !requests.has(rules)) requests.set(rules, () => [{ method, path }]);
  }
  return requests;
}

function toPolicies(context: Context): Requests {
  const requests: Requests = new Map();
  const fallback = defaultPolicyOf(context.model);
  for (const policy of unique([fallback, ...context.model.policies.values()])) {
    for (const [operation, guard] of GUARDS) {
      const rules = limitIn(policy, operation);
      if (!rules || requests.has(rules) || (policy !== fallback && guard.policy === "server")) continue;
      requests.set(rules, () => postings(context, operation, policy === fallback ? undefined : policy.name));
    }
  }
  return requests;
}

/** The blocks that some request meets, Locations first. */
export function* blocksInUse(context: Context): Iterable<Rules> {
  yield* derive(context, toLocations).keys();
  yield* derive(context, toPolicies).keys();
}

/** Requests that meet a block: one for a Location, one through each Location for a Limit of a Policy. */
export function requestsTo(context: Context, rules: Rules): Action[] {
  return derive(context, rules.section.place === "policy-limit" ? toPolicies : toLocations).get(rules)?.() ?? [];
}
