import { decide } from "../access/decide.js";
import type { HostIndex } from "../access/host-index.js";
import { listenerFor } from "../access/listeners.js";
import type { Action, Probe } from "../access/request.js";
import type { Server } from "../access/server.js";
import type { Verdict } from "../access/verdict.js";
import { effectiveValue } from "../model/effective.js";
import type { Terms } from "../model/model.js";
import {
  type Checkpoint,
  type ClientClass,
  indexesOf,
  LOCAL_CLIENTS,
  networkClientClasses,
} from "../survey/client-classes.js";
import { type IdentityClass, outranks } from "../survey/identity-classes.js";
import { signatureOf } from "../survey/terms-signature.js";
import { checkpointsOf, identitiesFor } from "../survey/witness.js";
import { numbering, obtain, unique } from "../text/collections.js";
import { mapPair, type Pair } from "./pair.js";

export type Direction = "gained" | "lost";

export interface Result {
  verdict: Verdict;
  reachable: boolean;
}

/** One class of requests that passes in one file only. */
export interface Difference {
  direction: Direction;
  probe: Probe;
  results: Pair<Result>;
  clients: ClientClass;
  who: IdentityClass;
}

export function resultOf(server: Server, probe: Probe): Result {
  return {
    verdict: decide(server, probe),
    reachable: listenerFor(server, probe.client, probe.tls, probe.port) !== undefined,
  };
}

/** What may pass ranks between what does and what does not. */
function rankOf({ verdict: { decision }, reachable }: Result): number {
  if (!reachable) return 0;
  if (decision === "allow") return 2;
  return decision === "unknown" ? 1 : 0;
}

function directionOf(results: Pair<Result>): Direction | undefined {
  const [before, after] = mapPair(results, rankOf);
  if (before === after) return undefined;
  return after > before ? "gained" : "lost";
}

export function refusingResult({ direction, results }: Difference): Result {
  return results[direction === "gained" ? 0 : 1];
}

/** Losing access to a password prompt is another thing than losing it outright. */
export function kindOf(difference: Difference): string {
  const { verdict, reachable } = refusingResult(difference);
  if (difference.direction === "gained") return "gained";
  return reachable ? verdict.decision.replace("encrypt", "authenticate") : "unreachable";
}

const LOCAL_CLASSES: readonly ClientClass[] = LOCAL_CLIENTS.map((client) => ({
  client,
  members: [client],
  labels: [client.address ? `IPv${client.address.family} loopback` : "the Unix socket"],
}));

/** Everything besides Locations and Limits that a decision reads. */
function surroundings({ model, traits, systemGroups, defaultAuthType, looksUpNames, selfTerms }: Server): string {
  const listeners = unique(model.listeners.map(({ scope, family, tls }) => `${scope} ${family} ${tls}`)).sort();
  const settings = ["RemoteRoot", "StripUserDomain", "OAuthServer"].map((name) => effectiveValue(model, name));
  return JSON.stringify([
    traits,
    systemGroups,
    defaultAuthType,
    looksUpNames,
    selfTerms[0]?.pattern.word.text,
    listeners,
    settings,
  ]);
}

/** Tries one request of every class of client and user on two servers. */
export class Comparison {
  readonly servers: Pair<Server>;
  private readonly sameSurroundings: boolean;
  private readonly signatures = new Map<Server, Map<Terms | undefined, number>>();
  private readonly signatureId = numbering<string>();
  private readonly indexId = numbering<HostIndex>();
  private readonly clientClasses = new Map<string, ClientClass[]>();

  constructor(servers: Pair<Server>) {
    this.servers = servers;
    this.sameSurroundings = surroundings(servers[0]) === surroundings(servers[1]);
  }

  clientsFor(action: Action): ClientClass[] {
    const indexes = indexesOf(this.servers.flatMap((server) => checkpointsOf(server, action)));
    return obtain(this.clientClasses, indexes.map(this.indexId).join(), () => [
      ...networkClientClasses(indexes),
      ...LOCAL_CLASSES,
    ]);
  }

  /** For each kind of client, the least demanding requests whose fate differs. */
  differencesIn(action: Action): Difference[] {
    const [before, after] = mapPair(this.servers, (server) => checkpointsOf(server, action));
    if (this.sameSurroundings && this.signature(before) === this.signature(after)) return [];
    const identities = identitiesFor([...before, ...after], action);
    return this.clientsFor(action).flatMap((clients) => {
      const found: Difference[] = [];
      for (const who of identities) {
        for (const tls of [false, true]) {
          const probe: Probe = { client: clients.client, identity: who.identity, action, tls };
          const results = this.resultsOf(probe);
          const direction = directionOf(results);
          if (!direction || this.followsFromPost(probe, direction)) continue;
          const difference: Difference = { direction, probe, results, clients, who };
          const covers = (weaker: Difference): boolean =>
            kindOf(weaker) === kindOf(difference) && outranks(who, weaker.who) && (tls || !weaker.probe.tls);
          if (!found.some(covers)) found.push(difference);
        }
      }
      return found;
    });
  }

  resultsOf(probe: Probe): Pair<Result> {
    return mapPair(this.servers, (server) => resultOf(server, probe));
  }

  /** An operation that is won or lost before the Policy is asked is reported once, as the POST that carries it. */
  private followsFromPost(probe: Probe, direction: Direction): boolean {
    const { operation, path } = probe.action;
    return (
      operation !== undefined &&
      directionOf(this.resultsOf({ ...probe, action: { method: "POST", path } })) === direction
    );
  }

  private signature(checkpoints: readonly Checkpoint[]): string {
    return checkpoints
      .map(({ server, terms }) =>
        obtain(
          obtain(this.signatures, server, () => new Map()),
          terms,
          () => this.signatureId(signatureOf(server, terms)),
        ),
      )
      .join();
  }
}
