import type { HostTerm, NameTerm, Terms } from "../../../config/model/model.js";
import { endingIn } from "../../../config/values/address.js";
import { describeHost, type HostPattern, hostKey } from "../../../config/values/host-pattern.js";
import { quoteName } from "../../../config/values/require.js";
import { derive, mapValues, obtain, unique } from "../../../util/collections.js";
import { clip, fold } from "../../../util/words.js";
import { asksForUser, authTypeOf, type Server } from "../../decide/server/server.js";

export interface Field {
  /** Equal for fields that mean the same. */
  key: string;
  shown: string;
}

export const TERM_FIELDS = ["Order", "Allow", "Deny", "AuthType", "Require", "Satisfy", "Encryption"] as const;
export type TermFields = Record<(typeof TERM_FIELDS)[number], Field>;

export function plainField(text: string): Field {
  return { key: text, shown: text };
}

const CORRUPT = " (corrupted)";

/** A dotted mask covers only the last 32 bits, so IPv6 clients can match it too. */
function shownHost(pattern: HostPattern): string {
  const dotted = pattern.type === "network" && pattern.network.mask === endingIn(pattern.network).mask;
  return dotted ? `${describeHost(pattern)} (and IPv6 addresses that end so)` : clip(describeHost(pattern));
}

function hostsKey(list: readonly HostTerm[]): string {
  const kept = list.filter(({ pattern }) => pattern.type !== "none");
  return unique(kept.map(({ pattern, corrupt }) => (corrupt ? "corrupt" : hostKey(pattern))))
    .sort()
    .join("\n");
}

function shownHosts(list: readonly HostTerm[]): string {
  const kept = list.filter(({ pattern }) => pattern.type !== "none");
  return unique(kept.map(({ pattern, corrupt }) => shownHost(pattern) + (corrupt ? CORRUPT : ""))).join(" ") || "none";
}

function nameKey({ name, corrupt }: NameTerm, level: Terms["level"]): string {
  if (corrupt) return "";
  if (fold(name) === "@system") return "system";
  if (level === "group") return `group ${name}`;
  if (fold(name) === "@owner") return "owner";
  return name.startsWith("@") ? `group ${name.slice(1)}` : `user ${name}`;
}

function requireKey(server: Server, terms: Terms): string {
  if (!asksForUser(terms, authTypeOf(server, terms))) return "nothing";
  if (terms.names.length === 0) return terms.level === "user" ? "valid-user" : "group";
  return unique(terms.names.map((term) => nameKey(term, terms.level)))
    .sort()
    .join("\n");
}

function shownNames({ level, names }: Terms): string {
  return `${level} ${unique(names.map(({ name, corrupt }) => clip(quoteName(name)) + (corrupt ? CORRUPT : ""))).join(" ")}`;
}

/** Defaults are spelt out. Having no terms is like admitting only this machine. */
function keysOf(server: Server, terms: Terms | undefined): Record<keyof TermFields, string> {
  return {
    Order: terms?.order ?? "allow,deny",
    Allow: hostsKey(terms?.allow ?? []),
    Deny: hostsKey(terms?.deny ?? []),
    AuthType: terms ? authTypeOf(server, terms) : "None",
    Require: terms ? requireKey(server, terms) : "nothing",
    Satisfy: terms?.satisfy ?? "all",
    Encryption: terms?.encryptionRequired ? "Required" : "IfRequested",
  };
}

export function fieldsOf(server: Server, terms: Terms | undefined): TermFields {
  const fields = mapValues(keysOf(server, terms), plainField);
  fields.Allow.shown = shownHosts(terms?.allow ?? []);
  fields.Deny.shown = shownHosts(terms?.deny ?? []);
  if (terms?.names.length && fields.Require.key !== "nothing") fields.Require.shown = shownNames(terms);
  return fields;
}

const knownKeys = (): Map<Terms | undefined, string> => new Map();

/** Equal for terms all of whose fields mean the same. */
export function keyOfTerms(server: Server, terms: Terms | undefined): string {
  return obtain(derive(server, knownKeys), terms, () => Object.values(keysOf(server, terms)).join("\0"));
}
