import type { Action } from "../../access/decide/request/request.js";
import { comparedPath, writablePrefix } from "../../access/decide/request/request-path.js";
import { limitIn, policyFor, type Server } from "../../access/decide/server/server.js";
import { GUARDS, operationsDoing, STOCK_USERS, type TaskName } from "../../config/catalog/operations/guards.js";
import { ANY_OPERATION, operationName } from "../../config/catalog/operations/operations.js";
import { neighboursOf } from "../../config/catalog/operations/stock-limits.js";
import { isNeededByUsers, operationsSetFor, TASKS } from "../../config/catalog/operations/tasks.js";
import type { AccessRules } from "../../config/model/model.js";
import type { Edit } from "../../edit/checked-edit.js";
import { scopeOfBlock } from "../../edit/scope.js";
import { type NonEmpty, unique } from "../../util/collections.js";
import { type Obstacle, taskOfGoal } from "./goal.js";

/** A block to edit, which the file may not have yet, and the terms that apply in its place today. */
export interface BlockToEdit {
  scope: Pick<Edit, "location" | "policy" | "limit">;
  rules: AccessRules | undefined;
}

export const ADMIN_PATHS: readonly string[] = ["/admin", "/admin/conf", "/admin/log"];

export function editIn({ scope }: BlockToEdit, action: Edit["action"], name: string, value: string): Edit {
  return { action, name, value, ...scope };
}

function pathOfLocation(rules: AccessRules | undefined): string | undefined {
  const section = rules?.section.place === "location-limit" ? rules.section.parent : rules?.section;
  return section?.open?.value ?? undefined;
}

/** The Location that a request meets. Administration and `ownPaths` get one of their own in place of a wider one. */
export function locationToEdit(
  server: Server,
  { method, path }: Action,
  ownPaths: readonly string[] = [],
): BlockToEdit {
  const rules = server.locations.forRequest(path, method);
  const met = pathOfLocation(rules);
  const own = [...ADMIN_PATHS, ...ownPaths].findLast((one) => path.startsWith(one) && one.length > (met?.length ?? 0));
  const location = own ?? met ?? writablePrefix(comparedPath(path, server.traits));
  const isInLimit = rules?.section.place === "location-limit";
  return { scope: isInLimit ? { location, limit: method } : { location }, rules };
}

/**
 * The Limit of a request's operation, with those of `along` that have the same terms today. An operation that cupsd
 * does not carry out goes with its neighbours.
 */
export function limitToEdit(server: Server, action: Action, along: readonly number[] = []): BlockToEdit {
  const policy = policyFor(server, action);
  const { operation = ANY_OPERATION } = action;
  const rules = limitIn(policy, operation);
  const chosen = unique([...along, operation]).filter((code) => limitIn(policy, code) === rules);
  const targets = rules?.section.targets ?? [];
  const listed = targets.flatMap(({ code }) => code ?? []);
  const isWhole =
    rules && !listed.includes(ANY_OPERATION) && listed.every((code) => chosen.includes(code) || !GUARDS.has(code));
  if (isWhole && listed.length > 0)
    return { scope: { policy: policy.name, limit: scopeOfBlock(rules.section).limit }, rules };
  const neighbours = chosen.flatMap(neighboursOf).filter((code) => !GUARDS.has(code));
  const moved = listed.filter((code) => chosen.includes(code) || neighbours.includes(code));
  const limit = unique([...moved, ...chosen])
    .map(operationName)
    .join(" ");
  return { scope: { policy: policy.name, limit }, rules };
}

/**
 * The Limit that an administrator would guard: the whole one, unless that takes something from ordinary users. Then
 * only the operations that CUPS's own file gives to the same people move.
 */
export function limitToGuard(server: Server, action: Action): BlockToEdit {
  const policy = policyFor(server, action);
  const { operation = ANY_OPERATION } = action;
  const rules = limitIn(policy, operation);
  const strictness = (code: number): number => STOCK_USERS.indexOf(GUARDS.get(code)?.stock ?? "anybody");
  const sharing = [...GUARDS.keys()].filter((code) => limitIn(policy, code) === rules);
  const hasToSpare = sharing.some((code) => isNeededByUsers(code) && strictness(code) < strictness(operation));
  if (rules?.section.open && !hasToSpare) return { scope: { ...blockOf(rules).scope, policy: policy.name }, rules };
  return limitToEdit(
    server,
    action,
    sharing.filter((code) => strictness(code) === strictness(operation)),
  );
}

export function operationsOfTask(task: TaskName): number[] {
  return unique([...operationsSetFor(task), ...operationsDoing(task)]);
}

/** The block that checks a request last, the best first. In a Limit, the other operations of the same task go along. */
export function lastBlocksOf(server: Server, { probe, verdict, goal }: Obstacle): NonEmpty<BlockToEdit> {
  const check = verdict.checks.at(-1);
  const { action } = check?.request ?? probe;
  if (check?.stage !== "policy") return [locationToEdit(server, action)];
  const task = taskOfGoal(goal);
  const others = goal.operations ?? (task && goal.outcome !== "can" ? operationsOfTask(task) : []);
  const narrow = limitToEdit(server, action, others.includes(action.operation ?? 0) ? others : []);
  const isGuarded = task !== undefined && !isNeededByUsers(action.operation ?? 0) && !TASKS[task].everyday;
  // One client that is let in gets no more than it needs.
  return isGuarded && !(goal.outcome === "can" && goal.request) ? [limitToGuard(server, action), narrow] : [narrow];
}

/** An edit that changes nothing but has the block written, as a copy of what applies there today. */
export function copyingEdit(block: BlockToEdit): Edit {
  return editIn(block, "set", "Order", block.rules?.order ?? "allow,deny");
}

/** A block of the file, with all that it stands for. */
export function blockOf(rules: AccessRules): BlockToEdit {
  return { scope: scopeOfBlock(rules.section), rules };
}
