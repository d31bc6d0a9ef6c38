import { asciiLower, type Word } from "../../util/words.js";
import { formatNetwork, type Network, networkKey } from "./address.js";

export type HostMeaning =
  | { type: "all" | "none" | "local" }
  | { type: "interface" | "name"; name: string }
  | { type: "network"; network: Network };

/** One word of an Allow or Deny line. A name that starts with a dot covers a domain. */
export type HostPattern = HostMeaning & { word: Word; misread: boolean };

/** Comparison key for a pattern. Patterns with one key match the same clients. */
export function hostKey(pattern: HostMeaning): string {
  if (pattern.type === "network") return networkKey(pattern.network);
  if (pattern.type === "name") return `name ${asciiLower(pattern.name)}`;
  return pattern.type === "interface" ? `interface ${pattern.name}` : pattern.type;
}

export function describeHost(pattern: HostMeaning): string {
  if (pattern.type === "network") return formatNetwork(pattern.network);
  if (pattern.type === "name") return pattern.name.startsWith(".") ? `*${pattern.name}` : pattern.name || "*";
  if (pattern.type === "interface") return `@IF(${pattern.name})`;
  return pattern.type === "local" ? "@LOCAL" : pattern.type;
}
