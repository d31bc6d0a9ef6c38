// Finds the listener that would take a client's connection.

import type { ListenerSocket } from "../../../config/model/model.js";
import { isInNetwork } from "../../../config/values/address.js";
import { append, memoize } from "../../../util/collections.js";
import type { Client, ConnectionTarget } from "../request/request.js";
import type { Server } from "./server.js";

// The index has each TCP socket twice: under its address, and under its scope and family.
const UNIX_SOCKET_KEY = "socket";

/** `family` is null for a Listen with a host name, which may resolve to either. */
function scopeKey(scope: ListenerSocket["scope"], family: ListenerSocket["family"]): string {
  return `${scope} ${family}`;
}

function indexSockets({ binding }: Server): Map<string, ListenerSocket[]> {
  const index = new Map<string, ListenerSocket[]>();
  for (const socket of binding.open) {
    const { scope, family, host } = socket;
    const keys = scope === "socket" ? [UNIX_SOCKET_KEY] : [host, scopeKey(scope, family)];
    for (const key of keys) append(index, key, socket);
  }
  return index;
}

/** The server's addresses on the client's own network. Undefined if the interfaces do not give them. */
export function addressesOnClientNetwork({ interfaces }: Server, { address, local }: Client): string[] | undefined {
  if (!interfaces || !address || local) return undefined;
  const onClientNetwork = interfaces.filter(({ network }) => isInNetwork(address, network));
  const addresses = onClientNetwork.flatMap((known) => known.address ?? []);
  const areAllKnown = addresses.length === onClientNetwork.length;
  return addresses.length > 0 && areAllKnown ? addresses : undefined;
}

/** The index keys of the sockets that a client can reach. Without `to`, it uses the address on its own network, or any. */
function reachableKeys(server: Server, client: Client, to: string | undefined): string[] {
  if (!client.address) return [UNIX_SOCKET_KEY];
  const { family } = client.address;
  const wildcard = scopeKey("everywhere", family);
  if (to !== undefined) return [wildcard, to];
  if (client.local) return [wildcard, scopeKey("loopback", family)];
  const byAddress = addressesOnClientNetwork(server, client) ?? [scopeKey("network", family)];
  return [wildcard, ...byAddress, scopeKey("network", null)];
}

/** The socket that takes the client's connection, if any. A client without `tls` cannot use an SSLListen or SSLPort. */
export function listenerFor(
  server: Server,
  client: Client,
  tls: boolean,
  { to, port }: ConnectionTarget = {},
): ListenerSocket | undefined {
  const index = memoize(server, indexSockets);
  const isOnPort = (socket: ListenerSocket): boolean => port === undefined || !client.address || socket.port === port;
  for (const key of reachableKeys(server, client, to)) {
    const socket = index.get(key)?.find((candidate) => (tls || !candidate.tls) && isOnPort(candidate));
    if (socket) return socket;
  }
  return undefined;
}

/** For a client with no listener on its own network: one on another, which Linux lets it reach if it has a route. */
export function listenerOnOtherNetwork(server: Server, client: Client, port?: number): ListenerSocket | undefined {
  if (!addressesOnClientNetwork(server, client)) return undefined;
  const isOnPort = (socket: ListenerSocket): boolean => port === undefined || socket.port === port;
  return server.binding.open.find(
    (socket) => socket.scope === "network" && socket.family === client.address?.family && isOnPort(socket),
  );
}
