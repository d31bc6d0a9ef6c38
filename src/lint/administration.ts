import { THIS_MACHINE } from "../access/client-classes.js";
import { listensOnNetwork } from "../access/connection.js";
import type { Action, Client } from "../access/request.js";
import { asksForUser, authTypeOf, limitIn } from "../access/server.js";
import { networkClientsFor, pathsByRules } from "../access/survey.js";
import { GUARDS } from "../catalog/operations.js";
import { defaultPolicyOf } from "../model/default-policy.js";
import type { Policy, Rules } from "../model/model.js";
import { derive, groupBy, unique } from "../text/collections.js";
import type { Context } from "./context.js";

/** Administrative operations that share one Limit, or that have none. */
export interface AdministrativeLimit {
  policy: Policy;
  rules: Rules | undefined;
  operations: number[];
  /** The first operation, posted to each Location. */
  actions(): Action[];
}

const ADMINISTRATIVE = [...GUARDS].filter(([, guard]) => guard.administrative);

function needsProof(context: Context, rules: Rules | undefined): boolean {
  return rules !== undefined && rules.level !== "anonymous" && authTypeOf(context.server, rules) !== "None";
}

export function trustsNames(context: Context, rules: Rules | undefined): boolean {
  return rules !== undefined && !needsProof(context, rules) && asksForUser(rules, "None");
}

function soundPostPaths(context: Context): string[] {
  return pathsByRules(context.server, "POST")
    .filter(({ rules }) => context.isSound(rules))
    .map(({ path }) => path);
}

export function pathsToPostTo(context: Context): string[] {
  return derive(context, soundPostPaths);
}

/** The Limits in front of administration that do not ask for a password. */
export function unprovenLimits(context: Context): AdministrativeLimit[] {
  const fallback = defaultPolicyOf(context.model);
  return unique([fallback, ...context.model.policies.values()]).flatMap((policy) => {
    const codes = ADMINISTRATIVE.filter(
      ([code, guard]) =>
        (policy === fallback || guard.policy === "printer") && !needsProof(context, limitIn(policy, code)),
    );
    // Operations that were cut off or misspelt fall to <Limit All>, and have a finding of their own.
    const damaged =
      codes.length > 0 &&
      policy.sections.some(({ sections }) =>
        sections.some(({ targets }) => targets.some(({ code }) => code === undefined)),
      );
    const groups = groupBy(
      codes.map(([code]) => code).filter((code) => !damaged || policy.limits.has(code)),
      (code) => limitIn(policy, code),
    );
    return [...groups]
      .filter(([rules]) => context.isSound(rules))
      .map(([rules, operations]) => ({
        policy,
        rules,
        operations,
        actions: () =>
          pathsToPostTo(context).map(
            (path): Action => ({
              method: "POST",
              path,
              operation: operations[0],
              policy: policy === fallback ? undefined : policy.name,
            }),
          ),
      }));
  });
}

/** Network clients first, then this machine. */
export function* candidates(context: Context, actions: readonly Action[]): Iterable<[Action, Client[]]> {
  if (listensOnNetwork(context.model))
    for (const action of actions) yield [action, networkClientsFor(context.server, action)];
  for (const action of actions) yield [action, [THIS_MACHINE, { address: null, local: true }]];
}

export function whoIs({ local, via, name, address }: Client): string {
  if (local) return "Any user of this machine";
  return via?.length
    ? "Anybody on the local network"
    : name
      ? "A host on the network"
      : address?.family === 6
        ? "An IPv6 client"
        : "A network client";
}
