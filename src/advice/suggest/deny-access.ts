// The candidates for a "cannot" goal. In one block there are two ways to keep clients out: add a Deny for them, or cut
// the Allow lines down to the other clients. Each is tried in the request's Location and in its Limit.

import { findHostRule, mayAdmit } from "../../access/decide/checks/address-check.js";
import { matchRequest } from "../../access/decide/checks/request-match.js";
import type { Client, RequestAction } from "../../access/decide/request/request.js";
import type { Server } from "../../access/decide/server/server.js";
import type { ClientClass } from "../../access/matrix/classes/client-classes.js";
import { directRoutesFor } from "../../access/matrix/core/all-requests.js";
import { openCells } from "../../access/matrix/tasks/open-cells.js";
import type { AccessRules } from "../../config/model/model.js";
import { describeHost, type HostMeaning, hostKey } from "../../config/values/host-pattern.js";
import type { Edit } from "../../edit/checked-edit.js";
import { type BlockToEdit, decidingBlocks, editInBlock, locationToEdit, satisfyAllEdits } from "./block-to-edit.js";
import type { Candidate } from "./candidate.js";
import { classesToCheck } from "./find-obstacle.js";
import { createClientTest, type Goal, type Obstacle } from "./goal.js";
import { needsLocation } from "./needed-locations.js";

/** The pages of the web interface that can get a Location of their own. */
const WEB_PAGE_PATHS = ["/printers", "/classes", "/jobs"];

/** If more Locations than this would have to be closed, closing one Limit is tried first. */
const MAX_LOCATIONS_TO_CLOSE = 3;

function hasDenyAll({ deny }: AccessRules): boolean {
  return deny.some(({ pattern }) => pattern.type === "all");
}

/** Adds a Deny for each of the goal's hosts. The search checks that no other client loses access by these edits. */
function addDenyEdits(server: Server, block: BlockToEdit, { goal, parsedRequest }: Obstacle): Edit[] {
  const { rules } = block;
  const denials = goal.hosts.map((host) => editInBlock(block, "add", "Deny", describeHost(host)));
  // An Allow that depends on an unknown fact is assumed not to match.
  const allowWouldWin =
    rules?.order === "deny,allow" && findHostRule(server, rules.allow, parsedRequest.client, () => false);
  if (!allowWouldWin) return denials;
  // A Deny only wins under Order allow,deny. That Order refuses unlisted clients, which must be treated as before.
  const keepDefault = hasDenyAll(rules)
    ? editInBlock(block, "unset", "Deny", "all")
    : editInBlock(block, "add", "Allow", "all");
  return [editInBlock(block, "set", "Order", "allow,deny"), keepDefault, ...denials];
}

/**
 * Removes each Allow that admits one of the goal's clients, and adds an Allow for each exception that would otherwise
 * lose its access. To keep out everybody except 10.0.0.0/8, for example, `Allow all` becomes `Allow 10.0.0.0/8`.
 */
function narrowAllowEdits(server: Server, block: BlockToEdit, goal: Goal, classes: readonly ClientClass[]): Edit[] {
  const { rules } = block;
  const isUnwanted = createClientTest(server, goal);
  const clientsOf = (host: HostMeaning): Client[] =>
    classes.flatMap(({ members }) => members).filter(createClientTest(server, { hosts: [host] }));
  const allowed = rules?.allow.map(({ pattern }) => pattern) ?? [];
  const removed = allowed.filter((host) => clientsOf(host).some(isUnwanted));
  const staysAllowed = createClientTest(server, { hosts: allowed.filter((host) => !removed.includes(host)) });
  const wasAdmitted = (client: Client): boolean => !rules || mayAdmit(server, rules, client);
  const added = (goal.except ?? []).filter(
    (host) => clientsOf(host).every(wasAdmitted) && !clientsOf(host).every(staysAllowed),
  );
  const admitsUnlisted = !rules || (rules.order === "deny,allow" && !hasDenyAll(rules));
  return [
    ...(admitsUnlisted ? [editInBlock(block, "set", "Order", "allow,deny")] : []),
    ...added.map((host) => editInBlock(block, "add", "Allow", describeHost(host))),
    ...removed.map(({ word }) => editInBlock(block, "unset", "Allow", word.text)),
  ];
}

/** `goalsAtRisk` are the "can" goals that are met, and that are about some of the clients to keep out. */
function candidatesInBlock(
  server: Server,
  block: BlockToEdit,
  obstacle: Obstacle,
  classes: readonly ClientClass[],
  goalsAtRisk: readonly Goal[],
): Candidate[] {
  const { goal } = obstacle;
  const toCandidate = (edits: Edit[]): Candidate => ({ edits: [...edits, ...satisfyAllEdits(block)] });
  // Under `Satisfy any` the candidate is kept, since the search may take it and then meet the broken goal again.
  const mustStayOpen = block.rules?.satisfy === "all" && goalsAtRisk.some((met) => needsLocation(server, met, block));
  const narrowAllow = mustStayOpen ? [] : [toCandidate(narrowAllowEdits(server, block, goal, classes))];
  if (goal.hosts.some(({ type }) => type === "all")) return narrowAllow;
  const addDeny = toCandidate(addDenyEdits(server, block, obstacle));
  // If the block allows the very same host, removing that line is better than contradicting it.
  const goalHostKeys = goal.hosts.map(hostKey);
  const allowsSameHost = block.rules?.allow.some(({ pattern }) => goalHostKeys.includes(hostKey(pattern)));
  return allowsSameHost ? [...narrowAllow, addDeny] : [addDeny, ...narrowAllow];
}

/** An IPP operation can be posted to any path, so every Location that admits the clients would have to be closed. */
function isOpenAtManyLocations(server: Server, { goal, parsedRequest }: Obstacle): boolean {
  const isUnwanted = createClientTest(server, goal);
  const isOpen = (action: RequestAction): boolean =>
    openCells(server, [action]).some(({ clients }) => isUnwanted(clients.client));
  return directRoutesFor(server, parsedRequest.action).filter(isOpen).length > MAX_LOCATIONS_TO_CLOSE;
}

/**
 * The ways to refuse an obstacle's request, the best first. The last one is also the search's last resort. A way that
 * is sure to break one of `metGoals` is left out.
 */
export function denyCandidates(
  server: Server,
  obstacle: Obstacle,
  classes: readonly ClientClass[],
  metGoals: readonly Goal[],
): Candidate[] {
  const { action } = obstacle.parsedRequest;
  const isUnwanted = createClientTest(server, obstacle.goal);
  const goalsAtRisk = metGoals.filter(
    (goal) => !goal.request && classesToCheck(server, goal, classes).some(({ client }) => isUnwanted(client)),
  );
  const candidatesIn = (block: BlockToEdit): Candidate[] =>
    candidatesInBlock(server, block, obstacle, classes, goalsAtRisk);
  if ("action" in obstacle.goal.subject) return decidingBlocks(server, obstacle).flatMap(candidatesIn);

  const pageRequest = matchRequest(server, action).form?.pageRequest.action;
  if (pageRequest) {
    // A web form calls cupsd from the server itself, so only the Location of its page sees the visitor's address.
    const page = locationToEdit(server, pageRequest, WEB_PAGE_PATHS);
    const pageMethod = { ...page, scope: { ...page.scope, limit: pageRequest.method } };
    const turnOff: Candidate = { edits: [{ action: "set", name: "WebInterface", value: "No" }] };
    return [...candidatesIn(page), ...candidatesIn(pageMethod), turnOff];
  }

  const inLocation = candidatesIn(locationToEdit(server, action));
  if (action.operation === undefined) return inLocation;
  const inLimit = decidingBlocks(server, obstacle).flatMap(candidatesIn);
  // The Limit is the last resort, since it spares the other tasks that pass through the Location. If it is also the
  // first choice, it is listed twice.
  const candidates = [...inLocation, ...inLimit];
  return isOpenAtManyLocations(server, obstacle) ? [...inLimit, ...candidates] : candidates;
}
