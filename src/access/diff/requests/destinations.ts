import { isNetworkListener } from "../../../config/model/settings/binding.js";
import { type Address, familyOf, formatAddress } from "../../../config/values/address.js";
import { getOrInsert, uniqueBy } from "../../../util/collections.js";
import type { Client, Destination } from "../../decide/request/request.js";
import { addressesFacing, listenerFor } from "../../decide/server/listeners.js";
import type { Server } from "../../decide/server/server.js";
import type { Pair } from "../pair.js";

/** An address and port of the server that a network client may connect to. With neither, any will do. */
export interface NamedDestination extends Destination {
  /** Set where `to` is made up, and stands for the addresses that no Listen names. */
  isUnlisted?: true;
}

const ANY_DESTINATION: NamedDestination = {};

/** The server's addresses of one family. Where they are not all known, one that no listener names stands for the rest. */
function addressesOf(servers: Pair<Server>, family: 4 | 6): NamedDestination[] {
  const own = servers[0].interfaces?.filter(({ network }) => familyOf(network) === family) ?? [];
  const known = own.flatMap(({ address }) => (address ? [{ to: address }] : []));
  if (own.length > 0 && known.length === own.length) return known;
  const named = new Set(servers.flatMap(({ model }) => model.listeners.map(({ host }) => host)));
  const other: Address = { family, bits: family === 4 ? 0xcb007101n : (0x20010db8n << 96n) + 1n };
  while (named.has(formatAddress(other))) other.bits++;
  return [...known, { to: formatAddress(other), isUnlisted: true }];
}

function statesAt(servers: Pair<Server>, client: Client, destination: NamedDestination): string {
  return servers
    .map((server) => [false, true].map((tls) => listenerFor(server, client, tls, destination) !== undefined))
    .join();
}

function destinationsOfFamily(servers: Pair<Server>, client: Client, family: 4 | 6): NamedDestination[] {
  const addresses = addressesOf(servers, family);
  const sockets = servers
    .flatMap(({ binding }) => binding.open)
    .filter((one) => isNetworkListener(one) && (one.family ?? family) === family);
  const destinations = sockets.flatMap(({ scope, host, port }) => {
    const places = scope === "everywhere" ? addresses : [{ to: host }];
    if (typeof port !== "number" || port === 0) return places;
    return [{ port }, ...places, ...places.map((place) => ({ ...place, port }))];
  });
  const closed = [false, false, false, false].join();
  return uniqueBy(destinations, (destination) => statesAt(servers, client, destination)).filter(
    (destination) => statesAt(servers, client, destination) !== closed,
  );
}

/** Returns a function that gives a client one destination for each way in which the servers' listeners can meet it. */
export function destinationClasses(servers: Pair<Server>): (client: Client) => NamedDestination[] {
  const known = new Map<string, NamedDestination[]>();
  return (client) => {
    // This machine can connect to any of its own addresses.
    if (client.local || !client.address) return [ANY_DESTINATION];
    const { family } = client.address;
    return getOrInsert(known, `${family} ${addressesFacing(servers[0], client)}`, () =>
      uniqueBy([ANY_DESTINATION, ...destinationsOfFamily(servers, client, family)], (destination) =>
        statesAt(servers, client, destination),
      ),
    );
  };
}
