import type { HostRule } from "../model/model.js";
import { derive, obtain } from "../text/collections.js";
import { fold } from "../text/words.js";
import { endingIn, familyOf, type Network } from "../values/address.js";
import type { Client } from "./request.js";
import type { Server } from "./server.js";

/** An Allow or Deny list, sorted so that matching a client does not scan it. */
export interface HostIndex {
  everyone: HostRule | undefined;
  /** Interfaces are here too, once their networks are known. */
  networks: { network: Network; rule: HostRule }[];
  byMask: Map<bigint, Map<bigint, HostRule>>;
  /** By interface name; "*" is @LOCAL. */
  interfaces: Map<string, HostRule>;
  /** Empty unless cupsd looks names up. */
  names: Map<string, HostRule>;
  corrupt: HostRule | undefined;
}

function buildIndex(server: Server, rules: readonly HostRule[]): HostIndex {
  const index: HostIndex = {
    everyone: undefined,
    networks: [],
    byMask: new Map(),
    interfaces: new Map(),
    names: new Map(),
    corrupt: undefined,
  };
  const addNetwork = (network: Network, rule: HostRule): void => {
    index.networks.push({ network, rule });
    obtain(
      obtain(index.byMask, network.mask, () => new Map<bigint, HostRule>()),
      network.address,
      () => rule,
    );
  };
  for (const rule of rules) {
    const { pattern } = rule;
    if (rule.corrupt) index.corrupt ??= rule;
    else if (pattern.type === "all") index.everyone ??= rule;
    else if (pattern.type === "network") addNetwork(pattern.network, rule);
    else if (pattern.type === "name") {
      const possible = /^[\w.-]*\w[\w.-]*$/.test(pattern.name) && fold(pattern.name) !== "localhost";
      if (server.looksUpNames && possible) obtain(index.names, fold(pattern.name), () => rule);
    } else if (pattern.type !== "none") {
      const name = pattern.type === "interface" ? pattern.name : "*";
      if (!server.interfaces) obtain(index.interfaces, name, () => rule);
      for (const known of server.interfaces ?? []) {
        if (name !== "*" && name !== known.name) continue;
        addNetwork(known.network, rule);
        // cupsdCheckAuth holds the last 32 bits of any client against an IPv4 interface.
        if (familyOf(known.network) === 4) addNetwork(endingIn(known.network), rule);
      }
    }
  }
  return index;
}

const indexes = (): Map<readonly HostRule[], HostIndex> => new Map();

export function hostIndex(server: Server, rules: readonly HostRule[]): HostIndex {
  return obtain(derive(server, indexes), rules, () => buildIndex(server, rules));
}

export function matchAddress(index: HostIndex, bits: bigint): HostRule | undefined {
  for (const [mask, byAddress] of index.byMask) {
    const rule = byAddress.get(bits & mask);
    if (rule) return rule;
  }
  return undefined;
}

export function matchInterfaces(index: HostIndex, via: readonly string[]): HostRule | undefined {
  return via.map((name) => index.interfaces.get(name) ?? index.interfaces.get("*")).find(Boolean);
}

export function matchName(index: HostIndex, clientName: string): HostRule | undefined {
  const name = fold(clientName);
  const domains = [...name.matchAll(/\./g)].map((dot) => name.slice(dot.index));
  return [name, ...domains].map((candidate) => index.names.get(candidate)).find(Boolean);
}

/** cupsdCheckAuth, as far as what is known about the client goes. */
export function matchClient(index: HostIndex, { address, via, name }: Client): HostRule | undefined {
  return (
    index.everyone ??
    matchAddress(index, address?.bits ?? 0n) ??
    (via && index.interfaces.size > 0 ? matchInterfaces(index, via) : undefined) ??
    (name && index.names.size > 0 ? matchName(index, name) : undefined)
  );
}
