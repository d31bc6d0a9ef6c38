// The classes of all clients of a whole server. Their number grows with the blocks, and not with their product.

import type { AccessRules } from "../../../config/model/model.js";
import { uniqueBy } from "../../../util/collections.js";
import { admits, mayAdmit } from "../../decide/checks/address-check.js";
import { type HostIndex, matchClient } from "../../decide/server/host-index.js";
import type { Server } from "../../decide/server/server.js";
import {
  type CheckedBlock,
  type ClientClass,
  classesOfLists,
  conditionsOf,
  listsOf,
  splitClients,
  splitClientsSingly,
  widestFirst,
} from "./client-classes.js";
import { allLists } from "./client-groups.js";

function hasMoreThanAddresses({ interfaces, names }: HostIndex): boolean {
  return interfaces.size + names.size > 0;
}

/** Those that are on an interface and have an address or a name too, where that gives them another fate than either alone. */
function combinedClasses(blocks: readonly CheckedBlock[], more: readonly HostIndex[]): ClientClass[] {
  const lists = [...listsOf(blocks), ...more];
  if (lists.length < 2 || !lists.some(hasMoreThanAddresses)) return [];
  const fateOf = ({ client }: ClientClass): string => {
    const admitted = blocks.map(({ server, rules }) => admits(server, rules, client));
    return `${client.address?.family} ${admitted} ${more.map((list) => matchClient(list, client) !== undefined)}`;
  };
  const simplestFirst = splitClients(lists).sort((a, b) => conditionsOf(a) - conditionsOf(b));
  return uniqueBy(simplestFirst, fateOf).filter((clients) => conditionsOf(clients) > 1);
}

/** A request meets one Location and one Limit, so only the lists of such a pair are combined. */
function combinedOn(server: Server, more: readonly HostIndex[]): ClientClass[] {
  const withLists = server.model.sections.flatMap(({ rules }) =>
    rules && rules.allow.length + rules.deny.length > 0 ? [{ server, rules }] : [],
  );
  const isLimit = ({ rules }: (typeof withLists)[number]): boolean => rules.section.place === "policy-limit";
  const eachOrNone = (blocks: CheckedBlock[]): CheckedBlock[][] => [[], ...blocks.map((block) => [block])];
  const locations = eachOrNone(withLists.filter((block) => !isLimit(block)));
  const limits = eachOrNone(withLists.filter(isLimit));
  return locations.flatMap((location) => limits.flatMap((limit) => combinedClasses([...location, ...limit], more)));
}

/** All network clients, split by the servers' lists and by some more. The widest come first. */
export function allClientClasses(servers: readonly Server[], more: readonly HostIndex[] = []): ClientClass[] {
  const lists = [...more, ...servers.flatMap(allLists)];
  const single = splitClientsSingly(lists);
  if (!lists.some(hasMoreThanAddresses)) return widestFirst(single);
  // Other lists may ask for what those of the pair do not.
  const completed = (clients: ClientClass): ClientClass => {
    const { via = [], name = single[0]?.client.name } = clients.client;
    return { ...clients, client: { ...clients.client, via, name } };
  };
  const combined = servers.flatMap((server) => combinedOn(server, more)).map(completed);
  const keyOf = ({ client: { address, via, name } }: ClientClass): string => `${address?.bits} ${via} ${name}`;
  return widestFirst(uniqueBy([...single, ...combined], keyOf));
}

/** Whether a block lets the clients past its address check that no line singles out. */
export function isOpenToAll(server: Server, rules: AccessRules): boolean {
  const lists = listsOf([{ server, rules }]).filter(({ networks }) => networks.length > 0);
  const widest = uniqueBy(classesOfLists(server, lists), ({ client }) => client.address?.family);
  return widest.some(({ client }) => mayAdmit(server, rules, { ...client, via: [], name: "" }));
}
