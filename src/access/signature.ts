import type { HostRule, Rules } from "../model/model.js";
import { unique } from "../text/collections.js";
import { clip, fold } from "../text/words.js";
import { describeHost, hostKey } from "../values/hosts.js";
import { asksForUser, authTypeOf, type Server } from "./server.js";

export interface Field {
  /** Equal for fields that mean the same. */
  key: string;
  shown: string;
}

export const RULE_FIELDS = ["Order", "Allow", "Deny", "AuthType", "Require", "Satisfy", "Encryption"] as const;
export type RuleFields = Record<(typeof RULE_FIELDS)[number], Field>;

function plain(text: string): Field {
  return { key: text, shown: text };
}

function hostsField(list: readonly HostRule[], networks: boolean): Field {
  const kept = list.filter(({ pattern }) => pattern.type !== "none" && (networks || pattern.type !== "network"));
  const key = unique(kept.map(({ pattern, corrupt }) => (corrupt ? "corrupt" : hostKey(pattern))))
    .sort()
    .join("\n");
  return { key, shown: unique(kept.map(({ pattern }) => clip(describeHost(pattern)))).join(" ") || "none" };
}

function requireField(server: Server, rules: Rules): Field {
  if (!asksForUser(rules, authTypeOf(server, rules))) return plain("nothing");
  if (rules.names.length === 0) return plain(rules.level === "user" ? "valid-user" : "group");
  const keys = rules.names.map(({ name, corrupt }) => {
    if (corrupt || fold(name) === "@system") return corrupt ? "" : "system";
    if (rules.level === "group") return `group ${name}`;
    return fold(name) === "@owner" ? "owner" : name.startsWith("@") ? `group ${name.slice(1)}` : `user ${name}`;
  });
  return {
    key: unique(keys).sort().join("\n"),
    shown: `${rules.level} ${unique(rules.names.map(({ name }) => clip(name))).join(" ")}`,
  };
}

/** A block's rules with defaults spelt out. Having no rules is like admitting only this machine. */
export function fieldsOf(server: Server, rules: Rules | undefined, { networks = true } = {}): RuleFields {
  return {
    Order: plain(rules?.order ?? "allow,deny"),
    Allow: hostsField(rules?.allow ?? [], networks),
    Deny: hostsField(rules?.deny ?? [], networks),
    AuthType: plain(rules ? authTypeOf(server, rules) : "None"),
    Require: rules ? requireField(server, rules) : plain("nothing"),
    Satisfy: plain(rules?.satisfy ?? "all"),
    Encryption: plain(rules?.encryptionRequired ? "Required" : "IfRequested"),
  };
}

/** Equal for rules that decide alike on one server. */
export function signatureOf(server: Server, rules: Rules | undefined, options: { networks?: boolean } = {}): string {
  if (!rules) return "";
  return [
    rules.authType === "None",
    rules.level,
    ...Object.values(fieldsOf(server, rules, options)).map(({ key }) => key),
  ].join("\0");
}
