import type { HostTerm, Terms } from "../../../config/model/model.js";
import type { Client } from "../request/request.js";
import { hostIndex, matchClient } from "../server/host-index.js";
import type { Server } from "../server/server.js";
import type { Ask } from "./verdict.js";

export function findHostTerm(
  server: Server,
  terms: readonly HostTerm[],
  client: Client,
  ask: Ask,
): HostTerm | undefined {
  if (terms.length === 0) return undefined;
  const index = hostIndex(server, terms);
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
  terms: Terms,
  client: Client,
  ask: Ask,
): { admitted: boolean; hostTerm?: HostTerm } {
  if (client.local || (server.looksUpNames && client.name === "localhost")) return { admitted: true };
  const open = terms.order === "deny,allow";
  const overriding = findHostTerm(server, open ? terms.allow : terms.deny, client, ask);
  if (overriding) return { admitted: open, hostTerm: overriding };
  const hostTerm = findHostTerm(server, open ? terms.deny : terms.allow, client, ask);
  return { admitted: hostTerm ? !open : open, hostTerm };
}

/** Whether a block's lists admit a client. Undefined where that hangs on something unknown. No terms means no Location. */
export function admits(server: Server, terms: Terms | undefined, client: Client): boolean | undefined {
  if (client.local) return true;
  let isUnknown = false;
  const ask: Ask = () => {
    isUnknown = true;
    return true;
  };
  const admitted = terms
    ? checkAddress(server, terms, client, ask).admitted
    : findHostTerm(server, server.selfTerms, client, ask) !== undefined;
  return isUnknown ? undefined : admitted;
}

/** False where the address alone has a block refuse the client, whatever is unknown. */
export function mayAdmit(server: Server, terms: Terms | undefined, client: Client): boolean {
  return terms?.satisfy === "any" || admits(server, terms, client) !== false;
}
