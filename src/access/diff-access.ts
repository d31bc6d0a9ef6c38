import type { Rules } from "../model/model.js";
import { effectiveValue, entriesFor } from "../model/settings.js";
import { groupBy, obtain, unique } from "../text/collections.js";
import { clip, listOf } from "../text/words.js";
import {
  type ClientClass,
  type Gate,
  indexesOf,
  LOCAL_CLIENTS,
  networkClientClasses,
  unusedName,
} from "./client-classes.js";
import { isValidHost, listenerFor } from "./connection.js";
import { decide } from "./decide.js";
import { type ActionClass, actionClasses, numbering } from "./diff-actions.js";
import { mapPair, type Pair } from "./diff-settings.js";
import type { HostIndex } from "./host-index.js";
import { ANONYMOUS, type IdentityClass, outranks, PROOFS } from "./identity-classes.js";
import { type AccessRequest, type Probe, toRequest } from "./request.js";
import type { Server } from "./server.js";
import { signatureOf } from "./signature.js";
import { checkSteps, stepAt } from "./steps.js";
import { findWitness, gatesOf, identitiesFor } from "./survey.js";
import type { Decision, Verdict } from "./verdict.js";

export interface AccessOutcome {
  decision: Decision;
  reachable: boolean;
  /** The lines of this file that settle the matter. */
  lines: number[];
}

export interface AccessChange {
  direction: "gained" | "lost";
  /** The clients, such as "the local network" or "10.0.0.0/8". */
  from: string[];
  /** The least that the user needs to show. */
  who: string;
  /** HTTP methods and IPP operations. */
  actions: string[];
  /** One path for each Location concerned. */
  paths: string[];
  example: AccessRequest;
  old: AccessOutcome;
  new: AccessOutcome;
}

interface Result {
  verdict: Verdict;
  reachable: boolean;
}

/** One class of requests that passes in one file only. */
interface Difference {
  direction: AccessChange["direction"];
  probe: Probe;
  results: Pair<Result>;
  clients: ClientClass;
  who: IdentityClass;
  names: string[];
}

function resultOf(server: Server, probe: Probe): Result {
  return {
    verdict: decide(server, probe),
    reachable: listenerFor(server, probe.client, probe.tls, probe.port) !== undefined,
  };
}

function rank({ verdict, reachable }: Result): number {
  return !reachable ? 0 : verdict.decision === "allow" ? 2 : verdict.decision === "unknown" ? 1 : 0;
}

function refusal({ direction, results }: Pick<Difference, "direction" | "results">): string {
  const { verdict, reachable } = results[direction === "gained" ? 0 : 1];
  return `${direction} ${reachable ? verdict.decision.replace("encrypt", "authenticate") : "unreachable"}`;
}

const LOCAL_CLASSES: readonly ClientClass[] = LOCAL_CLIENTS.map((client) => ({
  client,
  members: [client],
  labels: [client.address ? `IPv${client.address.family} loopback` : "the Unix socket"],
}));

/** Everything besides Locations and Limits that a decision reads. */
function surroundings(server: Server): string {
  const { model, traits, systemGroups, defaultAuthType, looksUpNames, selfRules } = server;
  const listeners = unique(model.listeners.map(({ scope, family, tls }) => `${scope} ${family} ${tls}`)).sort();
  const settings = ["RemoteRoot", "StripUserDomain", "OAuthServer"].map((name) => effectiveValue(model, name));
  return JSON.stringify([
    traits,
    systemGroups,
    defaultAuthType,
    looksUpNames,
    selfRules[0]?.pattern.word.text,
    listeners,
    settings,
  ]);
}

class Comparison {
  private readonly servers: Pair<Server>;
  private readonly sameSurroundings: boolean;
  private readonly signatures = new Map<Server, Map<Rules | undefined, number>>();
  private readonly signatureId = numbering<string>();
  private readonly indexId = numbering<HostIndex>();
  private readonly clientClasses = new Map<string, ClientClass[]>();

  constructor(servers: Pair<Server>) {
    this.servers = servers;
    this.sameSurroundings = surroundings(servers[0]) === surroundings(servers[1]);
  }

  private signature(gates: readonly Gate[]): string {
    return gates
      .map(({ server, rules }) =>
        obtain(
          obtain(this.signatures, server, () => new Map()),
          rules,
          () => this.signatureId(signatureOf(server, rules)),
        ),
      )
      .join();
  }

  private clientsFor(gates: readonly Gate[]): ClientClass[] {
    const indexes = indexesOf(gates);
    return obtain(this.clientClasses, indexes.map(this.indexId).join(), () => [
      ...networkClientClasses(indexes),
      ...LOCAL_CLASSES,
    ]);
  }

  /** For each kind of client, the least demanding requests whose fate differs. */
  changesIn({ action, names }: ActionClass): AccessChange[] {
    const [before, after] = mapPair(this.servers, (server) => gatesOf(server, action));
    if (this.sameSurroundings && this.signature(before) === this.signature(after)) return [];
    const gates = [...before, ...after];
    const identities = identitiesFor(gates, action);
    const classes = this.clientsFor(gates);
    const differences = classes.flatMap((clients) => {
      const found: Difference[] = [];
      for (const who of identities) {
        for (const tls of [false, true]) {
          const probe: Probe = { client: clients.client, identity: who.identity, action, tls };
          const results = mapPair(this.servers, (server) => resultOf(server, probe));
          if (rank(results[0]) === rank(results[1])) continue;
          const difference: Difference = {
            direction: rank(results[1]) > rank(results[0]) ? "gained" : "lost",
            probe,
            results,
            clients,
            who,
            names,
          };
          const alike = (other: Difference): boolean =>
            difference.direction === "gained" ? other.direction === "gained" : refusal(other) === refusal(difference);
          if (!found.some((weaker) => alike(weaker) && outranks(who, weaker.who) && (tls || !weaker.probe.tls)))
            found.push(difference);
        }
      }
      return found;
    });
    const groups = groupBy(differences, (one) => `${refusal(one)} ${whoOf(one)} ${one.probe.client.local}`);
    return [...groups.values()].map((group) => this.describe(group, classes));
  }

  /** The Host check comes before all else, so one request that passes shows what a name gains or loses. */
  hostChanges(actions: readonly ActionClass[]): AccessChange[] {
    const mentioned = unique(this.servers.flatMap((server) => [...server.aliases, ...(server.ownNames ?? [])])).filter(
      (name) => name !== "*",
    );
    const stranger = `${unusedName(
      "other",
      mentioned.map((name) => name.replace(/\..*/, "")),
    )}.example`;
    const passing = mapPair(this.servers, (server) => {
      let cached: Probe[] | undefined;
      return (): Probe[] => {
        cached ??= this.somePassingProbe(server, actions);
        return cached;
      };
    });
    const outsider: Probe = {
      client: { address: null, local: false },
      identity: {},
      action: { method: "GET", path: "/" },
      tls: false,
    };
    const validity = (host: string): Pair<boolean> =>
      mapPair(this.servers, (server) => isValidHost(server, { ...outsider, host }, () => false));
    const changed = groupBy(
      [stranger, ...mentioned].filter((host) => validity(host)[0] !== validity(host)[1]),
      (host) => validity(host)[1],
    );
    return [...changed].flatMap(([gained, hosts]) =>
      passing[gained ? 1 : 0]().map((witness): AccessChange => {
        const probe = { ...witness, host: hosts[0] };
        const [old, next] = mapPair(this.servers, (server): AccessOutcome => {
          const { verdict, reachable } = resultOf(server, probe);
          const entries = [...entriesFor(server.model, "ServerAlias"), ...entriesFor(server.model, "ServerName")];
          return {
            decision: verdict.decision,
            reachable,
            lines: linesOf(entries.map((entry) => stepAt(server, entry, ""))),
          };
        });
        const who = hosts[0] === stranger ? "with any Host name" : `with the Host ${listOf(hosts.map(clip), "or", 4)}`;
        return {
          direction: gained ? "gained" : "lost",
          from: ["network clients"],
          who,
          actions: ["whatever they may otherwise do"],
          paths: [],
          example: toRequest(probe),
          old,
          new: next,
        };
      }),
    );
  }

  private somePassingProbe(server: Server, actions: readonly ActionClass[]): Probe[] {
    for (const { action } of actions.toSorted(
      (a, b) => Number(a.action.method === "PUT") - Number(b.action.method === "PUT"),
    )) {
      const gates = gatesOf(server, action);
      const clients = this.clientsFor(this.servers.flatMap((each) => gatesOf(each, action)))
        .map(({ client }) => client)
        .filter(({ local }) => !local);
      const witness = findWitness(
        server,
        action,
        clients,
        identitiesFor(gates, action),
        ({ decision }) => decision === "allow",
      );
      if (witness) return [witness.probe];
    }
    return [];
  }

  private describe(group: readonly Difference[], classes: readonly ClientClass[]): AccessChange {
    const first = group[0] as Difference;
    const { direction, probe, results, names } = first;
    const peers = classes.filter(({ client }) => client.local === probe.client.local);
    const [old, next] = ([0, 1] as const).map((side) => ({
      decision: results[side].verdict.decision,
      reachable: results[side].reachable,
      lines: this.responsibleLines(side, group),
    })) as [AccessOutcome, AccessOutcome];
    return {
      direction,
      from: clientLabels(group, peers),
      who: whoOf(first),
      actions: names,
      paths: [probe.action.path],
      example: toRequest(probe),
      old,
      new: next,
    };
  }

  /** The lines of the stage at which the refusing file refuses. */
  private responsibleLines(side: 0 | 1, group: readonly Difference[]): number[] {
    const server = this.servers[side];
    const steps = group.flatMap(({ direction, probe, results, clients }) => {
      const refusing = results[direction === "gained" ? 0 : 1];
      if (!refusing.reachable) {
        const listener = listenerFor(server, probe.client, probe.tls);
        return (listener ? [listener] : server.model.listeners).map(({ entry }) => stepAt(server, entry, ""));
      }
      const stage = refusing.verdict.checks.length - 1;
      const byAddress = refusing.verdict.checks[stage]?.admitted === false;
      return (byAddress ? clients.members : [probe.client]).flatMap((client) => {
        const check = decide(server, { ...probe, client }).checks[stage];
        const [block, address, user] = check ? checkSteps(server, { ...probe, client }, check) : [];
        const decisive = byAddress ? address : user;
        return (decisive?.line ? decisive : block) ?? [];
      });
    });
    return linesOf(steps);
  }
}

function linesOf(steps: readonly { line: number | null; file?: string }[]): number[] {
  return unique(steps.flatMap(({ line, file }) => (line === null || file ? [] : [line]))).sort((a, b) => a - b);
}

function whoOf({ who, probe }: Difference): string {
  const person = who === ANONYMOUS ? "with no password" : `${who.label} ${PROOFS[who.identity.auth ?? "basic"]}`;
  return probe.tls ? `${person}, over TLS` : person;
}

function clientLabels(group: readonly Difference[], peers: readonly ClientClass[]): string[] {
  const { local } = (group[0] as Difference).probe.client;
  const reached = new Set(group.map(({ clients }) => clients));
  const whole = (family?: 4 | 6): boolean =>
    peers.every((peer) => reached.has(peer) || (family !== undefined && peer.client.address?.family !== family));
  if (whole() || (local && whole(4))) return [local ? "this machine" : "any network address"];
  const families = local ? [] : ([4, 6] as const).filter(whole);
  const rest = [...reached].filter(({ client }) => !families.some((family) => family === client.address?.family));
  const labels = new Set(rest.flatMap((clients) => clients.labels));
  const needed = [...labels].filter(
    (label) => !label.includes(" & ") || !label.split(" & ").some((part) => labels.has(part)),
  );
  return [...families.map((family) => `any IPv${family} address`), ...needed];
}

function merge(
  changes: readonly AccessChange[],
  keyOf: (change: AccessChange) => unknown,
  field: "actions" | "paths",
): AccessChange[] {
  return [
    ...groupBy(changes, (change) =>
      JSON.stringify([change.direction, change.from, change.who, change.example.policy, keyOf(change)]),
    ).values(),
  ].map((group) => {
    const first = group[0] as AccessChange;
    const lines = (side: "old" | "new"): AccessOutcome => ({
      ...first[side],
      lines: linesOf(group.flatMap((change) => change[side].lines.map((line) => ({ line })))),
    });
    return {
      ...first,
      [field]: unique(group.flatMap((change) => change[field])),
      old: lines("old"),
      new: lines("new"),
    };
  });
}

/** Exact: paths, operations, clients and users are split into every class that either file can tell apart. */
export function accessChanges(servers: Pair<Server>): AccessChange[] {
  const comparison = new Comparison(servers);
  const actions = actionClasses(servers);
  const byPath = merge(
    actions.flatMap((action) => comparison.changesIn(action)),
    (change) => change.paths,
    "actions",
  );
  const changes = [...merge(byPath, (change) => change.actions, "paths"), ...comparison.hostChanges(actions)];
  return changes.sort((a, b) => Number(a.direction === "lost") - Number(b.direction === "lost"));
}
