import {
  ALL_BITS,
  familyOf,
  formatAddress,
  isInNetwork,
  isLoopback,
  type Network,
  parseAddress,
  parseNetwork,
} from "../../../config/values/address.js";
import type { Endpoint } from "../../../config/values/listener.js";
import { badOption } from "../../../util/error.js";
import { quote } from "../../../util/escape.js";

export interface Interface {
  name: string;
  network: Network;
  /** The server's own address, unless only the network was given. */
  address: string | undefined;
  /** cupsdNetIFUpdate leaves point-to-point links and loopback out of @LOCAL. */
  isLocal: boolean;
}

/** The names that VPNs and dial-up links usually have. */
export function looksPointToPoint(name: string): boolean {
  return /^(?:u?tun|wg|ppp|tailscale)/.test(name);
}

export function readInterface(text: string): Interface {
  const [, name, host = "", prefix, link] = /^([^=]+)=([^/]*)(\/\d+)(?:,(p2p|lan))?$/.exec(text) ?? [];
  const [address, network] = [parseAddress(host), parseNetwork(host + prefix)];
  if (!name || !address || !network) {
    const forms = "eth0=192.0.2.1/24, or vpn0=10.8.0.1/24,p2p for a point-to-point link";
    throw badOption(`An interface is written like ${forms}, not ${quote(text)}.`);
  }
  const pointToPoint = link ? link === "p2p" : looksPointToPoint(name);
  const onlyNetwork = address.bits === network.address && network.mask !== ALL_BITS;
  const own = onlyNetwork ? undefined : formatAddress(address);
  return { name, network, address: own, isLocal: !pointToPoint && !isLoopback(address) };
}

/** Whether a listener's address may be the machine's. Interfaces of one family say nothing about the other. */
export function mayOwn(interfaces: readonly Interface[], { scope, family, host }: Endpoint): boolean {
  const wanted = scope === "network" ? parseAddress(host) : undefined;
  const peers = interfaces.filter(({ network }) => familyOf(network) === family);
  if (!wanted || peers.length === 0) return true;
  return peers.some(({ address, network }) => (address ? address === host : isInNetwork(wanted, network)));
}
