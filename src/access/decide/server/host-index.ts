import type { HostRule } from "../../../config/model/model.js";
import { anyFamilyEndingIn, familyOf, type Network } from "../../../config/values/address.js";
import type { HostMeaning } from "../../../config/values/host-pattern.js";
import { getOrInsert, memoize } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import type { Client } from "../request/request.js";
import { looksPointToPoint } from "./interfaces.js";
import type { Server } from "./server.js";

/** A word of an Allow or Deny line, or of an expectation. */
export type Hosts = { pattern: HostMeaning; corrupt: boolean };

/** An Allow or Deny list, sorted so that matching a client does not scan it. */
export interface HostIndex<Term extends Hosts = Hosts> {
  everyone: Term | undefined;
  /** Interfaces are here too, once their networks are known. */
  networks: { network: Network; term: Term }[];
  byMask: Map<bigint, Map<bigint, Term>>;
  /** By interface name; "*" is @LOCAL. */
  interfaces: Map<string, Term>;
  /** Empty unless cupsd looks names up. */
  names: Map<string, Term>;
  corrupt: Term | undefined;
}

type InterfaceFacts = Pick<Server, "interfaces" | "looksUpNames">;

function buildIndex<Term extends Hosts>(server: InterfaceFacts, rules: readonly Term[]): HostIndex<Term> {
  const index: HostIndex<Term> = {
    everyone: undefined,
    networks: [],
    byMask: new Map(),
    interfaces: new Map(),
    names: new Map(),
    corrupt: undefined,
  };
  const addNetwork = (network: Network, term: Term): void => {
    index.networks.push({ network, term });
    const byAddress = getOrInsert(index.byMask, network.mask, () => new Map<bigint, Term>());
    getOrInsert(byAddress, network.address, () => term);
  };
  for (const term of rules) {
    const { pattern } = term;
    if (term.corrupt) index.corrupt ??= term;
    else if (pattern.type === "all") index.everyone ??= term;
    else if (pattern.type === "network") addNetwork(pattern.network, term);
    else if (pattern.type === "name") {
      const possible = /^[\w.-]*\w[\w.-]*$/.test(pattern.name) && asciiLower(pattern.name) !== "localhost";
      if (server.looksUpNames && possible) getOrInsert(index.names, asciiLower(pattern.name), () => term);
    } else if (pattern.type !== "none") {
      const name = pattern.type === "interface" ? pattern.name : "*";
      if (!server.interfaces) getOrInsert(index.interfaces, name, () => term);
      for (const known of server.interfaces ?? []) {
        if (name === "*" ? !known.isLocal : name !== known.name) continue;
        addNetwork(known.network, term);
        // cupsdCheckAuth holds the last 32 bits of any client against an IPv4 interface.
        if (familyOf(known.network) === 4) addNetwork(anyFamilyEndingIn(known.network), term);
      }
    }
  }
  return index;
}

const indexes = (): Map<readonly HostRule[], HostIndex<HostRule>> => new Map();

export function hostIndex(server: Server, rules: readonly HostRule[]): HostIndex<HostRule> {
  return getOrInsert(memoize(server, indexes), rules, () => buildIndex(server, rules));
}

export function matchAddress<Term extends Hosts>(index: HostIndex<Term>, bits: bigint): Term | undefined {
  for (const [mask, byAddress] of index.byMask) {
    const term = byAddress.get(bits & mask);
    if (term) return term;
  }
  return undefined;
}

export function matchInterfaces<Term extends Hosts>(index: HostIndex<Term>, via: readonly string[]): Term | undefined {
  const asLocal = (name: string): Term | undefined => (looksPointToPoint(name) ? undefined : index.interfaces.get("*"));
  return via.map((name) => index.interfaces.get(name) ?? asLocal(name)).find(Boolean);
}

export function matchName<Term extends Hosts>(index: HostIndex<Term>, clientName: string): Term | undefined {
  const name = asciiLower(clientName);
  const domains = [...name.matchAll(/\./g)].map((dot) => name.slice(dot.index));
  return [name, ...domains].map((candidate) => index.names.get(candidate)).find(Boolean);
}

/** cupsdCheckAuth, as far as what is known about the client goes. */
export function matchClient<Term extends Hosts>(
  index: HostIndex<Term>,
  { address, via, name }: Client,
): Term | undefined {
  return (
    index.everyone ??
    matchAddress(index, address?.bits ?? 0n) ??
    (via && index.interfaces.size > 0 ? matchInterfaces(index, via) : undefined) ??
    (name && index.names.size > 0 ? matchName(index, name) : undefined)
  );
}

export function indexOfHosts(server: InterfaceFacts, hosts: readonly HostMeaning[]): HostIndex {
  const rules = hosts.map((pattern) => ({ pattern, corrupt: false }));
  return buildIndex(server, rules);
}
