import { operationName } from "../../../config/catalog/operations/operations.js";
import { isWebPage } from "../../../config/catalog/operations/web-forms.js";
import { entriesFor } from "../../../config/model/settings/effective.js";
import { groupBy, type NonEmpty, unique } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import { isValidHost } from "../../decide/checks/host-check.js";
import { hasWebInterface } from "../../decide/checks/web-form.js";
import { type Action, type Probe, toRequest } from "../../decide/request/request.js";
import { pathsOf } from "../../decide/server/location-index.js";
import type { Server } from "../../decide/server/server.js";
import { NEW_QUEUE } from "../../decide/server/server.js";
import { unusedName } from "../../matrix/classes/client-classes.js";
import { clientLabels } from "../../matrix/classes/client-text.js";
import { probeOf } from "../../matrix/core/cells.js";
import { openCells } from "../../matrix/tasks/open-cells.js";
import { mapPair, type Pair } from "../pair.js";
import { type AccessChange, type AccessOutcome, ownLines, resultOf } from "./access-change.js";
import { actionClasses } from "./action-classes.js";
import { type ChangeFacts, factsOf, type RequestKind } from "./change-facts.js";
import { privacyChanges } from "./privacy-changes.js";
import type { Comparison, Difference, RequestChange } from "./request-comparison.js";
import { describeSender } from "./sender.js";

export function* eachRequestChange(comparison: Comparison): Iterable<RequestChange> {
  const keyOf = ({ direction, refusal, who, tls, destination, probe }: Difference): string =>
    JSON.stringify([
      direction === "lost" && refusal,
      who.identity.auth,
      who.people,
      tls,
      destination,
      probe.client.local,
    ]);
  for (const requests of actionClasses(comparison.servers))
    for (const differences of groupBy(comparison.differencesIn(requests.action), keyOf).values())
      yield { ...requests, differences };
}

function somePassingProbe(server: Server, requests: Iterable<{ action: Action }>): Probe | undefined {
  for (const { action } of requests) {
    const [cell] = openCells(server, [action]);
    if (cell) return probeOf(cell);
  }
  return undefined;
}

function hostOutcome(server: Server, probe: Probe): AccessOutcome {
  const { verdict, reachable } = resultOf(server, probe);
  const entries = ["ServerAlias", "ServerName"].flatMap((name) => entriesFor(server.model, name));
  const lines = ownLines(
    server,
    entries.map(({ statement }) => statement),
  );
  return { decision: verdict.decision, reachable, lines };
}

/** The Host check comes before all else, so one request that passes shows what a name gains or loses. */
function hostChanges(servers: Pair<Server>): AccessChange[] {
  const mentioned = unique(servers.flatMap((server) => [...server.aliases, ...(server.ownNames ?? [])])).filter(
    (name) => name !== "*",
  );
  const taken = mentioned.map((name) => name.replace(/\..*/, ""));
  const stranger = `${unusedName("other", taken)}.example`;
  const validity = (host: string): Pair<boolean> =>
    mapPair(servers, (server) => isValidHost(server, false, host, () => false));
  const changed = [stranger, ...mentioned].filter((host) => validity(host)[0] !== validity(host)[1]);
  return [...groupBy(changed, (host) => validity(host)[1])].flatMap(([gained, hosts]): AccessChange[] => {
    const passing = somePassingProbe(servers[gained ? 1 : 0], actionClasses(servers));
    if (!passing) return [];
    const probe = { ...passing, host: hosts[0] };
    const [old, next] = mapPair(servers, (server) => hostOutcome(server, probe));
    const who =
      hosts[0] === stranger ? "with any Host name" : `with the Host ${joinList(hosts.map(truncate), "or", 4)}`;
    const direction = gained ? "gained" : "lost";
    const from = clientLabels([{ kind: "reaching", check: "host" }]);
    const actions = ["whatever they may otherwise do"];
    return [{ direction, from, who, actions, paths: [], example: toRequest(probe), old, new: next }];
  });
}

/** With the web interface off, a request for a page passes and gets only a notice. */
function pageChanges(servers: Pair<Server>): AccessChange[] {
  const [before, after] = mapPair(servers, hasWebInterface);
  if (before === after) return [];
  const serving = servers[after ? 1 : 0];
  const pages = pathsOf(serving.model)
    .filter(isWebPage)
    .concat("/help/")
    .map((path) => ({ action: { method: "GET" as const, path } }));
  const probe = somePassingProbe(serving, pages);
  if (!probe) return [];
  const [old, next] = mapPair(servers, (server): AccessOutcome => {
    const { verdict, reachable } = resultOf(server, probe);
    const statements = entriesFor(server.model, "WebInterface").map(({ statement }) => statement);
    const lines = ownLines(server, statements);
    return { decision: verdict.decision, reachable, lines, hidden: server === serving ? [] : ["all"] };
  });
  return [
    {
      direction: after ? "gained" : "lost",
      from: clientLabels([{ kind: "reaching", check: "web-interface" }]),
      who: probe.identity.user === undefined ? "with no password" : "with a password",
      actions: ["opening the pages of the web interface"],
      paths: [],
      example: toRequest(probe),
      old,
      new: next,
    },
  ];
}

/** Key for changes that are the same but for their requests and paths. */
function subjectKey({ direction, clients, sender, isHarmless, example }: ChangeFacts): string {
  const { policy, queue, form } = example;
  const knownQueue = queue === NEW_QUEUE ? undefined : queue;
  return JSON.stringify([direction, clients, sender, isHarmless, policy, knownQueue, form !== undefined]);
}

function joinOutcomes(first: AccessOutcome, all: readonly AccessOutcome[]): AccessOutcome {
  const lines = unique(all.flatMap((outcome) => outcome.lines));
  return { ...first, lines: lines.sort((a, b) => a - b) };
}

function joinChanges(alike: NonEmpty<ChangeFacts>): ChangeFacts {
  const [first] = alike;
  const oldOutcomes = alike.map((change) => change.old);
  const newOutcomes = alike.map((change) => change.new);
  return {
    ...first,
    requests: unique(alike.flatMap(({ requests }) => requests)),
    paths: unique(alike.flatMap(({ paths }) => paths)),
    old: joinOutcomes(first.old, oldOutcomes),
    new: joinOutcomes(first.new, newOutcomes),
    isReported: alike.every(({ isReported }) => isReported),
  };
}

/** Joins the changes that have the same subject and the same value of one field. */
function joinWithSame(field: "paths" | "requests", changes: readonly ChangeFacts[]): ChangeFacts[] {
  const groups = groupBy(changes, (change) => subjectKey(change) + JSON.stringify(change[field]));
  return [...groups.values()].map(joinChanges);
}

function describeRequestKind(kind: RequestKind): string {
  if (typeof kind === "number") return operationName(kind);
  if (kind === "read-config") return "reading cupsd.conf";
  return kind === "save-config" ? "saving cupsd.conf" : kind;
}

function toAccessChange(facts: ChangeFacts): AccessChange {
  return {
    direction: facts.direction,
    from: clientLabels(facts.clients),
    who: describeSender(facts.sender),
    actions: facts.requests.map(describeRequestKind),
    paths: facts.paths,
    example: facts.example,
    old: facts.old,
    new: facts.new,
    ...(facts.isHarmless && { harmless: true }),
    ...(facts.isReported && { told: true }),
  };
}

/** What differs before a request is checked, or in what its answer shows. */
export function otherChanges(servers: Pair<Server>): AccessChange[] {
  return [...hostChanges(servers), ...pageChanges(servers), ...privacyChanges(servers)];
}

/** Joins the requests that change alike at one path, then the paths that have the same requests, and words the result. */
export function describeRequestChanges(
  comparison: Comparison,
  changes: readonly RequestChange[],
  isReported: (change: RequestChange) => boolean = () => false,
): AccessChange[] {
  const facts = changes.map((change) => factsOf(comparison, change, isReported(change)));
  const byPath = joinWithSame("paths", facts);
  return joinWithSame("requests", byPath).map(toAccessChange);
}
