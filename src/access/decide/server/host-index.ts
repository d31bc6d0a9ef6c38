// Matches a client against a list of hosts, such as the Allow entries of a block.

import type { HostRule } from "../../../config/model/model.js";
import { anyFamilyEndingIn, familyOf, type Network } from "../../../config/values/address.js";
import type { HostMeaning } from "../../../config/values/host-pattern.js";
import { getOrInsert, memoize } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import type { Client } from "../request/request.js";
import { looksPointToPoint } from "./interfaces.js";
import type { Server } from "./server.js";

/** One entry of an Allow or Deny list, or one host of an expectation. */
export type HostListEntry = { pattern: HostMeaning; corrupt: boolean };

/** A list of hosts, arranged so that matching a client does not scan it. Of equal entries, the first is kept. */
export interface HostIndex<Item extends HostListEntry = HostListEntry> {
  /** The entry "all". */
  everyone: Item | undefined;
  /** Includes the networks of @LOCAL and @IF, if the server's interfaces are known. */
  networks: { network: Network; hostRule: Item }[];
  /** The entries of `networks`, by mask and then by address. */
  byMask: Map<bigint, Map<bigint, Item>>;
  /** By interface name, with "*" for @LOCAL. Empty if the server's interfaces are known. */
  interfaces: Map<string, Item>;
  /** By host name or ".domain", in lower case. Empty unless cupsd looks names up. */
  names: Map<string, Item>;
  /** An entry that cupsd holds through a dangling pointer, and that may therefore match any client. */
  corrupt: Item | undefined;
}

type NetworkFacts = Pick<Server, "interfaces" | "looksUpNames">;

/** The interface name that stands for @LOCAL. */
const LOCAL_INTERFACES = "*";

/** False for a word that is not a host name, and for localhost, which passes without any entry. */
function canMatchNetworkClient(name: string): boolean {
  return /^[\w.-]*\w[\w.-]*$/.test(name) && asciiLower(name) !== "localhost";
}

function addNetwork<Item extends HostListEntry>(index: HostIndex<Item>, network: Network, entry: Item): void {
  index.networks.push({ network, hostRule: entry });
  const byAddress = getOrInsert(index.byMask, network.mask, () => new Map<bigint, Item>());
  getOrInsert(byAddress, network.address, () => entry);
}

function addInterface<Item extends HostListEntry>(
  index: HostIndex<Item>,
  { interfaces }: NetworkFacts,
  name: string,
  entry: Item,
): void {
  if (!interfaces) {
    getOrInsert(index.interfaces, name, () => entry);
    return;
  }
  const matching = interfaces.filter((known) => (name === LOCAL_INTERFACES ? known.isLocal : known.name === name));
  for (const { network } of matching) {
    addNetwork(index, network, entry);
    // cupsdCheckAuth compares the last 32 bits of any client, even an IPv6 one, with an IPv4 interface.
    if (familyOf(network) === 4) addNetwork(index, anyFamilyEndingIn(network), entry);
  }
}

function buildIndex<Item extends HostListEntry>(server: NetworkFacts, list: readonly Item[]): HostIndex<Item> {
  const index: HostIndex<Item> = {
    everyone: undefined,
    networks: [],
    byMask: new Map(),
    interfaces: new Map(),
    names: new Map(),
    corrupt: undefined,
  };
  for (const entry of list) {
    const { pattern } = entry;
    if (entry.corrupt) index.corrupt ??= entry;
    else if (pattern.type === "all") index.everyone ??= entry;
    else if (pattern.type === "network") addNetwork(index, pattern.network, entry);
    else if (pattern.type === "local") addInterface(index, server, LOCAL_INTERFACES, entry);
    else if (pattern.type === "interface") addInterface(index, server, pattern.name, entry);
    else if (pattern.type === "name" && server.looksUpNames && canMatchNetworkClient(pattern.name))
      getOrInsert(index.names, asciiLower(pattern.name), () => entry);
  }
  return index;
}

const createIndexCache = (): Map<readonly HostRule[], HostIndex<HostRule>> => new Map();

/** The index of an Allow or Deny list, built once for each server. */
export function hostIndex(server: Server, list: readonly HostRule[]): HostIndex<HostRule> {
  return getOrInsert(memoize(server, createIndexCache), list, () => buildIndex(server, list));
}

/** The index of hosts that do not come from the file, such as those of an expectation. */
export function indexOfHosts(server: NetworkFacts, hosts: readonly HostMeaning[]): HostIndex {
  const list = hosts.map((pattern) => ({ pattern, corrupt: false }));
  return buildIndex(server, list);
}

export function matchAddress<Item extends HostListEntry>(index: HostIndex<Item>, bits: bigint): Item | undefined {
  for (const [mask, byAddress] of index.byMask) {
    const entry = byAddress.get(bits & mask);
    if (entry) return entry;
  }
  return undefined;
}

/** `via` names the interfaces on whose networks the client is. */
export function matchInterfaces<Item extends HostListEntry>(
  index: HostIndex<Item>,
  via: readonly string[],
): Item | undefined {
  for (const name of via) {
    const asLocal = looksPointToPoint(name) ? undefined : index.interfaces.get(LOCAL_INTERFACES);
    const entry = index.interfaces.get(name) ?? asLocal;
    if (entry) return entry;
  }
  return undefined;
}

/** For "pc.example.com", tries that name, then ".example.com", and then ".com". */
export function matchName<Item extends HostListEntry>(index: HostIndex<Item>, clientName: string): Item | undefined {
  const name = asciiLower(clientName);
  const domains = [...name.matchAll(/\./g)].map((dot) => name.slice(dot.index));
  return [name, ...domains].map((candidate) => index.names.get(candidate)).find(Boolean);
}

/** The entry that matches a client, as in cupsdCheckAuth. An unknown name or interface of the client matches nothing. */
export function matchClient<Item extends HostListEntry>(
  index: HostIndex<Item>,
  { address, via, name }: Client,
): Item | undefined {
  let match = index.everyone ?? matchAddress(index, address?.bits ?? 0n);
  if (via && index.interfaces.size > 0) match ??= matchInterfaces(index, via);
  if (name && index.names.size > 0) match ??= matchName(index, name);
  return match;
}
