// Turns classes of clients into descriptions: data that says whom a sentence is about. client-text.ts words them.
// A class that is made of two networks, for example, gives two descriptions of the kind "network".

import {
  anyFamilyEndingIn,
  familyOf,
  formatNetwork,
  type Network,
  networkKey,
} from "../../../config/values/address.js";
import { describeHost, type HostMeaning } from "../../../config/values/host-pattern.js";
import { type NonEmpty, unique, uniqueBy } from "../../../util/collections.js";
import { type ClientClass, conditionCount, type NamedNetwork } from "./client-classes.js";

type Family = 4 | 6;

export interface NetworkDescription {
  kind: "network";
  /** As an Allow line would spell it. */
  address: string;
  isSingleAddress: boolean;
  /** ipv6-ending: the IPv6 clients that cupsd takes for members of an interface's IPv4 network. */
  source: "written" | "interface" | "ipv6-ending";
}

export type ClientDescription =
  | { kind: "this-machine" }
  | { kind: "loopback"; family: Family }
  | { kind: "socket" }
  /** Every network client, or every one of a family. */
  | { kind: "everyone"; family?: Family }
  /** The network clients that no line names. */
  | { kind: "others"; family?: Family }
  | NetworkDescription
  /** The clients on an interface's networks. The name "*" is @LOCAL. */
  | { kind: "interface"; name: string }
  /** One known network of an interface. */
  | { kind: "attached"; name: string; address: string; isLocal: boolean }
  /** A host name, or a domain with a leading dot. */
  | { kind: "name"; name: string }
  /** A word of an Allow line, shown as it is. */
  | { kind: "word"; word: string }
  /** The clients that meet every one of the parts. */
  | { kind: "intersection"; parts: NonEmpty<ClientDescription> }
  /** The clients that get as far as a check that does not depend on their address. */
  | { kind: "reaching"; check: "host" | "web-interface" | "job-privacy" | "subscription-privacy" };

export const EVERYONE: ClientDescription = { kind: "everyone" };

export const ON_THIS_MACHINE: ClientDescription = { kind: "this-machine" };

export function uniqueClients(descriptions: readonly ClientDescription[]): ClientDescription[] {
  return uniqueBy(descriptions, (description) => JSON.stringify(description));
}

function isSingleAddress(network: Network): boolean {
  const addressBits = familyOf(network) === 4 ? 32 : 128;
  return BigInt.asUintN(addressBits, ~network.mask) === 0n;
}

function sourceOf(named: NamedNetwork): NetworkDescription["source"] {
  const { network } = named;
  if (named.hostRule.pattern.type === "network") return "written";
  return network.mask === anyFamilyEndingIn(network).mask ? "ipv6-ending" : "interface";
}

export function clientsOfNetwork(named: NamedNetwork): ClientDescription {
  const { network } = named;
  return {
    kind: "network",
    address: formatNetwork(network),
    isSingleAddress: isSingleAddress(network),
    source: sourceOf(named),
  };
}

export function clientsOfHost(host: HostMeaning): ClientDescription {
  if (host.type === "all") return EVERYONE;
  return host.type === "local" ? { kind: "interface", name: "*" } : { kind: "word", word: describeHost(host) };
}

function compareAddresses(a: bigint, b: bigint): number {
  return Math.sign(Number(a - b));
}

/** One description for each network or name of a class. A class with several conditions gets one for them all. */
export function clientsOfClass({ client, networks, interfaces, names }: ClientClass): ClientDescription[] {
  if (client.local) return [client.address ? { kind: "loopback", family: client.address.family } : { kind: "socket" }];
  const byAddress = [...networks].sort((a, b) => compareAddresses(a.network.address, b.network.address));
  // A client of the class meets one alternative of each condition.
  const conditions = [
    byAddress.map(clientsOfNetwork),
    ...interfaces.map((name): ClientDescription[] => [{ kind: "interface", name }]),
    names.map((name): ClientDescription => ({ kind: "name", name })),
  ].filter((alternatives) => alternatives.length > 0);
  if (conditions.length === 0) return [{ kind: "others", family: client.address?.family }];
  if (conditions.length === 1) return conditions.flat();
  const parts = conditions.map((alternatives) => alternatives[0]) as NonEmpty<ClientDescription>;
  return [{ kind: "intersection", parts }];
}

/** True for the class of the clients that no Allow or Deny line names. */
function isUnnamed(clients: ClientClass): boolean {
  return clients.specificity === 0;
}

/** Describes the classes that have some problem. If the clients that no line names are among them, that is everyone. */
export function clientsOrEveryone(classes: readonly ClientClass[]): ClientDescription[] {
  return classes.some(isUnnamed) ? [EVERYONE] : uniqueClients(classes.flatMap(clientsOfClass));
}

/** A single description of a class, for a sentence that needs only an example. */
export function exampleClientsOf({ client, networks, interfaces, names }: ClientClass): ClientDescription {
  if (client.local) return ON_THIS_MACHINE;
  if (interfaces[0]) return { kind: "interface", name: interfaces[0] };
  if (networks[0]) return clientsOfNetwork(networks[0]);
  if (names[0]) return { kind: "name", name: names[0] };
  return client.address?.family === 6 ? { kind: "everyone", family: 6 } : EVERYONE;
}

function conditionKeys({ networks, interfaces, names }: ClientClass): string[] {
  return [...networks.map(({ network }) => networkKey(network)), ...interfaces.map((name) => `@${name}`), ...names];
}

/** Drops each class with several conditions that a class with just one of those conditions includes. */
function withoutImplied(classes: readonly ClientClass[]): ClientClass[] {
  const single = new Set(classes.filter((one) => conditionCount(one) === 1).flatMap(conditionKeys));
  return classes.filter((one) => conditionCount(one) < 2 || !conditionKeys(one).some((key) => single.has(key)));
}

/** How some classes compare with the list of all classes. */
interface Coverage {
  /** The classes that are not among them. */
  missing: ClientClass[];
  /** The address families of which no class is missing. */
  wholeFamilies: Family[];
  /** The classes outside the whole families, by address. */
  rest: ClientClass[];
}

function coverageOf(some: readonly ClientClass[], all: readonly ClientClass[]): Coverage {
  const covered = new Set(some);
  const missing = all.filter((one) => !covered.has(one));
  const hasFamily = (classes: readonly ClientClass[], family: Family): boolean =>
    classes.some(({ client }) => client.address?.family === family);
  const wholeFamilies = ([4, 6] as const).filter((family) => hasFamily(some, family) && !hasFamily(missing, family));
  const outside = unique(some).filter((one) => !wholeFamilies.some((family) => hasFamily([one], family)));
  const addressOf = ({ networks }: ClientClass): bigint => networks[0]?.network.address ?? -1n;
  const rest = withoutImplied(outside).sort((a, b) => compareAddresses(addressOf(a), addressOf(b)));
  return { missing, wholeFamilies, rest };
}

function clientsOfFamily(family: Family): ClientDescription {
  return { kind: "everyone", family };
}

/** Describes some out of all the classes of the network, or of this machine. Whole families come first. */
export function summarizeClasses(some: readonly ClientClass[], all: readonly ClientClass[]): ClientDescription[] {
  const { missing, wholeFamilies, rest } = coverageOf(some, all);
  if (some[0]?.client.local)
    return wholeFamilies.includes(4) ? [ON_THIS_MACHINE] : uniqueClients(some.flatMap(clientsOfClass));
  if (missing.length === 0) return [EVERYONE];
  return [...wholeFamilies.map(clientsOfFamily), ...uniqueClients(rest.flatMap(clientsOfClass))];
}

/** Briefly describes some out of all network classes: the named clients first, then all unnamed ones together. */
export function summarizeClassesBriefly(
  some: readonly ClientClass[],
  all: readonly ClientClass[],
): ClientDescription[] {
  const { missing, wholeFamilies, rest } = coverageOf(some, all);
  if (missing.length === 0) return [EVERYONE];
  const hasAllUnnamed = some.some(isUnnamed) && !missing.some(isUnnamed);
  if (!hasAllUnnamed) return [...rest.flatMap(clientsOfClass), ...wholeFamilies.map(clientsOfFamily)];
  const named = rest.filter((one) => !isUnnamed(one));
  return [...named.flatMap(clientsOfClass), { kind: "others" }];
}
