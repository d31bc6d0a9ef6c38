// The Order, Allow and Deny lines of a block, applied to one client.

import type { AccessRules, HostRule } from "../../../config/model/model.js";
import type { Client } from "../request/request.js";
import { hostIndex, matchClient } from "../server/host-index.js";
import type { Server } from "../server/server.js";
import { assumeCorruptMatch } from "./unknowns.js";
import type { AssumeUnknown, UnknownFact } from "./verdict.js";

/** If a list has entries that depend on an unknown fact about the client, assumes once that any of them matches. */
function assumeMatchAmong(
  candidates: ReadonlyMap<string, HostRule>,
  unknown: UnknownFact,
  assume: AssumeUnknown,
): HostRule | undefined {
  if (candidates.size === 0) return undefined;
  const question = [...candidates.keys()].sort().join(" ");
  const [first] = candidates.values();
  return assume(unknown, question) ? first : undefined;
}

/** The entry of an Allow or Deny list that matches the client. Known facts come first, and then assumptions. */
export function findHostRule(
  server: Server,
  list: readonly HostRule[],
  client: Client,
  assume: AssumeUnknown,
): HostRule | undefined {
  if (list.length === 0) return undefined;
  const index = hostIndex(server, list);
  let match = matchClient(index, client);
  if (client.via === undefined) match ??= assumeMatchAmong(index.interfaces, "interfaces", assume);
  if (client.name === undefined) match ??= assumeMatchAmong(index.names, "client-name", assume);
  return match ?? assumeCorruptMatch(index.corrupt, assume);
}

/** The outcome of Order, Allow and Deny for one client. */
export interface AddressVerdict<Rule> {
  admitted: boolean;
  /** The Allow or Deny that settled the matter. Undefined if neither list matches, and Order's default applies. */
  hostRule?: Rule;
}

/**
 * cupsdCheckAccess: the list that Order names last has the last word, and is also the default.
 * `findMatch` looks the client up in one list. It is asked about the other list only if the last has no match.
 */
export function applyOrder<List, Rule>(
  { order, allow, deny }: { order: AccessRules["order"]; allow: List; deny: List },
  findMatch: (list: List) => Rule | undefined,
): AddressVerdict<Rule> {
  const isAllowLast = order === "deny,allow";
  const inLastList = findMatch(isAllowLast ? allow : deny);
  if (inLastList) return { admitted: isAllowLast, hostRule: inLastList };
  const inFirstList = findMatch(isAllowLast ? deny : allow);
  if (inFirstList) return { admitted: !isAllowLast, hostRule: inFirstList };
  return { admitted: isAllowLast };
}

/** The address check of one block. This machine passes whatever the lists say. */
export function checkAddress(
  server: Server,
  rules: AccessRules,
  client: Client,
  assume: AssumeUnknown,
): AddressVerdict<HostRule> {
  if (client.local || (server.looksUpNames && client.name === "localhost")) return { admitted: true };
  return applyOrder(rules, (list) => findHostRule(server, list, client, assume));
}

/**
 * True if a block's Order, Allow and Deny admit the client, and undefined if that depends on an unknown fact.
 * `rules` is undefined for a path that no Location covers.
 */
export function admits(server: Server, rules: AccessRules | undefined, client: Client): boolean | undefined {
  if (client.local) return true;
  let dependsOnUnknown = false;
  const noteUnknown: AssumeUnknown = () => {
    dependsOnUnknown = true;
    return true;
  };
  const admitted = rules
    ? checkAddress(server, rules, client, noteUnknown).admitted
    : findHostRule(server, server.serverNameRules, client, noteUnknown) !== undefined;
  return dependsOnUnknown ? undefined : admitted;
}

/** False only if the block is certain to deny the client because of its address. */
export function mayAdmit(server: Server, rules: AccessRules | undefined, client: Client): boolean {
  return rules?.satisfy === "any" || admits(server, rules, client) !== false;
}
