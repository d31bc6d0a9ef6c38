// Groups clients as an administrator names them, for the rows of the access table. Unlike client classes, groups are
// never merged or combined: each network, interface and host name of the file gets its own.

import { type Address, formatNetwork, type Network, networkKey } from "../../../config/values/address.js";
import type { HostMeaning } from "../../../config/values/host-pattern.js";
import { groupBy, unique, uniqueBy } from "../../../util/collections.js";
import { type Client, EXAMPLE_INTERFACE } from "../../decide/request/request.js";
import type { HostIndex } from "../../decide/server/host-index.js";
import type { Server } from "../../decide/server/server.js";
import { type AddressClass, addressClasses, narrowestNetwork } from "./address-classes.js";
import { hostListsOf, LOCAL_CLIENTS, networksOf, unusedName } from "./client-classes.js";
import { type ClientDescription, clientsOfNetwork, ON_THIS_MACHINE } from "./client-description.js";
import { clientLabel } from "./client-text.js";

/** The clients of one row of the access table. */
export interface ClientGroup {
  kind: "this-machine" | "local-network" | "network" | "named" | "rest";
  label: string;
  /** The group as an Allow line would name it. Undefined for this machine, which needs no such line. */
  host?: HostMeaning;
  /** Example clients: one for each address family or local connection that the group has. */
  clients: readonly Client[];
}

/** The Allow and Deny lists of every block, and the list that applies to a path with no Location. */
export function allHostLists(server: Server): HostIndex[] {
  const blocks = server.model.sections.flatMap(({ rules }) => rules ?? []);
  return hostListsOf([undefined, ...blocks].map((rules) => ({ server, rules })));
}

interface DescribedNetwork {
  network: Network;
  description: ClientDescription;
}

function groupOf(
  kind: ClientGroup["kind"],
  description: ClientDescription,
  clients: readonly Client[],
  host?: HostMeaning,
): ClientGroup {
  return { kind, label: clientLabel(description, "row"), host, clients };
}

function clientAt(address: Address): Client {
  return { address, local: false, via: [], name: "" };
}

/** The networks of the server's interfaces, if those are known, and then the other networks that the lists name. */
function describedNetworks(server: Server, lists: readonly HostIndex[]): DescribedNetwork[] {
  const attached = (server.interfaces ?? []).map(
    ({ name, network, isLocal }): DescribedNetwork => ({
      network,
      description: { kind: "attached", name, address: formatNetwork(network), isLocal },
    }),
  );
  const listed = networksOf(lists).map((named) => ({ network: named.network, description: clientsOfNetwork(named) }));
  return uniqueBy([...attached, ...listed], ({ network }) => networkKey(network));
}

/** A network's example lies in no narrower network. A network that narrower ones cover completely gets no group. */
function groupsOfNetworks(
  networks: readonly DescribedNetwork[],
  classes: readonly AddressClass<DescribedNetwork>[],
): ClientGroup[] {
  const classesByNetwork = groupBy(classes, ({ within }) => narrowestNetwork(within));
  return networks.flatMap((described) => {
    const example = classesByNetwork.get(described)?.[0].example;
    const host: HostMeaning = { type: "network", network: described.network };
    return example ? [groupOf("network", described.description, [clientAt(example)], host)] : [];
  });
}

/** This machine, the local network, each interface, network or name that the lists mention, and everybody else. */
export function clientGroups(server: Server, lists: readonly HostIndex[] = allHostLists(server)): ClientGroup[] {
  const networks = describedNetworks(server, lists);
  const classes = addressClasses(networks);

  // Clients that are known by an interface or a name get addresses that no line mentions.
  const unlisted = classes.filter(({ within }) => within.length === 0).map(({ example }) => clientAt(example));
  const unlistedWith = (fields: Partial<Client>): Client[] => unlisted.map((client) => ({ ...client, ...fields }));
  const interfaces = unique(lists.flatMap((list) => [...list.interfaces.keys()])).filter((name) => name !== "*");
  const onLocalNetwork = unlistedWith({ via: [unusedName(EXAMPLE_INTERFACE, interfaces)] });
  const localGroup = groupOf("local-network", { kind: "interface", name: "*" }, onLocalNetwork, { type: "local" });
  const interfaceGroups = interfaces.map((name) =>
    groupOf("named", { kind: "interface", name }, unlistedWith({ via: [name] }), { type: "interface", name }),
  );
  const nameGroups = unique(lists.flatMap((list) => [...list.names.keys()])).map((name) => {
    const exampleHost = name.startsWith(".") ? `host${name}` : name;
    return groupOf("named", { kind: "name", name }, unlistedWith({ name: exampleHost }), { type: "name", name });
  });
  return [
    groupOf("this-machine", ON_THIS_MACHINE, LOCAL_CLIENTS),
    // Where the interfaces are known, the local network is among the networks.
    ...(server.interfaces ? [] : [localGroup]),
    ...interfaceGroups,
    ...groupsOfNetworks(networks, classes),
    ...nameGroups,
    groupOf("rest", { kind: "others" }, unlisted, { type: "all" }),
  ];
}
