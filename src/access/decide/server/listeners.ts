import type { ListenerSocket } from "../../../config/model/model.js";
import { isInNetwork } from "../../../config/values/address.js";
import { append, memoize } from "../../../util/collections.js";
import type { Client, Destination } from "../request/request.js";
import type { Server } from "./server.js";

/** The names under which a socket is looked up: its own, and that of its kind. */
function namesOf({ scope, family, host }: ListenerSocket): string[] {
  return scope === "socket" ? [scope] : [host, `${scope} ${family}`];
}

function indexSockets({ binding }: Server): Map<string, ListenerSocket[]> {
  const index = new Map<string, ListenerSocket[]>();
  for (const socket of binding.open) {
    for (const name of namesOf(socket)) append(index, name, socket);
  }
  return index;
}

/** The server's addresses on the client's own network, if the interfaces tell. */
export function addressesFacing({ interfaces }: Server, { address, local }: Client): string[] | undefined {
  if (!interfaces || !address || local) return undefined;
  const facing = interfaces.filter(({ network }) => isInNetwork(address, network));
  const addresses = facing.flatMap((one) => one.address ?? []);
  return facing.length > 0 && addresses.length === facing.length ? addresses : undefined;
}

/** With no address given, a client connects to the one on its own network, or else to any. */
function namesReached(server: Server, client: Client, to: string | undefined): string[] {
  if (!client.address) return ["socket"];
  const { family } = client.address;
  const everywhere = family === 4 ? "everywhere 4" : "everywhere 6";
  if (to !== undefined) return [everywhere, to];
  if (client.local) return [everywhere, `loopback ${family}`];
  return [everywhere, ...(addressesFacing(server, client) ?? [`network ${family}`]), "network null"];
}

export function listenerFor(
  server: Server,
  client: Client,
  tls: boolean,
  { to, port }: Destination = {},
): ListenerSocket | undefined {
  const index = memoize(server, indexSockets);
  const isOnPort = (socket: ListenerSocket): boolean => port === undefined || !client.address || socket.port === port;
  for (const name of namesReached(server, client, to)) {
    const socket = index.get(name)?.find((one) => (tls || !one.tls) && isOnPort(one));
    if (socket) return socket;
  }
  return undefined;
}

/** A listener on another network, which Linux lets the client reach if it has a route there. */
export function roundaboutListener(server: Server, client: Client, port?: number): ListenerSocket | undefined {
  if (!addressesFacing(server, client)) return undefined;
  return server.binding.open.find(
    (socket) =>
      socket.scope === "network" && socket.family === client.address?.family && (port ?? socket.port) === socket.port,
  );
}
