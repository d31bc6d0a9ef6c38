import type { Action } from "../access/request.js";
import { limitIn } from "../access/server.js";
import { pathsByRules } from "../access/survey.js";
import { GUARDS, SERVED_METHODS } from "../catalog/operations.js";
import { defaultPolicyOf } from "../model/default-policy.js";
import type { Rules } from "../model/model.js";
import { derive, unique } from "../text/collections.js";
import { pathsToPostTo } from "./administration.js";
import type { Context } from "./context.js";

function mapActions(context: Context): Map<Rules, () => Action[]> {
  const { server, model } = context;
  const actions = new Map<Rules, () => Action[]>();
  const hasLimits = [...model.locations.values()].some(({ variants }) => variants.length > 1);
  for (const method of hasLimits ? SERVED_METHODS : (["GET"] as const)) {
    for (const { path, rules } of pathsByRules(server, method))
      if (rules && !actions.has(rules)) actions.set(rules, () => [{ method, path }]);
  }
  const fallback = defaultPolicyOf(model);
  for (const policy of unique([fallback, ...model.policies.values()])) {
    for (const [operation, guard] of GUARDS) {
      const rules = limitIn(policy, operation);
      if (!rules || actions.has(rules) || (policy !== fallback && guard.policy === "server")) continue;
      actions.set(rules, () =>
        pathsToPostTo(context).map((path) => ({
          method: "POST",
          path,
          operation,
          policy: policy === fallback ? undefined : policy.name,
        })),
      );
    }
  }
  return actions;
}

/** For each block that some request meets, a way to get such requests: one for a Location, one through each Location for a Limit. */
export function blockRequests(context: Context): ReadonlyMap<Rules, () => Action[]> {
  return derive(context, mapActions);
}
