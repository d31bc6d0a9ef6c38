// Splits all network clients into the few classes that some Allow and Deny lists can distinguish. These are the rows
// of an access matrix; identity-classes.ts has the columns. Deciding one example client decides its whole class.
//
// A list can match a client by its address, its interface or its host name. Each of the three is split separately, and
// a class is one combination. `Allow 10.0.0.0/8` with `Deny @IF(guest)` gives three groups of addresses (10.0.0.0/8,
// other IPv4, IPv6), each on or off the interface: six classes.

import type { AccessRules } from "../../../config/model/model.js";
import { networkKey } from "../../../config/values/address.js";
import { hostKey } from "../../../config/values/host-pattern.js";
import {
  createInterner,
  getOrInsert,
  groupBy,
  memoize,
  type NonEmpty,
  unique,
  uniqueBy,
} from "../../../util/collections.js";
import { type Client, EXAMPLE_INTERFACE, LOOPBACK_CLIENT } from "../../decide/request/request.js";
import { type HostIndex, hostIndex, matchInterfaces, matchName } from "../../decide/server/host-index.js";
import type { Server } from "../../decide/server/server.js";
import { type AddressGroup, groupAddresses } from "./address-groups.js";
import { distinctUnions } from "./distinct-unions.js";
import { SPECIFICITY } from "./specificity.js";

/** A Location or Limit, with the server that it belongs to. `rules` is undefined for a path that no Location covers. */
export interface ServerBlock {
  server: Server;
  rules: AccessRules | undefined;
}

/** A network, with the word of an Allow or Deny line that names it. */
export type NamedNetwork = HostIndex["networks"][number];

/** Clients that match the same Allow and Deny lists. */
export interface ClientClass {
  /** The example that stands for the class. */
  client: Client;
  /** `client`, and one more example for each further network or name of the class. */
  members: Client[];
  /** A client of the class is in one of these networks. Empty for addresses that no line names. */
  networks: readonly NamedNetwork[];
  /** A client of the class is on all of these interfaces. "*" is @LOCAL. */
  interfaces: readonly string[];
  /** A client of the class matches one of these host names and domains, if there are any. */
  names: readonly string[];
  /** Lower for more clients, and 0 for the clients that no line names. See specificity.ts. */
  specificity: number;
}

const NONE: readonly never[] = [];

export function singleClientClass(client: Client): ClientClass {
  const specificity = SPECIFICITY.singleClient;
  return { client, members: [client], networks: NONE, interfaces: NONE, names: NONE, specificity };
}

/** This machine over IPv4 loopback, over IPv6 loopback, and over the Unix socket. */
export const LOCAL_CLIENTS: readonly Client[] = [
  LOOPBACK_CLIENT,
  { address: { family: 6, bits: 1n }, local: true },
  { address: null, local: true },
];

export const LOCAL_CLASSES: readonly ClientClass[] = LOCAL_CLIENTS.map(singleClientClass);

export const THIS_MACHINE_CLASS: ClientClass = singleClientClass(LOOPBACK_CLIENT);

/** Sorts in place. */
export function sortWidestFirst(classes: ClientClass[]): ClientClass[] {
  return classes.sort((a, b) => a.specificity - b.specificity);
}

/** The number of conditions that a client must meet to be in the class: a network, each interface, a name. */
export function conditionCount({ networks, interfaces, names }: ClientClass): number {
  return (networks.length > 0 ? 1 : 0) + interfaces.length + (names.length > 0 ? 1 : 0);
}

/** The non-empty Allow and Deny lists of some blocks, each once. */
export function hostListsOf(blocks: readonly ServerBlock[]): HostIndex[] {
  const lists = new Set<HostIndex>();
  for (const { server, rules } of blocks) {
    for (const list of rules ? [rules.allow, rules.deny] : [server.serverNameRules])
      if (list.length > 0) lists.add(hostIndex(server, list));
  }
  return [...lists];
}

export function networksOf(lists: readonly HostIndex[]): NamedNetwork[] {
  const all = lists.flatMap((list) => list.networks);
  return uniqueBy(all, ({ network }) => networkKey(network));
}

/** `wanted`, or if that is taken, the first free one of `wanted2`, `wanted3` and so on. */
export function unusedName(wanted: string, taken: Iterable<string>): string {
  const names = new Set(taken);
  let name = wanted;
  for (let number = 2; names.has(name); number++) name = `${wanted}${number}`;
  return name;
}

/**
 * Says for each list whether `match` finds something in it. A list with "all" distinguishes nobody, and gives false.
 */
function matchEachList(lists: readonly HostIndex[], match: (list: HostIndex) => unknown): boolean[] {
  return lists.map((list) => !list.everyone && Boolean(match(list)));
}

/** The interfaces that the clients of a class are on. */
interface InterfaceGroup {
  /** For the example client, with a made-up interface for @LOCAL. Undefined if no list names an interface. */
  via: string[] | undefined;
  interfaces: string[];
}

/** The first group is on no interface. With `withCombinations`, a client may also be on several. */
function groupInterfaces(lists: readonly HostIndex[], withCombinations: boolean): NonEmpty<InterfaceGroup> {
  const listed = unique(lists.flatMap((list) => [...list.interfaces.keys()]));
  if (listed.length === 0) return [{ via: undefined, interfaces: [] }];
  const unlisted = unusedName(EXAMPLE_INTERFACE, listed);
  const examples = listed.map((name) => (name === "*" ? unlisted : name));
  const groupOn = (via: string[]): InterfaceGroup => ({
    via,
    interfaces: via.map((name) => (name === unlisted ? "*" : name)),
  });
  const matches = (name: string): boolean[] => matchEachList(lists, (list) => matchInterfaces(list, [name]));
  const unions = withCombinations ? distinctUnions(examples, matches) : [];
  const onOne = examples.map((name) => groupOn([name]));
  const onSeveral = unions.filter((union) => union.length > 1).map((union) => groupOn(union.map((names) => names[0])));
  return [groupOn([]), ...onOne, ...onSeveral];
}

/** Host names and domains that match the same lists. */
interface NameGroup {
  /** One host name for each of `names`; "" for a client that matches none. Empty if no list has a name. */
  examples: string[];
  names: string[];
}

/** The first group matches no name. */
function groupNames(lists: readonly HostIndex[]): NonEmpty<NameGroup> {
  const listed = unique(lists.flatMap((list) => [...list.names.keys()]));
  if (listed.length === 0) return [{ examples: [], names: [] }];
  const firstLabels = listed.map((name) => name.replace(/\..*/, ""));
  const host = unusedName("host", firstLabels);
  const exampleFor = (name: string): string => (name.startsWith(".") ? host + name : name);
  const matchKey = (name: string): string => matchEachList(lists, (list) => matchName(list, exampleFor(name))).join();
  const groups = [...groupBy(listed, matchKey).values()].map((names) => ({ examples: names.map(exampleFor), names }));
  return [{ examples: [""], names: [] }, ...groups];
}

function combine(
  addresses: AddressGroup<NamedNetwork>,
  { via, interfaces }: InterfaceGroup,
  hosts: NameGroup,
): ClientClass {
  const client: Client = { address: addresses.examples[0], local: false, via, name: hosts.examples[0] };
  const members = [
    client,
    ...addresses.examples.slice(1).map((address) => ({ ...client, address })),
    ...hosts.examples.slice(1).map((name) => ({ ...client, name })),
  ];
  const nameScore = hosts.names.length > 0 ? SPECIFICITY.name : 0;
  const specificity = addresses.specificity + interfaces.length * SPECIFICITY.perInterface + nameScore;
  return { client, members, networks: addresses.networks, interfaces, names: hosts.names, specificity };
}

/**
 * Every class that the lists distinguish, the widest first. That is a product, so pass only the lists of a few blocks.
 */
export function splitClients(lists: readonly HostIndex[]): ClientClass[] {
  const interfaceGroups = groupInterfaces(lists, true);
  const nameGroups = groupNames(lists);
  const classes = groupAddresses(lists, networksOf(lists)).flatMap((addresses) =>
    interfaceGroups.flatMap((interfaces) => nameGroups.map((names) => combine(addresses, interfaces, names))),
  );
  return sortWidestFirst(classes);
}

/**
 * Like `splitClients` for any number of lists: it varies only one of address, interface and name at a time. Unsorted.
 */
export function splitClientsByOneCondition(lists: readonly HostIndex[]): ClientClass[] {
  const addressGroups = groupAddresses(lists, networksOf(lists));
  const [noInterface, ...interfaceGroups] = groupInterfaces(lists, false);
  const [noName, ...nameGroups] = groupNames(lists);
  const byWidth = [...addressGroups].sort((a, b) => a.specificity - b.specificity);
  const widestPerFamily = uniqueBy(byWidth, ({ examples }) => examples[0].family);
  return [
    ...addressGroups.map((addresses) => combine(addresses, noInterface, noName)),
    ...interfaceGroups.flatMap((group) => widestPerFamily.map((addresses) => combine(addresses, group, noName))),
    ...nameGroups.flatMap((group) => widestPerFamily.map((addresses) => combine(addresses, noInterface, group))),
  ];
}

/** Cache key for an Allow or Deny list. It has all that `splitClients` reads of the list. */
function listKey({ everyone, networks, interfaces, names }: HostIndex): string {
  const networkKeys = networks.map(({ network, hostRule }) => `${networkKey(network)} ${hostKey(hostRule.pattern)}`);
  return JSON.stringify([everyone !== undefined, networkKeys, [...interfaces.keys()], [...names.keys()]]);
}

/** Many blocks have the same Allow lines, and an edited server has most of the original's. These share their classes. */
class SplitCache {
  readonly listIds = new Map<HostIndex, number>();
  readonly idOf = createInterner<string>();
  readonly classesByLists = new Map<string, ClientClass[]>();
}

const createSplitCache = (): SplitCache => new SplitCache();

export function cachedSplitClients(server: Server, lists: readonly HostIndex[]): readonly ClientClass[] {
  const { listIds, idOf, classesByLists } = memoize(server.sharedCaches, createSplitCache);
  const key = lists.map((list) => getOrInsert(listIds, list, () => idOf(listKey(list)))).join();
  return getOrInsert(classesByLists, key, () => splitClients(lists));
}
