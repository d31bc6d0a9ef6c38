// The classes of clients for a whole server, or for two. Splitting by all lists at once would multiply networks,
// interfaces and names. But a request meets one Location and one Limit, so only the lists of such a pair are combined.

import type { AccessRules } from "../../../config/model/model.js";
import { uniqueBy } from "../../../util/collections.js";
import { admits, mayAdmit } from "../../decide/checks/address-check.js";
import { type HostIndex, matchClient } from "../../decide/server/host-index.js";
import type { Server } from "../../decide/server/server.js";
import {
  type ClientClass,
  cachedSplitClients,
  conditionCount,
  hostListsOf,
  type ServerBlock,
  sortWidestFirst,
  splitClients,
  splitClientsByOneCondition,
} from "./client-classes.js";
import { allHostLists } from "./client-groups.js";

function hasInterfacesOrNames({ interfaces, names }: HostIndex): boolean {
  return interfaces.size > 0 || names.size > 0;
}

/**
 * The classes with several conditions, such as "in 10.0.0.0/8 and on eth0", that are treated unlike any simpler class.
 */
function combinedClasses(blocks: readonly ServerBlock[], extraLists: readonly HostIndex[]): ClientClass[] {
  const lists = [...hostListsOf(blocks), ...extraLists];
  if (lists.length < 2 || !lists.some(hasInterfacesOrNames)) return [];
  const treatmentKey = ({ client }: ClientClass): string => {
    const admitted = blocks.map(({ server, rules }) => admits(server, rules, client));
    const matched = extraLists.map((list) => matchClient(list, client) !== undefined);
    return `${client.address?.family} ${admitted} ${matched}`;
  };
  const simplestFirst = splitClients(lists).sort((a, b) => conditionCount(a) - conditionCount(b));
  return uniqueBy(simplestFirst, treatmentKey).filter((clients) => conditionCount(clients) > 1);
}

/** `combinedClasses` for each pair of a Location and a Limit. Either may be absent, for a block that has no lists. */
function combinedClassesOfServer(server: Server, extraLists: readonly HostIndex[]): ClientClass[] {
  const locations: ServerBlock[][] = [[]];
  const limits: ServerBlock[][] = [[]];
  for (const { rules } of server.model.sections) {
    if (!rules || rules.allow.length + rules.deny.length === 0) continue;
    const options = rules.section.place === "policy-limit" ? limits : locations;
    options.push([{ server, rules }]);
  }
  return locations.flatMap((location) =>
    limits.flatMap((limit) => combinedClasses([...location, ...limit], extraLists)),
  );
}

function exampleKey({ client }: ClientClass): string {
  return `${client.address?.bits} ${client.via} ${client.name}`;
}

/** All network clients, split by the servers' lists and by `extraLists`. The widest come first. */
export function allClientClasses(servers: readonly Server[], extraLists: readonly HostIndex[] = []): ClientClass[] {
  const lists = [...extraLists, ...servers.flatMap(allHostLists)];
  const simple = splitClientsByOneCondition(lists);
  if (!lists.some(hasInterfacesOrNames)) return sortWidestFirst(simple);

  // An example client leaves unknown what its own pair of blocks does not check. Other blocks may check it.
  const unlistedName = simple[0]?.client.name;
  const withoutUnknowns = (clients: ClientClass): ClientClass => {
    const { via = [], name = unlistedName } = clients.client;
    return { ...clients, client: { ...clients.client, via, name } };
  };
  const combined = servers.flatMap((server) => combinedClassesOfServer(server, extraLists)).map(withoutUnknowns);
  return sortWidestFirst(uniqueBy([...simple, ...combined], exampleKey));
}

/** True if a block's address check may admit the IPv4 or the IPv6 clients that none of its lines singles out. */
export function admitsUnlistedClients(server: Server, rules: AccessRules): boolean {
  const lists = hostListsOf([{ server, rules }]).filter(({ networks }) => networks.length > 0);
  const widestPerFamily = uniqueBy(cachedSplitClients(server, lists), ({ client }) => client.address?.family);
  return widestPerFamily.some(({ client }) => mayAdmit(server, rules, { ...client, via: [], name: "" }));
}
