// A block's access rules as one comparable value for each directive, with the defaults filled in.

import type { AccessRules, HostRule, NameRule } from "../../../config/model/model.js";
import { anyFamilyEndingIn } from "../../../config/values/address.js";
import { describeHost, type HostPattern, hostKey } from "../../../config/values/host-pattern.js";
import { quoteName } from "../../../config/values/require.js";
import { getOrInsert, mapValues, memoize, unique } from "../../../util/collections.js";
import { truncate } from "../../../util/escape.js";
import { asciiLower } from "../../../util/words.js";
import { authTypeOf, requiresUserName, type Server } from "../../decide/server/server.js";
import { type ComparedValue, plainValue } from "./setting-changes.js";

export const RULE_FIELDS = ["Order", "Allow", "Deny", "AuthType", "Require", "Satisfy", "Encryption"] as const;
export type RuleFields = Record<(typeof RULE_FIELDS)[number], ComparedValue>;

const CORRUPT_SUFFIX = " (corrupted)";

/** The key of Require in a block that does not ask who the user is. */
const REQUIRES_NOTHING = "nothing";

function setKey(items: readonly string[]): string {
  return unique(items).sort().join("\n");
}

/** `Allow none` and `Deny none` match no client, so they mean the same as no line. */
function withoutNone(hosts: readonly HostRule[]): HostRule[] {
  return hosts.filter(({ pattern }) => pattern.type !== "none");
}

function hostsKey(hosts: readonly HostRule[]): string {
  return setKey(withoutNone(hosts).map(({ pattern, corrupt }) => (corrupt ? "corrupt" : hostKey(pattern))));
}

/**
 * A dotted mask such as /255.255.255.0 covers only the last 32 bits of an address, so IPv6 clients can match it too.
 */
function hostText(pattern: HostPattern): string {
  const hasDottedMask = pattern.type === "network" && pattern.network.mask === anyFamilyEndingIn(pattern.network).mask;
  return hasDottedMask ? `${describeHost(pattern)} (and IPv6 addresses that end so)` : truncate(describeHost(pattern));
}

function hostsText(hosts: readonly HostRule[]): string {
  const texts = withoutNone(hosts).map(({ pattern, corrupt }) => hostText(pattern) + (corrupt ? CORRUPT_SUFFIX : ""));
  return unique(texts).join(" ") || "none";
}

/** Key for one name of a Require line. `Require user @staff` and `Require group staff` get the same. */
function nameKey({ name, corrupt }: NameRule, level: AccessRules["level"]): string {
  if (corrupt) return "";
  if (asciiLower(name) === "@system") return "system";
  if (level === "group") return `group ${name}`;
  if (asciiLower(name) === "@owner") return "owner";
  return name.startsWith("@") ? `group ${name.slice(1)}` : `user ${name}`;
}

function requireKey(server: Server, rules: AccessRules): string {
  if (!requiresUserName(rules, authTypeOf(server, rules))) return REQUIRES_NOTHING;
  if (rules.names.length === 0) return rules.level === "user" ? "valid-user" : "group";
  return setKey(rules.names.map((name) => nameKey(name, rules.level)));
}

function requireText({ level, names }: AccessRules): string {
  const texts = names.map(({ name, corrupt }) => truncate(quoteName(name)) + (corrupt ? CORRUPT_SUFFIX : ""));
  return `${level} ${unique(texts).join(" ")}`;
}

/**
 * `rules` is undefined if no block applies. That is compared as an empty `Order allow,deny`: only this machine passes.
 */
function fieldKeys(server: Server, rules: AccessRules | undefined): Record<keyof RuleFields, string> {
  return {
    Order: rules?.order ?? "allow,deny",
    Allow: hostsKey(rules?.allow ?? []),
    Deny: hostsKey(rules?.deny ?? []),
    AuthType: rules ? authTypeOf(server, rules) : "None",
    Require: rules ? requireKey(server, rules) : REQUIRES_NOTHING,
    Satisfy: rules?.satisfy ?? "all",
    Encryption: rules?.encryptionRequired ? "Required" : "IfRequested",
  };
}

export function ruleFields(server: Server, rules: AccessRules | undefined): RuleFields {
  const fields = mapValues(fieldKeys(server, rules), plainValue);
  fields.Allow.text = hostsText(rules?.allow ?? []);
  fields.Deny.text = hostsText(rules?.deny ?? []);
  if (rules?.names.length && fields.Require.key !== REQUIRES_NOTHING) fields.Require.text = requireText(rules);
  return fields;
}

const rulesKeyCache = (): Map<AccessRules | undefined, string> => new Map();

/** Key for all fields at once. Two blocks with the same key mean the same, and need no comparison field by field. */
export function accessRulesKey(server: Server, rules: AccessRules | undefined): string {
  return getOrInsert(memoize(server, rulesKeyCache), rules, () => Object.values(fieldKeys(server, rules)).join("\0"));
}
