// The edits that may keep some clients from a request. Each list is one thing to try, the best first.

import { findHostRule, mayAdmit } from "../../access/decide/checks/address-check.js";
import { matchOf } from "../../access/decide/checks/match.js";
import type { Action, Client } from "../../access/decide/request/request.js";
import type { Server } from "../../access/decide/server/server.js";
import type { ClientClass } from "../../access/matrix/classes/client-classes.js";
import { directRoutesFor } from "../../access/matrix/core/all-requests.js";
import { openCells } from "../../access/matrix/tasks/open-cells.js";
import type { AccessRules } from "../../config/model/model.js";
import { describeHost, type HostMeaning, hostKey } from "../../config/values/host-pattern.js";
import type { Edit } from "../../edit/checked-edit.js";
import { type BlockToEdit, editIn, lastBlocksOf, locationToEdit } from "./block.js";
import { clientsOfGoal, type Goal, type Obstacle } from "./goal.js";

/** The pages of the web interface, as Locations. */
const PAGES = ["/printers", "/classes", "/jobs"];

function deniesAll({ deny }: AccessRules): boolean {
  return deny.some(({ pattern }) => pattern.type === "all");
}

/** The other clients keep what they have. */
function denyEdits(server: Server, block: BlockToEdit, { goal, probe }: Obstacle): Edit[] {
  const { rules } = block;
  const denying = goal.hosts.map((host) => editIn(block, "add", "Deny", describeHost(host)));
  const isOverruled = rules?.order === "deny,allow" && findHostRule(server, rules.allow, probe.client, () => false);
  if (!isOverruled) return denying;
  const others = deniesAll(rules) ? editIn(block, "unset", "Deny", "all") : editIn(block, "add", "Allow", "all");
  return [editIn(block, "set", "Order", "allow,deny"), others, ...denying];
}

/** Leaves only the Allow lines that admit none of the unwanted, and writes out the wanted that the others admitted. */
function allowOnlyEdits(server: Server, block: BlockToEdit, goal: Goal, classes: readonly ClientClass[]): Edit[] {
  const { rules } = block;
  const isUnwanted = clientsOfGoal(server, goal);
  const clientsOf = (host: HostMeaning): Client[] =>
    classes.flatMap(({ members }) => members).filter(clientsOfGoal(server, { hosts: [host] }));
  const allowed = rules?.allow.map(({ pattern }) => pattern) ?? [];
  const dropped = allowed.filter((host) => clientsOf(host).some(isUnwanted));
  const staysAllowed = clientsOfGoal(server, { hosts: allowed.filter((host) => !dropped.includes(host)) });
  const wasAdmitted = (client: Client): boolean => !rules || mayAdmit(server, rules, client);
  const added = (goal.except ?? []).filter(
    (host) => clientsOf(host).every(wasAdmitted) && !clientsOf(host).every(staysAllowed),
  );
  const isOpen = !rules || (rules.order === "deny,allow" && !deniesAll(rules));
  return [
    ...(isOpen ? [editIn(block, "set", "Order", "allow,deny")] : []),
    ...added.map((host) => editIn(block, "add", "Allow", describeHost(host))),
    ...dropped.map(({ word }) => editIn(block, "unset", "Allow", word.text)),
  ];
}

function editsIn(server: Server, block: BlockToEdit, obstacle: Obstacle, classes: readonly ClientClass[]): Edit[][] {
  const { goal } = obstacle;
  const allowOnly = allowOnlyEdits(server, block, goal, classes);
  const isForFew = goal.hosts.every(({ type }) => type !== "all");
  const keys = goal.hosts.map(hostKey);
  const hasOwnAllow = block.rules?.allow.some(({ pattern }) => keys.includes(hostKey(pattern)));
  const denying = isForFew ? [denyEdits(server, block, obstacle)] : [];
  const strict = block.rules?.satisfy === "any" ? [editIn(block, "set", "Satisfy", "all")] : [];
  return (hasOwnAllow ? [allowOnly, ...denying] : [...denying, allowOnly]).map((edits) => [...edits, ...strict]);
}

/** With more Locations than these that let the clients in, one Limit is the shorter cure. */
const FEW_LOCATIONS = 3;

function isOpenAtMany(server: Server, { goal, probe }: Obstacle): boolean {
  const isUnwanted = clientsOfGoal(server, goal);
  const isOpen = (action: Action): boolean =>
    openCells(server, [action]).some(({ clients }) => isUnwanted(clients.client));
  const posted = directRoutesFor(server, probe.action);
  return posted.filter(isOpen).length > FEW_LOCATIONS;
}

export function keepOutEdits(server: Server, obstacle: Obstacle, classes: readonly ClientClass[]): Edit[][] {
  const { action } = obstacle.probe;
  const edits = (block: BlockToEdit): Edit[][] => editsIn(server, block, obstacle, classes);
  const inLast = (): Edit[][] => lastBlocksOf(server, obstacle).flatMap(edits);
  if ("action" in obstacle.goal.subject) return inLast();
  const visit = matchOf(server, action).form?.visit.action;
  const first = edits(locationToEdit(server, visit ?? action, visit && PAGES));
  if (!visit && action.operation === undefined) return first;
  // The last to be tried is the last resort, and that has to spare the other tasks of the Location.
  if (!visit) return isOpenAtMany(server, obstacle) ? [...inLast(), ...first, ...inLast()] : [...first, ...inLast()];
  // A form calls cupsd from the server itself, so only its page can keep a visitor out.
  const page = locationToEdit(server, visit, PAGES);
  const forMethod = edits({ ...page, scope: { ...page.scope, limit: visit.method } });
  return [...first, ...forMethod, [{ action: "set", name: "WebInterface", value: "No" }]];
}
