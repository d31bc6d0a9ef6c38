// Chooses the Location or Limit in which to make an edit. The choice decides what else the edit affects: a Require in
// `<Limit Pause-Printer Print-Job>` would also stop printing, so Pause-Printer first moves to a Limit of its own.

import type { RequestAction } from "../../access/decide/request/request.js";
import { comparedPath, writablePrefix } from "../../access/decide/request/request-path.js";
import { limitIn, policyFor, type Server } from "../../access/decide/server/server.js";
import { ANY_OPERATION, operationName } from "../../config/catalog/operations/operations.js";
import { operationsInSameStockLimit } from "../../config/catalog/operations/stock-limits.js";
import {
  operationsDoing,
  STOCK_USERS,
  SUPPORTED_OPERATIONS,
  type TaskName,
} from "../../config/catalog/operations/supported-operations.js";
import { isNeededByUsers, operationsToEditFor, TASKS } from "../../config/catalog/operations/tasks.js";
import type { AccessRules } from "../../config/model/model.js";
import type { Edit } from "../../edit/checked-edit.js";
import { scopeOfBlock } from "../../edit/scope.js";
import { type NonEmpty, unique } from "../../util/collections.js";
import { type Goal, type Obstacle, taskOfGoal } from "./goal.js";

export interface BlockToEdit {
  /** The file may not have this block yet. The editor then creates it as a copy of the block that applies now. */
  scope: Pick<Edit, "location" | "policy" | "limit">;
  /** The access rules that now apply in that scope. */
  rules: AccessRules | undefined;
}

export const ADMIN_PATHS: readonly string[] = ["/admin", "/admin/conf", "/admin/log"];

export function editInBlock({ scope }: BlockToEdit, action: Edit["action"], name: string, value: string): Edit {
  return { action, name, value, ...scope };
}

/** The block that the rules come from, with all its methods or operations. */
export function wholeBlock(rules: AccessRules): BlockToEdit {
  return { scope: scopeOfBlock(rules.section), rules };
}

/** `Satisfy any` lets a client skip either the address check or the password, so it has to go when one is tightened. */
export function satisfyAllEdits(block: BlockToEdit): Edit[] {
  return block.rules?.satisfy === "any" ? [editInBlock(block, "set", "Satisfy", "all")] : [];
}

function pathOfLocation(rules: AccessRules | undefined): string | undefined {
  const section = rules?.section.place === "location-limit" ? rules.section.parent : rules?.section;
  return section?.open?.value ?? undefined;
}

/**
 * The Location that applies to a request. A request under one of ADMIN_PATHS or `separatePaths` that now falls under a
 * wider Location, such as /, gets a Location of its own instead.
 */
export function locationToEdit(
  server: Server,
  { method, path }: RequestAction,
  separatePaths: readonly string[] = [],
): BlockToEdit {
  const rules = server.locations.forRequest(path, method);
  const current = pathOfLocation(rules);
  const isNarrowerMatch = (prefix: string): boolean =>
    path.startsWith(prefix) && prefix.length > (current?.length ?? 0);
  const separate = [...ADMIN_PATHS, ...separatePaths].findLast(isNarrowerMatch);
  const location = separate ?? current ?? writablePrefix(comparedPath(path, server.traits));
  const isInLimit = rules?.section.place === "location-limit";
  return { scope: isInLimit ? { location, limit: method } : { location }, rules };
}

/**
 * Before a Location such as / is opened, these edits copy it for the admin paths under it, which then stay as they are.
 */
export function preserveAdminEdits(server: Server, { scope, rules }: BlockToEdit): Edit[] {
  const { location } = scope;
  if (location === undefined) return [];
  const covered = ADMIN_PATHS.filter(
    (path) =>
      path.length > location.length &&
      path.startsWith(location) &&
      server.locations.forRequest(`${path}/`, "GET") === rules,
  );
  const outermost = covered.includes("/admin") ? ["/admin"] : covered;
  // Setting the Order that already applies makes the editor create the block, and changes nothing else.
  const order = rules?.order ?? "allow,deny";
  return outermost.map((path) => editInBlock({ scope: { location: path }, rules }, "set", "Order", order));
}

function isUnimplemented(operation: number): boolean {
  return !SUPPORTED_OPERATIONS.has(operation);
}

/**
 * A Limit for just the request's operation, and for those `companions` that now share its Limit. An operation that
 * cupsd does not implement, such as Print-URI, stays with the ones that it is listed beside in the default cupsd.conf.
 */
export function limitToEdit(server: Server, action: RequestAction, companions: readonly number[] = []): BlockToEdit {
  const policy = policyFor(server, action);
  const { operation = ANY_OPERATION } = action;
  const rules = limitIn(policy, operation);
  const chosen = unique([...companions, operation]).filter((code) => limitIn(policy, code) === rules);
  const listed = rules?.section.targets.flatMap(({ code }) => code ?? []) ?? [];

  const listsOnlyChosen =
    listed.length > 0 &&
    !listed.includes(ANY_OPERATION) &&
    listed.every((code) => chosen.includes(code) || isUnimplemented(code));
  if (rules && listsOnlyChosen)
    return { scope: { policy: policy.name, limit: scopeOfBlock(rules.section).limit }, rules };

  const neighbours = chosen.flatMap(operationsInSameStockLimit).filter(isUnimplemented);
  const moved = listed.filter((code) => chosen.includes(code) || neighbours.includes(code));
  const names = unique([...moved, ...chosen]).map(operationName);
  return { scope: { policy: policy.name, limit: names.join(" ") }, rules };
}

/** How strictly the default cupsd.conf guards an operation. Higher is stricter. */
function defaultStrictness(operation: number): number {
  return STOCK_USERS.indexOf(SUPPORTED_OPERATIONS.get(operation)?.stockUsers ?? "anybody");
}

/**
 * The Limit that an administrator would restrict. That is the operation's whole Limit, unless it also has an operation
 * that ordinary users need. Then only the operations that the default cupsd.conf guards equally strictly move out.
 */
export function limitToGuard(server: Server, action: RequestAction): BlockToEdit {
  const policy = policyFor(server, action);
  const { operation = ANY_OPERATION } = action;
  const rules = limitIn(policy, operation);
  const strictness = defaultStrictness(operation);
  const inSameLimit = [...SUPPORTED_OPERATIONS.keys()].filter((code) => limitIn(policy, code) === rules);
  const wouldAffectUsers = inSameLimit.some((code) => isNeededByUsers(code) && defaultStrictness(code) < strictness);
  if (rules?.section.open && !wouldAffectUsers)
    return { scope: { ...wholeBlock(rules).scope, policy: policy.name }, rules };
  const equallyStrict = inSameLimit.filter((code) => defaultStrictness(code) === strictness);
  return limitToEdit(server, action, equallyStrict);
}

export function operationsOfTask(task: TaskName): number[] {
  return unique([...operationsToEditFor(task), ...operationsDoing(task)]);
}

/** To restrict a task, all its operations have to be restricted. To allow it, the one that fails is enough. */
function companionOperations(goal: Goal): readonly number[] {
  if (goal.operations) return goal.operations;
  const task = taskOfGoal(goal);
  return task && goal.outcome !== "can" ? operationsOfTask(task) : [];
}

/** The scopes in which to edit the block that checked an obstacle's request last, the preferred one first. */
export function decidingBlocks(server: Server, { parsedRequest, verdict, goal }: Obstacle): NonEmpty<BlockToEdit> {
  const check = verdict.checks.at(-1);
  const { action } = check?.request ?? parsedRequest;
  if (check?.stage !== "policy") return [locationToEdit(server, action)];

  const { operation = ANY_OPERATION } = action;
  const companions = companionOperations(goal);
  const narrowLimit = limitToEdit(server, action, companions.includes(operation) ? companions : []);
  const task = taskOfGoal(goal);
  const isPrivileged = task !== undefined && !isNeededByUsers(operation) && !TASKS[task].isForUsers;
  // A single client that is let in should get no more operations than it needs.
  const allowsOneClient = goal.outcome === "can" && goal.request !== undefined;
  return isPrivileged && !allowsOneClient ? [limitToGuard(server, action), narrowLimit] : [narrowLimit];
}
