// Turns a RequestChange into the data of an AccessChange, and finds the lines that are responsible in each file.

import type { HttpMethod } from "../../../config/catalog/operations/operations.js";
import type { AccessRules } from "../../../config/model/model.js";
import { entriesFor } from "../../../config/model/settings/effective.js";
import type { Statement } from "../../../config/model/statements.js";
import { getOrInsert, memoize } from "../../../util/collections.js";
import { checkAddress } from "../../decide/checks/address-check.js";
import { decide } from "../../decide/checks/decide.js";
import type { Verdict } from "../../decide/checks/verdict.js";
import { responsibleEntryOf } from "../../decide/checks/verdict.js";
import { toAccessRequest } from "../../decide/request/request.js";
import { listenerFor } from "../../decide/server/listeners.js";
import { policyFor, type Server } from "../../decide/server/server.js";
import { type ClientClass, LOCAL_CLIENTS } from "../../matrix/classes/client-classes.js";
import { type ClientDescription, summarizeClasses } from "../../matrix/classes/client-description.js";
import type { OperationClass } from "../../matrix/core/all-requests.js";
import { matrixOfRequest } from "../../matrix/core/matrices.js";
import { refusingSide } from "../direction.js";
import { NEW, OLD, type Pair, type PairSide } from "../pair.js";
import { type AccessChange, type AccessOutcome, isReachable, outcomeOf } from "./access-change.js";
import type { RequestChange, RequestComparison, RequestDifference } from "./request-comparison.js";
import { type Sender, senderOf } from "./sender.js";

/** An operation's code, a plain HTTP method, or one of the two things that the web interface does with cupsd.conf. */
export type RequestKind = number | HttpMethod | "read-config" | "save-config";

/** An AccessChange before it is worded. */
export interface ChangeFacts extends Pick<AccessChange, "direction" | "paths" | "example" | "old" | "new"> {
  clients: ClientDescription[];
  sender: Sender;
  requests: RequestKind[];
  isHarmless: boolean;
  /** True if a task change already reports the same. */
  isReported: boolean;
}

/** Null stands for a default, which has no line. */
type Statements = (Statement | null)[];

const addressLinesCache = (): Map<ClientClass, Map<AccessRules, Statement[]>> => new Map();

/**
 * For each member of a client class, the Allow, Deny or Order line that decides on it, or else the block's tag. The
 * result is cached, since a class may have thousands of members and many requests meet the same block.
 */
function addressLines(server: Server, rules: AccessRules, clients: ClientClass): Statement[] {
  const byRules = getOrInsert(memoize(server, addressLinesCache), clients, () => new Map<AccessRules, Statement[]>());
  return getOrInsert(byRules, rules, () =>
    clients.members.flatMap((client) => {
      // A line that depends on an unknown fact is assumed not to match.
      const check = checkAddress(server, rules, client, () => false);
      const entry = client.local ? undefined : (check.hostRule?.entry ?? rules.setBy.order);
      return entry?.statement ?? rules.section.open ?? [];
    }),
  );
}

/** The lines of `server` for the check (Location or Policy) at which `refusal` ends. */
function blockLines(server: Server, { parsedRequest, clients }: RequestDifference, refusal: Verdict): Statements {
  if (refusal.decision === "allow") return [];
  const checkIndex = Math.max(0, refusal.checks.length - 1);
  const check = decide(server, parsedRequest).checks[checkIndex];
  if (!check) return [];
  const { rules } = check;
  if (!rules) {
    if (check.stage !== "policy") return [];
    // No Limit covers the operation, so the Policy as a whole is responsible.
    const policy = policyFor(server, (check.request ?? parsedRequest).action);
    return [policy.sections[0]?.open ?? null];
  }
  if (check.decision === "unknown") return [rules.section.open];
  if (refusal.checks[checkIndex]?.admitted === false) return addressLines(server, rules, clients);
  return [responsibleEntryOf(check)?.statement ?? rules.section.open];
}

/** The line of the listener that accepts the request, or of every listener if none does. */
function listenerLines(server: Server, { parsedRequest }: RequestDifference): Statements {
  const listener = listenerFor(server, parsedRequest.client, parsedRequest.tls, parsedRequest);
  const listeners = listener ? [listener] : server.model.listeners;
  return listeners.map(({ entry }) => entry.statement);
}

/** Finds the point at which one file refuses the request, and returns the lines that `side` has for that point. */
function responsibleLines(servers: Pair<Server>, side: PairSide, difference: RequestDifference): Statements {
  const { parsedRequest, direction } = difference;
  const server = servers[side];
  const refusingServer = servers[refusingSide(direction)];
  const refusal = decide(refusingServer, parsedRequest);
  if (refusal.specialCase === "no-web-interface" || (parsedRequest.action.form && !server.hasWebInterface))
    return [entriesFor(server.model, "WebInterface").at(-1)?.statement ?? null];
  const lines = blockLines(server, difference, refusal);
  return isReachable(refusingServer, parsedRequest) ? lines : [...lines, ...listenerLines(server, difference)];
}

/**
 * A gain over the Unix socket is harmless if some local client could already do the same. A gain over a loopback port
 * never is: the socket's file mode can keep a program out, and a port cannot.
 */
function isHarmless(oldServer: Server, { direction, parsedRequest, who }: RequestDifference): boolean {
  const isOverSocket = !parsedRequest.client.address;
  if (direction !== "gained" || !isOverSocket) return false;
  const matrix = matrixOfRequest(oldServer, parsedRequest.action);
  return LOCAL_CLIENTS.some((client) => matrix.rowFor(client).allowedOutcomeFor(who));
}

function requestKindsOf({ action, operations }: OperationClass): RequestKind[] {
  if (operations.length > 0) return operations;
  if (action.form === undefined) return [action.method];
  return [action.method === "GET" ? "read-config" : "save-config"];
}

export function changeFacts(comparison: RequestComparison, change: RequestChange, isReported: boolean): ChangeFacts {
  const { servers } = comparison;
  const { action, differences } = change;
  const [first] = differences;
  const { direction, parsedRequest } = first;
  const outcomeOn = (side: PairSide): AccessOutcome => {
    const responsible = differences.flatMap((difference) => responsibleLines(servers, side, difference));
    return outcomeOf(servers[side], parsedRequest, responsible);
  };
  const affected = differences.map(({ clients }) => clients);
  // The differences of one change are all local or all from the network.
  const peers = comparison.clientClassesFor(action).filter(({ client }) => client.local === parsedRequest.client.local);
  return {
    direction,
    clients: summarizeClasses(affected, peers),
    sender: senderOf(first),
    requests: requestKindsOf(change),
    paths: [action.form ?? action.path],
    example: toAccessRequest(parsedRequest),
    old: outcomeOn(OLD),
    new: outcomeOn(NEW),
    isHarmless: differences.every((difference) => isHarmless(servers[OLD], difference)),
    isReported,
  };
}
