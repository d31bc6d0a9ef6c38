import type { HostRule, Rules } from "../model/model.js";
import { hostIndex, matchClient } from "./host-index.js";
import type { Client } from "./request.js";
import type { Server } from "./server.js";
import type { Ask } from "./verdict.js";

export function findHostRule(
  server: Server,
  rules: readonly HostRule[],
  client: Client,
  ask: Ask,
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

/** cupsdCheckAccess: the list that Order names last has the last word. */
export function checkAddress(
  server: Server,
  rules: Rules,
  client: Client,
  ask: Ask,
): { admitted: boolean; hostRule?: HostRule } {
  if (client.local || (server.looksUpNames && client.name === "localhost")) return { admitted: true };
  const open = rules.order === "deny,allow";
  const overriding = findHostRule(server, open ? rules.allow : rules.deny, client, ask);
  if (overriding) return { admitted: open, hostRule: overriding };
  const hostRule = findHostRule(server, open ? rules.deny : rules.allow, client, ask);
  return { admitted: hostRule ? !open : open, hostRule };
}
