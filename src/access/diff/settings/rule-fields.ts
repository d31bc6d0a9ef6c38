import type { AccessRules, HostRule, NameRule } from "../../../config/model/model.js";
import { anyFamilyEndingIn } from "../../../config/values/address.js";
import { describeHost, type HostPattern, hostKey } from "../../../config/values/host-pattern.js";
import { quoteName } from "../../../config/values/require.js";
import { getOrInsert, mapValues, memoize, unique } from "../../../util/collections.js";
import { truncate } from "../../../util/escape.js";
import { asciiLower } from "../../../util/words.js";
import { asksForUser, authTypeOf, type Server } from "../../decide/server/server.js";

export interface Field {
  /** Equal for fields that mean the same. */
  key: string;
  shown: string;
}

export const RULE_FIELDS = ["Order", "Allow", "Deny", "AuthType", "Require", "Satisfy", "Encryption"] as const;
export type RuleFields = Record<(typeof RULE_FIELDS)[number], Field>;

export function plainField(text: string): Field {
  return { key: text, shown: text };
}

const CORRUPT = " (corrupted)";

/** A dotted mask covers only the last 32 bits, so IPv6 clients can match it too. */
function shownHost(pattern: HostPattern): string {
  const dotted = pattern.type === "network" && pattern.network.mask === anyFamilyEndingIn(pattern.network).mask;
  return dotted ? `${describeHost(pattern)} (and IPv6 addresses that end so)` : truncate(describeHost(pattern));
}

function hostsKey(list: readonly HostRule[]): string {
  const kept = list.filter(({ pattern }) => pattern.type !== "none");
  return unique(kept.map(({ pattern, corrupt }) => (corrupt ? "corrupt" : hostKey(pattern))))
    .sort()
    .join("\n");
}

function shownHosts(list: readonly HostRule[]): string {
  const kept = list.filter(({ pattern }) => pattern.type !== "none");
  return unique(kept.map(({ pattern, corrupt }) => shownHost(pattern) + (corrupt ? CORRUPT : ""))).join(" ") || "none";
}

function nameKey({ name, corrupt }: NameRule, level: AccessRules["level"]): string {
  if (corrupt) return "";
  if (asciiLower(name) === "@system") return "system";
  if (level === "group") return `group ${name}`;
  if (asciiLower(name) === "@owner") return "owner";
  return name.startsWith("@") ? `group ${name.slice(1)}` : `user ${name}`;
}

function requireKey(server: Server, rules: AccessRules): string {
  if (!asksForUser(rules, authTypeOf(server, rules))) return "nothing";
  if (rules.names.length === 0) return rules.level === "user" ? "valid-user" : "group";
  return unique(rules.names.map((term) => nameKey(term, rules.level)))
    .sort()
    .join("\n");
}

function shownNames({ level, names }: AccessRules): string {
  return `${level} ${unique(names.map(({ name, corrupt }) => truncate(quoteName(name)) + (corrupt ? CORRUPT : ""))).join(" ")}`;
}

/** Defaults are spelt out. Having no terms is like admitting only this machine. */
function keysOf(server: Server, rules: AccessRules | undefined): Record<keyof RuleFields, string> {
  return {
    Order: rules?.order ?? "allow,deny",
    Allow: hostsKey(rules?.allow ?? []),
    Deny: hostsKey(rules?.deny ?? []),
    AuthType: rules ? authTypeOf(server, rules) : "None",
    Require: rules ? requireKey(server, rules) : "nothing",
    Satisfy: rules?.satisfy ?? "all",
    Encryption: rules?.encryptionRequired ? "Required" : "IfRequested",
  };
}

export function fieldsOf(server: Server, rules: AccessRules | undefined): RuleFields {
  const fields = mapValues(keysOf(server, rules), plainField);
  fields.Allow.shown = shownHosts(rules?.allow ?? []);
  fields.Deny.shown = shownHosts(rules?.deny ?? []);
  if (rules?.names.length && fields.Require.key !== "nothing") fields.Require.shown = shownNames(rules);
  return fields;
}

const knownKeys = (): Map<AccessRules | undefined, string> => new Map();

/** Equal for terms all of whose fields mean the same. */
export function accessRulesKey(server: Server, rules: AccessRules | undefined): string {
  return getOrInsert(memoize(server, knownKeys), rules, () => Object.values(keysOf(server, rules)).join("\0"));
}
