// Finds the Allow and Deny entries of a block that can never change a decision.
//
// cupsd applies the two lists in the order that Order names them, and the last list that matches a client wins. Under
// "Order allow,deny" the first list is Allow and the last is Deny; a client that neither matches is denied.

import { type Client, EXAMPLE_INTERFACE } from "../../../access/decide/request/request.js";
import { type HostIndex, hostIndex, matchClient } from "../../../access/decide/server/host-index.js";
import type { Server } from "../../../access/decide/server/server.js";
import { type AddressClass, addressClasses } from "../../../access/matrix/classes/address-classes.js";
import { type NamedNetwork, networksOf } from "../../../access/matrix/classes/client-classes.js";
import { isLoopbackRule } from "../../../config/model/access-rules.js";
import type { AccessRules, HostRule } from "../../../config/model/model.js";
import { type HostPattern, hostKey } from "../../../config/values/host-pattern.js";
import { append } from "../../../util/collections.js";

/** An entry that has no effect, and why. `client` is an example of the clients that the entry matches. */
export type IneffectiveHost =
  /** A Deny for this machine, which always passes. */
  | { kind: "this-machine"; hostRule: HostRule }
  /** An entry of the first list, all of whose clients the last list matches too. */
  | { kind: "overridden"; hostRule: HostRule; winner: HostRule; client: Client }
  /** Under Order allow,deny: a Deny for clients that no Allow matches. */
  | { kind: "nobody-allowed"; hostRule: HostRule; client: Client }
  /** Under Order deny,allow: an Allow for clients that no Deny matches. */
  | { kind: "nobody-denied"; hostRule: HostRule };

/** One of a block's two lists. */
interface HostList {
  entries: readonly HostRule[];
  index: HostIndex<HostRule>;
}

/** Gives one client for each class of network clients that an entry matches. */
type ClientFinder = (hostRule: HostRule) => Client[];

function matchesAll({ pattern }: HostRule): boolean {
  return pattern.type === "all";
}

/** The name or interface that makes a client match a pattern, whatever its address is. */
function factsMatching(pattern: HostPattern): Partial<Client> {
  if (pattern.type === "all") return {};
  if (pattern.type === "name") return { name: pattern.name.replace(/^\./, "host.") };
  return { via: [pattern.type === "interface" ? pattern.name : EXAMPLE_INTERFACE] };
}

function createClientFinder(server: Server, classes: readonly AddressClass<NamedNetwork>[]): ClientFinder {
  const clientsByNetwork = new Map<string, Client[]>();
  for (const { example, within } of classes) {
    for (const named of within)
      append(clientsByNetwork, hostKey(named.hostRule.pattern), { address: example, local: false });
  }
  return ({ pattern }) => {
    if (pattern.type === "network") return clientsByNetwork.get(hostKey(pattern)) ?? [];
    if (pattern.type === "none" || (pattern.type === "name" && !server.looksUpNames)) return [];
    const facts = factsMatching(pattern);
    return classes.map(({ example }) => ({ address: example, local: false, ...facts }));
  };
}

/** The entries of the first list that the last list overrides for every client. */
function findOverridden(first: HostList, last: HostList, clientsOf: ClientFinder): IneffectiveHost[] {
  return first.entries.flatMap((hostRule): IneffectiveHost[] => {
    const clients = clientsOf(hostRule);
    const [client] = clients;
    const winner = client && matchClient(last.index, client);
    if (!winner || !clients.every((each) => matchClient(last.index, each))) return [];
    return [{ kind: "overridden", hostRule, winner, client }];
  });
}

/** The entries of the last list that override nothing, so that their clients get the default either way. */
function findRedundant(
  first: HostList,
  last: HostList,
  clientsOf: ClientFinder,
): { hostRule: HostRule; client: Client }[] {
  // An interface or a host name may stand for any address.
  if (first.index.interfaces.size > 0 || first.index.names.size > 0) return [];
  return last.entries.flatMap((hostRule) => {
    const clients = matchesAll(hostRule) ? [] : clientsOf(hostRule);
    const [client] = clients;
    if (!client || clients.some((each) => matchClient(first.index, each))) return [];
    return [{ hostRule, client }];
  });
}

export function findIneffectiveHosts(server: Server, rules: AccessRules): IneffectiveHost[] {
  const found = rules.deny
    .filter(isLoopbackRule)
    .map((hostRule): IneffectiveHost => ({ kind: "this-machine", hostRule }));

  const allowsByDefault = rules.order === "deny,allow";
  const firstEntries = allowsByDefault ? rules.deny : rules.allow;
  const lastEntries = allowsByDefault ? rules.allow : rules.deny;
  const onlyRestatesDefault = firstEntries.length === 0 && lastEntries.every(matchesAll);
  if (lastEntries.length === 0 || onlyRestatesDefault) return found;

  const first: HostList = { entries: firstEntries, index: hostIndex(server, firstEntries) };
  const last: HostList = { entries: lastEntries, index: hostIndex(server, lastEntries) };
  const classes = addressClasses(networksOf([first.index, last.index]));
  const clientsOf = createClientFinder(server, classes);
  for (const overridden of findOverridden(first, last, clientsOf)) found.push(overridden);

  const redundant = findRedundant(first, last, clientsOf);
  if (!allowsByDefault) return found.concat(redundant.map((deny) => ({ kind: "nobody-allowed", ...deny })));
  // A redundant Allow misleads only if it looks like a restriction, so the list has to leave some address out.
  const leavesAddressOut = !last.index.everyone && classes.some(({ within }) => within.length === 0);
  const [allow] = redundant;
  if (allow && leavesAddressOut) found.push({ kind: "nobody-denied", hostRule: allow.hostRule });
  return found;
}
