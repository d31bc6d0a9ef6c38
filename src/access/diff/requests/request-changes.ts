import { isWebPage } from "../../../config/catalog/operations/web-forms.js";
import { entriesFor } from "../../../config/model/settings/effective.js";
import { getOrInsert, groupBy, type NonEmpty, unique } from "../../../util/collections.js";
import { listOf, truncate } from "../../../util/words.js";
import { isValidHost } from "../../decide/checks/host-check.js";
import { hasWebInterface } from "../../decide/checks/web-form.js";
import { type Probe, toRequest } from "../../decide/request/request.js";
import { pathsOf } from "../../decide/server/location-index.js";
import type { Server } from "../../decide/server/server.js";
import { unusedName } from "../../matrix/classes/client-classes.js";
import { cellsOf, needingLessThan, probeOf } from "../../matrix/core/cells.js";
import { mapPair, type Pair } from "../pair.js";
import { type AccessChange, type AccessOutcome, describeChange, ownLines, resultOf } from "./access-change.js";
import { type ActionClass, actionClasses } from "./action-classes.js";
import type { Comparison, Difference } from "./comparison.js";
import { privacyChanges } from "./privacy-changes.js";

/** The differences of one class of requests that have one direction and one kind of user. */
export interface RequestChange extends ActionClass {
  differences: NonEmpty<Difference>;
}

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

function somePassingProbe(server: Server, actions: Iterable<Pick<ActionClass, "action">>): Probe | undefined {
  for (const { action } of actions) {
    const [cell] = cellsOf(server, action, needingLessThan("impossible"));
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
    const who = hosts[0] === stranger ? "with any Host name" : `with the Host ${listOf(hosts.map(truncate), "or", 4)}`;
    const direction = gained ? "gained" : "lost";
    const [from, actions] = [["network clients"], ["whatever they may otherwise do"]];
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
      from: ["the network clients that a Location allows"],
      who: probe.identity.user === undefined ? "with no password" : "with a password",
      actions: ["opening the pages of the web interface"],
      paths: [],
      example: toRequest(probe),
      old,
      new: next,
    },
  ];
}

interface Joined {
  first: AccessChange;
  values: string[];
  told: boolean;
  lines: Record<"old" | "new", number[]>;
}

/** Joins the changes that differ in one field only. */
function merge(changes: Iterable<AccessChange>, field: "actions" | "paths"): AccessChange[] {
  const groups = new Map<string, Joined>();
  for (const change of changes) {
    const key = JSON.stringify([
      change.direction,
      change.from,
      change.who,
      change.harmless,
      change.example.policy,
      change.example.queue || undefined,
      change.example.form === undefined,
      change[field === "paths" ? "actions" : "paths"],
    ]);
    const joined = getOrInsert(groups, key, () => ({
      first: change,
      values: [],
      lines: { old: [], new: [] },
      told: true,
    }));
    const { values, lines } = joined;
    joined.told &&= change.told === true;
    values.push(...change[field]);
    for (const side of ["old", "new"] as const) for (const line of change[side].lines) lines[side].push(line);
  }
  return [...groups.values()].map(({ first: { told: _, ...first }, values, lines, told }) => {
    const outcome = (side: "old" | "new"): AccessOutcome => ({
      ...first[side],
      lines: unique(lines[side]).sort((a, b) => a - b),
    });
    return { ...first, [field]: unique(values), old: outcome("old"), new: outcome("new"), ...(told && { told }) };
  });
}

/** What differs before a request is checked, or in what its answer shows. */
export function otherChanges(servers: Pair<Server>): AccessChange[] {
  return [...hostChanges(servers), ...pageChanges(servers), ...privacyChanges(servers)];
}

export function describeRequestChanges(
  comparison: Comparison,
  changes: readonly RequestChange[],
  isTold: (change: RequestChange) => boolean = () => false,
): AccessChange[] {
  const described = changes.map((change): AccessChange => {
    const { action, differences, names } = change;
    const one = describeChange(comparison.servers, differences, comparison.clientsFor(action), names);
    return isTold(change) ? { ...one, told: true } : one;
  });
  return merge(merge(described, "actions"), "paths");
}
