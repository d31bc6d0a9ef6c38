// Sums up the differences of one class of requests as data, with the lines that are responsible in each file.

import type { HttpMethod } from "../../../config/catalog/operations/operations.js";
import type { AccessRules } from "../../../config/model/model.js";
import { entriesFor } from "../../../config/model/settings/effective.js";
import type { Statement } from "../../../config/model/statements.js";
import { getOrInsert, memoize } from "../../../util/collections.js";
import { checkAddress } from "../../decide/checks/address-check.js";
import { decide } from "../../decide/checks/decide.js";
import { userLineOf } from "../../decide/checks/verdict.js";
import { hasWebInterface } from "../../decide/checks/web-form.js";
import { toRequest } from "../../decide/request/request.js";
import { listenerFor } from "../../decide/server/listeners.js";
import { policyFor, type Server } from "../../decide/server/server.js";
import { type ClientClass, LOCAL_CLIENTS } from "../../matrix/classes/client-classes.js";
import { type ClientDescription, clientsAmong } from "../../matrix/classes/client-description.js";
import type { OperationClass } from "../../matrix/core/all-requests.js";
import { matrixOfRequest } from "../../matrix/core/matrices.js";
import type { Pair } from "../pair.js";
import { type AccessChange, type AccessOutcome, ownLines, resultOf } from "./access-change.js";
import type { Comparison, Difference, RequestChange } from "./request-comparison.js";
import { type Sender, senderOf } from "./sender.js";

/** An operation's code, a plain HTTP method, or one of the two things that the web interface does with cupsd.conf. */
export type RequestKind = number | HttpMethod | "read-config" | "save-config";

/** An AccessChange before it is worded. */
export interface ChangeFacts extends Pick<AccessChange, "direction" | "paths" | "example" | "old" | "new"> {
  clients: ClientDescription[];
  sender: Sender;
  requests: RequestKind[];
  isHarmless: boolean;
  /** A change of tasks already reports the same. */
  isReported: boolean;
}

const knownMemberLines = (): Map<ClientClass, Map<AccessRules, Statement[]>> => new Map();

/** The lines that decide on each member of a class. It may have thousands, and many requests meet the same terms. */
function addressLines(server: Server, rules: AccessRules, clients: ClientClass): Statement[] {
  const byTerms = getOrInsert(memoize(server, knownMemberLines), clients, () => new Map<AccessRules, Statement[]>());
  return getOrInsert(byTerms, rules, () =>
    clients.members.flatMap((client) => {
      const { hostTerm } = checkAddress(server, rules, client, () => false);
      const entry = client.local ? undefined : (hostTerm?.entry ?? rules.setBy.order);
      return entry?.statement ?? rules.section.open ?? [];
    }),
  );
}

/** The lines of the stage at which the refusing file refuses. */
function responsibleLines(servers: Pair<Server>, side: 0 | 1, difference: Difference): (Statement | null)[] {
  const { probe, clients, direction } = difference;
  const server = servers[side];
  const { verdict, reachable } = resultOf(servers[direction === "gained" ? 0 : 1], probe);
  if (verdict.special === "no-web-interface" || (probe.action.form && !hasWebInterface(server)))
    return [entriesFor(server.model, "WebInterface").at(-1)?.statement ?? null];
  const lines: (Statement | null)[] = [];
  const stage = Math.max(0, verdict.checks.length - 1);
  const check = decide(server, probe).checks[stage];
  if (verdict.decision !== "allow" && check?.rules) {
    if (check.decision === "unknown") lines.push(check.rules.section.open);
    else if (verdict.checks[stage]?.admitted === false) lines.push(...addressLines(server, check.rules, clients));
    else lines.push(userLineOf(check)?.statement ?? check.rules.section.open);
  } else if (verdict.decision !== "allow" && check?.stage === "policy")
    lines.push(policyFor(server, (check.request ?? probe).action).sections[0]?.open ?? null);
  if (reachable) return lines;
  const listener = listenerFor(server, probe.client, probe.tls, probe);
  const listeners = listener ? [listener] : server.model.listeners;
  return [...lines, ...listeners.map(({ entry }) => entry.statement)];
}

/** A program that was kept to the socket by its file's mode gains by a port, so only a new socket is harmless. */
function isHarmless(before: Server, { direction, probe, who }: Difference): boolean {
  if (direction !== "gained" || probe.client.address) return false;
  const table = matrixOfRequest(before, probe.action);
  return LOCAL_CLIENTS.some((client) => table.rowFor(client).passOf(who));
}

function requestKindsOf({ action, operations }: OperationClass): RequestKind[] {
  if (operations.length > 0) return operations;
  if (action.form === undefined) return [action.method];
  return [action.method === "GET" ? "read-config" : "save-config"];
}

export function factsOf(comparison: Comparison, change: RequestChange, isReported: boolean): ChangeFacts {
  const { servers } = comparison;
  const { action, differences } = change;
  const [first] = differences;
  const { direction, probe } = first;
  const outcomeOn = (side: 0 | 1): AccessOutcome => {
    const { verdict, reachable } = resultOf(servers[side], probe);
    const statements = differences.flatMap((difference) => responsibleLines(servers, side, difference));
    return { decision: verdict.decision, reachable, lines: ownLines(servers[side], statements) };
  };
  const affected = differences.map(({ clients }) => clients);
  const comparable = comparison.clientsFor(action).filter(({ client }) => client.local === probe.client.local);
  return {
    direction,
    clients: clientsAmong(affected, comparable),
    sender: senderOf(first),
    requests: requestKindsOf(change),
    paths: [action.form ?? action.path],
    example: toRequest(probe),
    old: outcomeOn(0),
    new: outcomeOn(1),
    isHarmless: differences.every((difference) => isHarmless(servers[0], difference)),
    isReported,
  };
}
