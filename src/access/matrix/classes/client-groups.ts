import { type Address, formatNetwork, networkKey } from "../../../config/values/address.js";
import type { HostMeaning } from "../../../config/values/host-pattern.js";
import { unique, uniqueBy } from "../../../util/collections.js";
import { truncate } from "../../../util/words.js";
import { ANY_INTERFACE, type Client } from "../../decide/request/request.js";
import type { HostIndex } from "../../decide/server/host-index.js";
import type { Server } from "../../decide/server/server.js";
import { addressClasses } from "./address-classes.js";
import { LOCAL_CLIENTS, listsOf, narrowest, networksOf, unusedName } from "./client-classes.js";
import { describeDomain, describeInterface, describeNetwork, THIS_MACHINE_LABEL } from "./client-text.js";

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

/** This machine, the local network, each network or name that the lists mention, and everybody else. */
export function clientGroups(server: Server, lists: readonly HostIndex[] = allLists(server)): ClientGroup[] {
  const attached = (server.interfaces ?? []).map(({ name, network, isLocal }) => ({
    network,
    label: `the ${isLocal ? "local network" : "link"} ${formatNetwork(network)} (${truncate(name)})`,
  }));
  const mentioned = networksOf(lists).map((named) => ({ network: named.network, label: describeNetwork(named) }));
  const networks = uniqueBy([...attached, ...mentioned], ({ network }) => networkKey(network));
  const classes = addressClasses(networks);
  const ownClass = new Map([...classes].reverse().map((one) => [narrowest(one.within), one]));
  const clientAt = (address: Address): Client => ({ address, local: false, via: [], name: "" });
  const unnamed = classes.filter(({ within }) => within.length === 0).map(({ example }) => clientAt(example));
  const elsewhere = (
    kind: ClientGroup["kind"],
    label: string,
    host: HostMeaning,
    more: Partial<Client> = {},
  ): ClientGroup => ({ kind, label, host, clients: unnamed.map((client) => ({ ...client, ...more })) });
  const interfaces = unique(lists.flatMap((list) => [...list.interfaces.keys()])).filter((name) => name !== "*");
  const names = unique(lists.flatMap((list) => [...list.names.keys()]));
  const local = elsewhere(
    "local-network",
    describeInterface("*"),
    { type: "local" },
    { via: [unusedName(ANY_INTERFACE, interfaces)] },
  );
  return [
    { kind: "this-machine", label: THIS_MACHINE_LABEL, clients: LOCAL_CLIENTS },
    ...(server.interfaces ? [] : [local]),
    ...interfaces.map((name) =>
      elsewhere("named", describeInterface(name), { type: "interface", name }, { via: [name] }),
    ),
    ...networks.flatMap((named): ClientGroup[] => {
      const own = ownClass.get(named);
      const host: HostMeaning = { type: "network", network: named.network };
      return own ? [{ kind: "network", label: named.label, host, clients: [clientAt(own.example)] }] : [];
    }),
    ...names.map((name) =>
      elsewhere("named", describeDomain(name), { type: "name", name }, { name: name.replace(/^\./, "host.") }),
    ),
    elsewhere("rest", "anyone else", { type: "all" }),
  ];
}
