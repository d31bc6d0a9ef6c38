// The addresses and ports of the server that a comparison connects to. If `Port 631` becomes `Listen 192.0.2.1:631`,
// a client keeps its access at 192.0.2.1 and loses it at every other address, so both have to be tried.

import { isNetworkListener } from "../../../config/model/settings/binding.js";
import { type Address, familyOf, formatAddress } from "../../../config/values/address.js";
import { getOrInsert, uniqueBy } from "../../../util/collections.js";
import type { Client, ConnectionTarget } from "../../decide/request/request.js";
import { addressesOnClientNetwork, listenerFor } from "../../decide/server/listeners.js";
import type { Server } from "../../decide/server/server.js";
import { OLD, type Pair } from "../pair.js";

/** An address and a port that stand for all those that the listeners treat alike. One that is missing can be any. */
export interface DestinationClass extends ConnectionTarget {
  /** Set if `to` is a placeholder for the addresses that no Listen names. */
  isUnlisted?: true;
}

const ANY_DESTINATION: DestinationClass = {};

/** 203.0.113.1 and 2001:db8::1, from the ranges that are reserved for documentation. */
const PLACEHOLDER_BITS = { 4: 0xcb007101n, 6: (0x20010db8n << 96n) + 1n };

function unlistedAddress(servers: Pair<Server>, family: 4 | 6): DestinationClass {
  const listed = new Set(servers.flatMap(({ model }) => model.listeners.map(({ host }) => host)));
  const address: Address = { family, bits: PLACEHOLDER_BITS[family] };
  while (listed.has(formatAddress(address))) address.bits++;
  return { to: formatAddress(address), isUnlisted: true };
}

/** The server's addresses of one family. If some are unknown, a placeholder stands for those. */
function serverAddresses(servers: Pair<Server>, family: 4 | 6): DestinationClass[] {
  const interfaces = servers[OLD].interfaces?.filter(({ network }) => familyOf(network) === family) ?? [];
  const known = interfaces.flatMap(({ address }) => (address ? [{ to: address }] : []));
  const areAllKnown = interfaces.length > 0 && known.length === interfaces.length;
  return areAllKnown ? known : [...known, unlistedAddress(servers, family)];
}

/** Each address and port at which either server has an open listener of a family. */
function listenedDestinations(servers: Pair<Server>, family: 4 | 6): DestinationClass[] {
  const allAddresses = serverAddresses(servers, family);
  const sockets = servers
    .flatMap(({ binding }) => binding.open)
    .filter((socket) => isNetworkListener(socket) && (socket.family ?? family) === family);
  return sockets.flatMap(({ scope, host, port }) => {
    const addresses = scope === "everywhere" ? allAddresses : [{ to: host }];
    if (typeof port !== "number" || port === 0) return addresses;
    // The less specific come first, since the first of each class is the one that is reported.
    return [{ port }, ...addresses, ...addresses.map((address) => ({ ...address, port }))];
  });
}

function destinationClasses(servers: Pair<Server>, client: Client, family: 4 | 6): DestinationClass[] {
  // For each server, without and with TLS: does a listener accept the connection?
  const acceptance = (destination: DestinationClass): boolean[] =>
    servers.flatMap((server) =>
      [false, true].map((tls) => listenerFor(server, client, tls, destination) !== undefined),
    );
  const reachable = listenedDestinations(servers, family).filter((destination) =>
    acceptance(destination).includes(true),
  );
  return uniqueBy([ANY_DESTINATION, ...reachable], (destination) => acceptance(destination).join());
}

/** Returns a cached function that lists the destinations to try for a client. */
export function createDestinationFinder(servers: Pair<Server>): (client: Client) => DestinationClass[] {
  const cache = new Map<string, DestinationClass[]>();
  return (client) => {
    // This machine can connect to any of its own addresses.
    if (client.local || !client.address) return [ANY_DESTINATION];
    const { family } = client.address;
    const networkKey = `${family} ${addressesOnClientNetwork(servers[OLD], client)}`;
    return getOrInsert(cache, networkKey, () => destinationClasses(servers, client, family));
  };
}
