import type { AccessRules } from "../../../config/model/model.js";
import { type Address, familyOf, type Network, networkKey } from "../../../config/values/address.js";
import {
  append,
  createInterner,
  getOrInsert,
  groupBy,
  memoize,
  type NonEmpty,
  unique,
  uniqueBy,
} from "../../../util/collections.js";
import { ANY_INTERFACE, type Client, THIS_MACHINE } from "../../decide/request/request.js";
import { type HostIndex, hostIndex, matchInterfaces, matchName } from "../../decide/server/host-index.js";
import type { Server } from "../../decide/server/server.js";
import { addressClasses } from "./address-classes.js";

/** The terms that one server applies at one stage of a request. */
export interface CheckedBlock {
  server: Server;
  rules: AccessRules | undefined;
}

export type NamedNetwork = HostIndex["networks"][number];

/** Clients that none of some lists can tell apart. */
export interface ClientClass {
  client: Client;
  /** One client for each network or name that the class is made of. */
  members: Client[];
  /** The networks that it is made of. None for addresses that no line names. */
  networks: NamedNetwork[];
  /** The interfaces on all of whose networks it is. "*" is @LOCAL. */
  interfaces: string[];
  /** The host names and domains that it is made of. */
  names: string[];
  /** Lower for more clients: 0 for addresses that nothing names, 1 for the local network, then by prefix. */
  narrowness: number;
}

const NAMED_HOST = 40;

export function classOf(client: Client): ClientClass {
  return { client, members: [client], networks: [], interfaces: [], names: [], narrowness: Infinity };
}

export const LOCAL_CLIENTS: readonly Client[] = [
  THIS_MACHINE,
  { address: { family: 6, bits: 1n }, local: true },
  { address: null, local: true },
];

export const LOCAL_CLASSES: readonly ClientClass[] = LOCAL_CLIENTS.map(classOf);

export const THIS_MACHINE_CLASS: ClientClass = classOf(THIS_MACHINE);

/** The Allow and Deny lists of some blocks, each once. */
export function listsOf(blocks: readonly CheckedBlock[]): HostIndex[] {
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

export function narrowest<T extends { network: Network }>(within: readonly T[]): T | undefined {
  return within.reduce<T | undefined>(
    (best, item) => (best && best.network.mask >= item.network.mask ? best : item),
    undefined,
  );
}

/** Addresses of one family that match the same lists. */
interface Addresses {
  /** The first stands for them all. */
  examples: NonEmpty<Address>;
  networks: NamedNetwork[];
  narrowness: number;
}

/** Undefined where no list names an interface. */
type InterfaceChoice = { via: string[]; interfaces: string[] } | undefined;

/** Undefined where no list has a name. */
type Names = { examples: NonEmpty<string>; names: string[] } | undefined;

function narrownessOf(named: NamedNetwork | undefined): number {
  if (!named) return 0;
  const prefix = named.network.mask.toString(2).replaceAll("0", "").length;
  // An IPv4 prefix has 96 ones in front, unless it was written as a mask.
  return 2 + (familyOf(named.network) === 4 && prefix > 0 ? ((prefix - 1) % 32) + 1 : prefix / 4);
}

function splitAddresses(lists: readonly HostIndex[]): Addresses[] {
  if (lists.every(({ networks }) => networks.length === 0))
    return addressClasses([]).map(({ example }) => ({ examples: [example], networks: [], narrowness: 0 }));
  const places = new Map<string, number[]>();
  for (const [at, { everyone, networks }] of lists.entries())
    for (const { network } of everyone ? [] : networks) append(places, networkKey(network), at);
  const alike = groupBy(addressClasses(networksOf(lists)), ({ example, within }) => {
    const matching = unique(within.flatMap(({ network }) => places.get(networkKey(network)) ?? []));
    return `${example.family} ${matching.sort((a, b) => a - b)}`;
  });
  return [...alike.values()].map((classes) => {
    const ranked = classes.map(({ example, within }) => ({ example, named: narrowest(within) }));
    const widest = ranked.find(({ named }) => !named) ?? (ranked[0] as (typeof ranked)[number]);
    return {
      examples: unique([widest, ...ranked]).map(({ example }) => example) as NonEmpty<Address>,
      networks: widest.named ? ranked.flatMap(({ named }) => named ?? []) : [],
      narrowness: narrownessOf(widest.named),
    };
  });
}

function matchesIn(lists: readonly HostIndex[], match: (list: HostIndex) => unknown): boolean[] {
  return lists.map((list) => !list.everyone && Boolean(match(list)));
}

/**
 * Every set of items that matches a different choice of lists. `matches` says for each list whether an item is in it.
 * A set has each item together with those that match the same lists, any of which would do.
 */
export function distinctUnions(items: readonly string[], matches: (item: string) => boolean[]): NonEmpty<string>[][] {
  const unions = new Map<bigint, NonEmpty<string>[]>([[0n, []]]);
  const maskOf = (item: string): bigint => matches(item).reduce((mask, isIn) => 2n * mask + (isIn ? 1n : 0n), 0n);
  for (const [mask, alike] of groupBy(items, maskOf)) {
    if ((unions.get(mask)?.length ?? 0) > 1) unions.set(mask, [alike]);
    for (const [known, set] of [...unions]) if (!unions.has(known | mask)) unions.set(known | mask, [...set, alike]);
  }
  return [...unions.values()];
}

export function unusedName(wanted: string, taken: Iterable<string>): string {
  const names = new Set(taken);
  let name = wanted;
  for (let number = 2; names.has(name); number++) name = `${wanted}${number}`;
  return name;
}

/** With `combined`, a client may be on the networks of several interfaces. */
function splitInterfaces(lists: readonly HostIndex[], combined: boolean): NonEmpty<InterfaceChoice> {
  const named = unique(lists.flatMap((list) => [...list.interfaces.keys()]));
  if (named.length === 0) return [undefined];
  const anyOther = unusedName(ANY_INTERFACE, named);
  const candidates = named.map((name) => (name === "*" ? anyOther : name));
  const matches = (name: string): boolean[] => matchesIn(lists, (list) => matchInterfaces(list, [name]));
  const unions = combined ? distinctUnions(candidates, matches) : [];
  const several = unions.filter((set) => set.length > 1).map((set) => set.map(([name]) => name));
  const linksOf = (via: string[]): InterfaceChoice => ({
    via,
    interfaces: via.map((name) => (name === anyOther ? "*" : name)),
  });
  return [linksOf([]), ...[...candidates.map((name) => [name]), ...several].map(linksOf)];
}

function splitNames(lists: readonly HostIndex[]): NonEmpty<Names> {
  const patterns = unique(lists.flatMap((list) => [...list.names.keys()]));
  if (patterns.length === 0) return [undefined];
  const host = unusedName(
    "host",
    patterns.map((name) => name.replace(/\..*/, "")),
  );
  const exampleOf = (pattern: string): string => (pattern.startsWith(".") ? host + pattern : pattern);
  const alike = groupBy(patterns, (one) => matchesIn(lists, (list) => matchName(list, exampleOf(one))).join());
  const named = [...alike.values()].map((names) => ({ examples: names.map(exampleOf) as NonEmpty<string>, names }));
  return [{ examples: [""], names: [] }, ...named];
}

function classWith(addresses: Addresses, links: InterfaceChoice, named: Names): ClientClass {
  const client: Client = { address: addresses.examples[0], local: false, via: links?.via, name: named?.examples[0] };
  const [interfaces, names] = [links?.interfaces ?? [], named?.names ?? []];
  const members = [
    client,
    ...addresses.examples.slice(1).map((address) => ({ ...client, address })),
    ...(named?.examples.slice(1) ?? []).map((name) => ({ ...client, name })),
  ];
  const narrowness = addresses.narrowness + interfaces.length + (names.length > 0 ? NAMED_HOST : 0);
  return { client, members, networks: addresses.networks, interfaces, names, narrowness };
}

export function widestFirst(classes: ClientClass[]): ClientClass[] {
  return classes.sort((a, b) => a.narrowness - b.narrowness);
}

/** How many things a client has to match to be in the class: a network, each interface, a name. */
export function conditionsOf({ networks, interfaces, names }: ClientClass): number {
  return Math.sign(networks.length) + interfaces.length + Math.sign(names.length);
}

/** Splits all network clients exactly by the few lists that one request meets. The widest come first. */
export function splitClients(lists: readonly HostIndex[]): ClientClass[] {
  const [links, names] = [splitInterfaces(lists, true), splitNames(lists)];
  const classes = splitAddresses(lists).flatMap((addresses) =>
    links.flatMap((link) => names.map((named) => classWith(addresses, link, named))),
  );
  return widestFirst(classes);
}

/** The same for any number of lists, without the clients that have more than one of address, interface and name. */
export function splitClientsSingly(lists: readonly HostIndex[]): ClientClass[] {
  const addresses = splitAddresses(lists);
  const [[noLink, ...links], [noName, ...names]] = [splitInterfaces(lists, false), splitNames(lists)];
  const byWidth = [...addresses].sort((a, b) => a.narrowness - b.narrowness);
  const widest = uniqueBy(byWidth, ({ examples }) => examples[0].family);
  return [
    ...addresses.map((some) => classWith(some, noLink, noName)),
    ...links.flatMap((link) => widest.map((some) => classWith(some, link, noName))),
    ...names.flatMap((named) => widest.map((some) => classWith(some, noLink, named))),
  ];
}

const knownSplits = (): { idOf: (list: HostIndex) => number; classes: Map<string, ClientClass[]> } => ({
  idOf: createInterner(),
  classes: new Map(),
});

/** The same as `splitClients`, worked out once on a server. */
export function classesOfLists(server: Server, lists: readonly HostIndex[]): readonly ClientClass[] {
  const { idOf, classes } = memoize(server, knownSplits);
  return getOrInsert(classes, lists.map(idOf).join(), () => splitClients(lists));
}
