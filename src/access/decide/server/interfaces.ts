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

/** True for the interface names that VPNs and dial-up links usually have. */
export function looksPointToPoint(name: string): boolean {
  return /^(?:u?tun|wg|ppp|tailscale)/.test(name);
}

/** NAME=ADDRESS/PREFIX, and optionally ",p2p" or ",lan". */
const INTERFACE_SYNTAX = /^([^=]+)=([^/]*)(\/\d+)(?:,(p2p|lan))?$/;

/** Parses the value of --interface, such as "eth0=192.0.2.1/24". */
export function readInterface(text: string): Interface {
  const [, name, host = "", prefix, linkType] = INTERFACE_SYNTAX.exec(text) ?? [];
  const address = parseAddress(host);
  const network = parseNetwork(host + prefix);
  if (!name || !address || !network) {
    const forms = "eth0=192.0.2.1/24, or vpn0=10.8.0.1/24,p2p for a point-to-point link";
    throw badOption(`An interface is written like ${forms}, not ${quote(text)}.`);
  }
  const isPointToPoint = linkType ? linkType === "p2p" : looksPointToPoint(name);
  const namesOnlyNetwork = address.bits === network.address && network.mask !== ALL_BITS;
  return {
    name,
    network,
    address: namesOnlyNetwork ? undefined : formatAddress(address),
    isLocal: !isPointToPoint && !isLoopback(address),
  };
}

/** False if the interfaces show that the machine lacks a listener's address. IPv4 interfaces say nothing about IPv6. */
export function mayHaveAddress(interfaces: readonly Interface[], { scope, family, host }: Endpoint): boolean {
  const listenAddress = scope === "network" ? parseAddress(host) : undefined;
  const ofFamily = interfaces.filter(({ network }) => familyOf(network) === family);
  if (!listenAddress || ofFamily.length === 0) return true;
  return ofFamily.some(({ address, network }) => (address ? address === host : isInNetwork(listenAddress, network)));
}
