import type { AccessRules, HostRule } from "../../../config/model/model.js";
import type { Client } from "../request/request.js";
import { hostIndex, matchClient } from "../server/host-index.js";
import type { Server } from "../server/server.js";
import type { AssumeUnknown } from "./verdict.js";

export function findHostRule(
  server: Server,
  rules: readonly HostRule[],
  client: Client,
  ask: AssumeUnknown,
): HostRule | undefined {
  if (rules.length === 0) return undefined;
  const index = hostIndex(server, rules);
  const known = matchClient(index, client);
  if (known) return known;
  const open = [
    ["interfaces", client.via === undefined ? index.interfaces : undefined],
    ["client-name", client.name === undefined ? index.names : undefined],
  ] as const;
  for (const [unknown, candidates] of open) {
    if (candidates?.size && ask(unknown, [...candidates.keys()].sort().join(" "))) return [...candidates.values()][0];
  }
  return index.corrupt && ask("corrupt", `${index.corrupt.entry.statement.node.line}`) ? index.corrupt : undefined;
}

/** The outcome of Order, Allow and Deny for one client. */
export interface AddressVerdict<Rule> {
  admitted: boolean;
  /** The Allow or Deny that settled the matter. Undefined if neither list matches, and Order's default applies. */
  hostTerm?: Rule;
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
  if (inLastList) return { admitted: isAllowLast, hostTerm: inLastList };
  const inFirstList = findMatch(isAllowLast ? deny : allow);
  if (inFirstList) return { admitted: !isAllowLast, hostTerm: inFirstList };
  return { admitted: isAllowLast };
}

/** The address check of one block. This machine passes whatever the lists say. */
export function checkAddress(
  server: Server,
  rules: AccessRules,
  client: Client,
  ask: AssumeUnknown,
): AddressVerdict<HostRule> {
  if (client.local || (server.looksUpNames && client.name === "localhost")) return { admitted: true };
  return applyOrder(rules, (list) => findHostRule(server, list, client, ask));
}

/** Whether a block's lists admit a client. Undefined where that hangs on something unknown. No terms means no Location. */
export function admits(server: Server, rules: AccessRules | undefined, client: Client): boolean | undefined {
  if (client.local) return true;
  let isUnknown = false;
  const ask: AssumeUnknown = () => {
    isUnknown = true;
    return true;
  };
  const admitted = rules
    ? checkAddress(server, rules, client, ask).admitted
    : findHostRule(server, server.serverNameRules, client, ask) !== undefined;
  return isUnknown ? undefined : admitted;
}

/** False where the address alone has a block refuse the client, whatever is unknown. */
export function mayAdmit(server: Server, rules: AccessRules | undefined, client: Client): boolean {
  return rules?.satisfy === "any" || admits(server, rules, client) !== false;
}
