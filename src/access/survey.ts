import { GUARDS, type HttpMethod } from "../catalog/operations.js";
import type { Rules } from "../model/model.js";
import { uniqueBy } from "../text/collections.js";
import { type Gate, indexesOf, networkClientClasses } from "./client-classes.js";
import { listenerFor } from "./connection.js";
import { decide } from "./decide.js";
import { type IdentityClass, identityClasses } from "./identity-classes.js";
import { distinguishingPaths } from "./locations.js";
import type { Action, Client, Probe } from "./request.js";
import { limitFor, type Server } from "./server.js";
import type { Verdict } from "./verdict.js";

export function gatesOf(server: Server, action: Action): Gate[] {
  const limit = limitFor(server, action);
  return [
    { server, rules: server.locations.forRequest(action.path, action.method) },
    ...(limit ? [{ server, rules: limit }] : []),
  ];
}

export function identitiesFor(gates: readonly Gate[], action: Action): IdentityClass[] {
  return identityClasses(gates, GUARDS.get(action.operation ?? 0)?.owned === true);
}

/** One path for each set of rules that a method can meet. */
export function pathsByRules(server: Server, method: HttpMethod): { path: string; rules: Rules | undefined }[] {
  const paths = distinguishingPaths([server.model]).map((path) => ({
    path,
    rules: server.locations.forRequest(path, method),
  }));
  return uniqueBy(paths, ({ rules }) => rules);
}

export function networkClientsFor(server: Server, action: Action): Client[] {
  return networkClientClasses(indexesOf(gatesOf(server, action))).map(({ client }) => client);
}

export interface Witness {
  probe: Probe;
  verdict: Verdict;
}

/** The first request that a listener takes and whose verdict is wanted. */
export function findWitness(
  server: Server,
  action: Action,
  clients: readonly Client[],
  identities: readonly IdentityClass[],
  wanted: (verdict: Verdict, probe: Probe) => boolean,
): Witness | undefined {
  for (const { identity } of identities) {
    for (const client of clients) {
      for (const tls of [false, true]) {
        if (!listenerFor(server, client, tls)) continue;
        const probe: Probe = { client, identity, action, tls };
        const verdict = decide(server, probe);
        if (wanted(verdict, probe)) return { probe, verdict };
      }
    }
  }
  return undefined;
}
