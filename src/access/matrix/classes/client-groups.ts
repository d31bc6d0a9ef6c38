import { type Address, formatNetwork, type Network, networkKey } from "../../../config/values/address.js";
import type { HostMeaning } from "../../../config/values/host-pattern.js";
import { unique, uniqueBy } from "../../../util/collections.js";
import { ANY_INTERFACE, type Client } from "../../decide/request/request.js";
import type { HostIndex } from "../../decide/server/host-index.js";
import type { Server } from "../../decide/server/server.js";
import { addressClasses } from "./address-classes.js";
import { LOCAL_CLIENTS, listsOf, narrowest, networksOf, unusedName } from "./client-classes.js";
import { type ClientDescription, clientsOfNetwork, ON_THIS_MACHINE } from "./client-description.js";
import { clientLabel } from "./client-text.js";

/** The clients of one row of the access table. */
export interface ClientGroup {
  kind: "this-machine" | "local-network" | "network" | "named" | "rest";
  label: string;
  /** As an Allow line would name them. This machine needs no such line. */
  host?: HostMeaning;
  clients: readonly Client[];
}

/** The Allow and Deny lists of every block. */
export function allLists(server: Server): HostIndex[] {
  const blocks = server.model.sections.flatMap(({ rules }) => rules ?? []);
  return listsOf([undefined, ...blocks].map((rules) => ({ server, rules })));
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

/** This machine, the local network, each network or name that the lists mention, and everybody else. */
export function clientGroups(server: Server, lists: readonly HostIndex[] = allLists(server)): ClientGroup[] {
  const attached = (server.interfaces ?? []).map(
    ({ name, network, isLocal }): DescribedNetwork => ({
      network,
      description: { kind: "attached", name, address: formatNetwork(network), isLocal },
    }),
  );
  const mentioned = networksOf(lists).map((named) => ({
    network: named.network,
    description: clientsOfNetwork(named),
  }));
  const networks = uniqueBy([...attached, ...mentioned], ({ network }) => networkKey(network));
  const classes = addressClasses(networks);
  const ownClass = new Map([...classes].reverse().map((one) => [narrowest(one.within), one]));
  const networkGroups = networks.flatMap((named) => {
    const own = ownClass.get(named);
    const host: HostMeaning = { type: "network", network: named.network };
    return own ? [groupOf("network", named.description, [clientAt(own.example)], host)] : [];
  });

  // Clients that are known by an interface or a name get addresses that no line mentions.
  const unnamed = classes.filter(({ within }) => within.length === 0).map(({ example }) => clientAt(example));
  const unnamedWith = (traits: Partial<Client>): Client[] => unnamed.map((client) => ({ ...client, ...traits }));
  const interfaces = unique(lists.flatMap((list) => [...list.interfaces.keys()])).filter((name) => name !== "*");
  const onLocalNetwork = unnamedWith({ via: [unusedName(ANY_INTERFACE, interfaces)] });
  const localGroup = groupOf("local-network", { kind: "interface", name: "*" }, onLocalNetwork, { type: "local" });
  const interfaceGroups = interfaces.map((name) =>
    groupOf("named", { kind: "interface", name }, unnamedWith({ via: [name] }), { type: "interface", name }),
  );
  const nameGroups = unique(lists.flatMap((list) => [...list.names.keys()])).map((name) => {
    const clients = unnamedWith({ name: name.replace(/^\./, "host.") });
    return groupOf("named", { kind: "name", name }, clients, { type: "name", name });
  });
  return [
    groupOf("this-machine", ON_THIS_MACHINE, LOCAL_CLIENTS),
    ...(server.interfaces ? [] : [localGroup]),
    ...interfaceGroups,
    ...networkGroups,
    ...nameGroups,
    groupOf("rest", { kind: "others" }, unnamed, { type: "all" }),
  ];
}
