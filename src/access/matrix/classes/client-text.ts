import { endingIn, formatNetwork, networkKey } from "../../../config/values/address.js";
import { unique } from "../../../util/collections.js";
import { sentenceCase, truncate } from "../../../util/words.js";
import { type ClientClass, conditionsOf, type NamedNetwork } from "./client-classes.js";

/** For the start of a sentence. A user's own word, such as a host's name, keeps its case. */
export function capitalised(text: string): string {
  return text.replace(/^(?:the|this|any|other) /, sentenceCase);
}

export const THIS_MACHINE_LABEL = "this machine";

export function describeNetwork({ network, term }: NamedNetwork): string {
  const text = formatNetwork(network);
  if (term.pattern.type === "network") return text;
  return network.mask === endingIn(network).mask ? `IPv6 addresses that end in ${text}` : `the local network ${text}`;
}

export function describeInterface(name: string): string {
  return name === "*" ? "the local network" : `the network of ${truncate(name)}`;
}

export function describeDomain(name: string): string {
  return truncate(name.replace(/^\./, "*."));
}

/** One label for each network or name that a class is made of. */
export function describeClass(clients: ClientClass): string[] {
  const { client, networks, interfaces, names } = clients;
  if (client.local) return [client.address ? `IPv${client.address.family} loopback` : "the Unix socket"];
  const parts = [
    [...networks].sort((a, b) => Math.sign(Number(a.network.address - b.network.address))).map(describeNetwork),
    ...interfaces.map((name) => [describeInterface(name)]),
    names.map(describeDomain),
  ];
  const [first, ...others] = parts.filter((labels) => labels.length > 0);
  if (!first) return [`other IPv${client.address?.family} addresses`];
  return others.length > 0 ? [[first, ...others].map(([label]) => label).join(" & ")] : first;
}

function conditionKeys({ networks, interfaces, names }: ClientClass): string[] {
  return [...networks.map(({ network }) => networkKey(network)), ...interfaces.map((name) => `@${name}`), ...names];
}

/** Without those that a class with one condition takes in. */
function withoutImplied(classes: readonly ClientClass[]): ClientClass[] {
  const single = new Set(classes.filter((one) => conditionsOf(one) === 1).flatMap(conditionKeys));
  return classes.filter((one) => conditionsOf(one) < 2 || !conditionKeys(one).some((key) => single.has(key)));
}

/** Who is meant by some classes of network clients. `all` are those that there are. */
export interface Reach {
  /** All the addresses of these families. */
  families: (4 | 6)[];
  /** Every client, or else every one that no line names. */
  extent: "all" | "unnamed" | "some";
  rest: ClientClass[];
}

export function reachOf(some: readonly ClientClass[], all: readonly ClientClass[]): Reach {
  const reached = new Set(some);
  const missing = all.filter((one) => !reached.has(one));
  const isOf = (family: 4 | 6) => (one: ClientClass) => one.client.address?.family === family;
  const families = ([4, 6] as const).filter((family) => some.some(isOf(family)) && !missing.some(isOf(family)));
  const isUnnamed = ({ narrowness }: ClientClass): boolean => narrowness === 0;
  const partial = some.some(isUnnamed) && !missing.some(isUnnamed) ? "unnamed" : "some";
  const rest = withoutImplied([...reached].filter((one) => !families.some((family) => isOf(family)(one))));
  const addressOf = ({ networks }: ClientClass): bigint => networks[0]?.network.address ?? -1n;
  rest.sort((a, b) => Math.sign(Number(addressOf(a) - addressOf(b))));
  return { families, extent: missing.length === 0 ? "all" : partial, rest };
}

/** Names some classes, of this machine or of the network, in few words. */
export function describeClasses(some: readonly ClientClass[], all: readonly ClientClass[]): string[] {
  const { families, extent, rest } = reachOf(some, all);
  if (some[0]?.client.local) return families.includes(4) ? [THIS_MACHINE_LABEL] : unique(some.flatMap(describeClass));
  if (extent === "all") return ["any network address"];
  return [...families.map((family) => `any IPv${family} address`), ...unique(rest.flatMap(describeClass))];
}
