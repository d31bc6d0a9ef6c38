import { decide } from "../access/decide.js";
import type { HostIndex } from "../access/host-index.js";
import { listenerFor } from "../access/listeners.js";
import type { Action, Client, Identity, Probe } from "../access/request.js";
import type { Server } from "../access/server.js";
import type { Verdict } from "../access/verdict.js";
import { hasWebInterface, legsOf } from "../access/web-form.js";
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
import { numbering, obtain } from "../text/collections.js";
import { type Door, doorClasses } from "./doors.js";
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
  door: Door;
}

export function resultOf(server: Server, probe: Probe): Result {
  return {
    verdict: decide(server, probe),
    reachable: listenerFor(server, probe.client, probe.tls, probe) !== undefined,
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
export function mannerOf(difference: Difference): string {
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
function surroundings({
  model,
  binding,
  traits,
  systemGroups,
  defaultAuthType,
  looksUpNames,
  selfTerms,
}: Server): string {
  const listeners = binding.open.map(({ key, tls }) => `${key} ${tls}`).sort();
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

  private readonly doorsFor: (client: Client) => Door[];

  constructor(servers: Pair<Server>) {
    this.doorsFor = doorClasses(servers);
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
    const sameForms =
      action.form === undefined || hasWebInterface(this.servers[0]) === hasWebInterface(this.servers[1]);
    if (this.sameSurroundings && sameForms && this.signature(before) === this.signature(after)) return [];
    const identities = identitiesFor([...before, ...after], action);
    // A form does nothing for this machine that it could not ask for itself.
    const clients = this.clientsFor(action).filter(({ client }) => !client.local || action.form === undefined);
    return clients.flatMap((one) => this.differencesFor(action, one, identities));
  }

  private differencesFor(action: Action, clients: ClientClass, identities: readonly IdentityClass[]): Difference[] {
    const { client } = clients;
    const found: Difference[] = [];
    for (const door of this.doorsFor(client)) {
      for (const who of identities) {
        for (const tls of [false, true]) {
          const probe: Probe = { client, identity: who.identity, action, tls, to: door.to, port: door.port };
          const results = this.resultsOf(probe);
          const direction = directionOf(results);
          if (!direction || this.isReportedElsewhere(probe, direction)) continue;
          const difference: Difference = { direction, probe, results, clients, who, door };
          const covers = (weaker: Difference): boolean =>
            mannerOf(weaker) === mannerOf(difference) && outranks(who, weaker.who) && (tls || !weaker.probe.tls);
          if (!found.some(covers)) found.push(difference);
        }
      }
    }
    return found;
  }

  resultsOf(probe: Probe): Pair<Result> {
    return mapPair(this.servers, (server) => resultOf(server, probe));
  }

  /**
   * An operation that is won or lost before the Policy is asked is reported once, as the POST that carries it.
   * A form counts only where it does what the client cannot ask for directly.
   */
  private isReportedElsewhere(probe: Probe, direction: Direction): boolean {
    const { action } = probe;
    const legs = legsOf(action);
    if (legs) {
      const direct = {
        ...action,
        path: action.operation === undefined ? action.path : legs.page.path,
        form: undefined,
      };
      const guest: Identity = { user: legs.form.guest, auth: "none", groups: [], owner: probe.identity.owner };
      const best = (identity: Identity, asked: Action): number =>
        Math.max(...this.resultsOf({ ...probe, identity, action: asked }).map(rankOf));
      return Math.max(best(probe.identity, direct), best(guest, direct)) >= best(probe.identity, action);
    }
    const post: Action = { method: "POST", path: action.path };
    return action.operation !== undefined && directionOf(this.resultsOf({ ...probe, action: post })) === direction;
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
