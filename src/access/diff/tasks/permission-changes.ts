// Compares what one class of clients needs for each task on two servers. Each task has two permissions: one with
// CUPS's own client (lp, lpadmin and so on), and one by any route at all. They can change independently. If
// <Location /admin> is closed, lpadmin stops working, but another program can still post the same operation to /.

import { TASK_NAMES, type TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import type { Client, RequestAction } from "../../decide/request/request.js";
import { queueNameOf, type Server } from "../../decide/server/server.js";
import { requiresLess, type UserSet } from "../../matrix/classes/identity-classes.js";
import { usersOnlyIn } from "../../matrix/classes/people.js";
import type { QueueOrPolicy } from "../../matrix/core/all-requests.js";
import type { UserFilter } from "../../matrix/core/row.js";
import {
  gainedUsers,
  permissionVia,
  routesOfAnyClient,
  routesOfCupsClient,
  type TaskAccess,
  type TaskPermission,
  taskAccessOf,
  taskWorks,
} from "../../matrix/tasks/task-permission.js";
import type { Direction } from "../direction.js";
import { mapPair, NEW, type Pair } from "../pair.js";

/** The part of the server that a permission change applies to. Empty for the whole server. */
export interface PermissionScope {
  /** The path of a queue that has a Location of its own. */
  path?: string;
  policy?: string;
}

export interface PermissionChange {
  /**
   * - gained: `people` can now do the task, or need less for it.
   * - lost: nobody can do it any more.
   * - lost-for-some: `people` no longer can, but others still can.
   * - stricter: it now takes the name or the password of `people`.
   */
  kind: "gained" | "lost" | "lost-for-some" | "stricter";
  task: TaskName;
  /** Set if the change is about the user's own jobs. Otherwise a task on jobs is about other people's. */
  isOwnJob?: true;
  /** Set if the change is only about a part of the task: the operations that do that part. */
  partialOperations?: readonly number[] | undefined;
  /** The permission that `people` have: on the old server for "lost-for-some", and otherwise on the new one. */
  permission: TaskPermission;
  people: UserSet[];
  /** The permission on the server that is more permissive. The example request is taken from it. */
  looserPermission: TaskPermission;
  /** Set if, on the new server, some other route needs less than CUPS's own client does. */
  workaround?: TaskPermission | undefined;
  /** For a gain: CUPS's own client now "works" where only other programs did, or it "fails" although they work. */
  cupsClient?: "works" | "fails" | undefined;
}

/** A PermissionChange before its task is filled in. */
type PermissionDelta = Omit<PermissionChange, "task">;

export function directionOfChange({ kind }: PermissionDelta): Direction {
  return kind === "gained" ? "gained" : "lost";
}

function gain(permission: TaskPermission, people: UserSet[]): PermissionDelta {
  return { kind: "gained", permission, people, looserPermission: permission };
}

function restriction(before: TaskPermission, after: TaskPermission): PermissionDelta {
  const kind = after.easiest ? "stricter" : "lost";
  return { kind, permission: after, people: after.userSets, looserPermission: before };
}

/** Compares who has a permission whose auth level stayed the same, as when a name is added to Require. */
function peopleChanges(before: TaskPermission, after: TaskPermission): PermissionDelta[] {
  if (before.authLevel !== after.authLevel) return [];
  const added = gainedUsers(before, after);
  const removed = gainedUsers(after, before);
  const gains = added ? [gain(after, added)] : [];
  if (!removed) return gains;
  // For example, "administrators" became "administrators in staff": some of the removed people still pass.
  const someStillPass = usersOnlyIn(after.userSets, removed).length < usersOnlyIn(after.userSets, []).length;
  if (!added && someStillPass) return [restriction(before, after)];
  return [...gains, { kind: "lost-for-some", permission: before, people: removed, looserPermission: before }];
}

function workaroundIn(access: TaskAccess): TaskPermission | undefined {
  return requiresLess(access.forWholeTask.authLevel, access.withCupsClient.authLevel) ? access.forWholeTask : undefined;
}

/** Notes on a gain if it takes another route than CUPS's own client, and if that client fails for ordinary users. */
function withWorkaround(change: PermissionDelta, task: TaskName, after: TaskAccess): PermissionDelta {
  if (change.kind !== "gained") return change;
  const workaround = workaroundIn(after);
  const cupsClientFails = workaround && TASKS[task].isForUsers && !after.withCupsClient.easiest;
  return { ...change, workaround, cupsClient: cupsClientFails ? "fails" : undefined };
}

/** A lower auth level. A gain by any route is the greater risk, so it is reported in preference. */
function authLevelGain(task: TaskName, [before, after]: Pair<TaskAccess>): PermissionDelta | undefined {
  if (requiresLess(after.forWholeTask.authLevel, before.forWholeTask.authLevel))
    return withWorkaround(gain(after.forWholeTask, after.forWholeTask.userSets), task, after);
  if (!requiresLess(after.withCupsClient.authLevel, before.withCupsClient.authLevel)) return undefined;
  const onlyCupsClientGains = before.forWholeTask.authLevel === after.forWholeTask.authLevel && TASKS[task].isForUsers;
  return {
    ...gain(after.withCupsClient, after.withCupsClient.userSets),
    cupsClient: onlyCupsClientGains ? "works" : undefined,
  };
}

/** A higher auth level. A loss for CUPS's own client is what users notice, so it is reported in preference. */
function authLevelLoss([before, after]: Pair<TaskAccess>): PermissionDelta | undefined {
  if (requiresLess(before.withCupsClient.authLevel, after.withCupsClient.authLevel))
    return { ...restriction(before.withCupsClient, after.withCupsClient), workaround: workaroundIn(after) };
  return requiresLess(before.forWholeTask.authLevel, after.forWholeTask.authLevel)
    ? restriction(before.forWholeTask, after.forWholeTask)
    : undefined;
}

/** Nobody is known to pass, but somebody might, depending on a fact that we lack. */
function isUnknown(permission: TaskPermission): boolean {
  return !permission.easiest && permission.bestCaseLevel !== "impossible";
}

function compareWholeTask(task: TaskName, accesses: Pair<TaskAccess>): PermissionDelta[] {
  if (accesses.some((access) => isUnknown(access.withCupsClient) || isUnknown(access.forWholeTask))) return [];
  const [before, after] = accesses;
  const ofLevel = [authLevelGain(task, accesses), authLevelLoss(accesses)].filter((change) => change !== undefined);
  const ofPeople = peopleChanges(before.forWholeTask, after.forWholeTask).map((change) =>
    withWorkaround(change, task, after),
  );
  if (ofLevel.length === 0 && ofPeople.length === 0) return peopleChanges(before.withCupsClient, after.withCupsClient);
  // At most one gain and one loss are reported for a task.
  const reported = ofLevel.map(directionOfChange);
  return [...ofLevel, ...ofPeople.filter((change) => !reported.includes(directionOfChange(change)))];
}

/** The parts of a task that are easier to do `after` than `before`. */
function partsGained(before: TaskPermission, after: TaskPermission): PermissionDelta[] {
  if (!after.openParts) return [];
  const { operations, userSets } = after.openParts;
  const people = gainedUsers(before, { ...after, userSets });
  if (people) return [{ ...gain(after, people), partialOperations: operations }];
  if (before.authLevel !== after.authLevel || !before.partialOperations) return [];
  const added = operations.filter((operation) => !before.partialOperations?.includes(operation));
  return added.length > 0 ? [{ ...gain(after, userSets), partialOperations: added }] : [];
}

function partsLost(before: TaskPermission, after: TaskPermission): PermissionDelta[] {
  if (before.authLevel === after.authLevel)
    return partsGained(after, before).map((change) => ({ ...change, kind: "lost-for-some" }));
  const { partialOperations } = before;
  const isStricter = partialOperations && requiresLess(before.authLevel, after.authLevel);
  return isStricter ? [{ ...restriction(before, after), partialOperations }] : [];
}

/** Compares the parts of a task that need less than the whole of it, such as listing devices within add-printer. */
function compareParts(accesses: Pair<TaskAccess>): PermissionDelta[] {
  const [before, after] = mapPair(accesses, ({ withAnyClient }) => withAnyClient);
  if (isUnknown(before) || isUnknown(after)) return [];
  const workaround = easiestAction(after)?.form ? after : undefined;
  const gains = partsGained(before, after).map((change) => ({ ...change, workaround }));
  return [...gains, ...partsLost(before, after)];
}

function compareTaskAccess(task: TaskName, accesses: Pair<TaskAccess>): PermissionDelta[] {
  return [...compareWholeTask(task, accesses), ...compareParts(accesses)];
}

const ORDINARY_OWNER: UserFilter = ({ identity, userSet }) =>
  !userSet.system && (userSet.owner || identity.owner === undefined);

/**
 * cupsd's address checks apply to one's own jobs too, so keeping clients from other people's jobs can stop them from
 * cancelling their own. That only matters to clients that can still print.
 */
function ownJobLosses(servers: Pair<Server>, clients: readonly Client[], choice: QueueOrPolicy): PermissionChange[] {
  const [before, after] = mapPair(servers, (server) =>
    permissionVia(routesOfCupsClient(server, "cancel-job", clients, choice, ORDINARY_OWNER)),
  );
  const isLost =
    before.easiest && after.bestCaseLevel === "impossible" && taskWorks(servers[NEW], "print", clients, choice);
  return isLost ? [{ ...restriction(before, after), task: "cancel-job", isOwnJob: true }] : [];
}

function printAccessAt(server: Server, path: string, clients: readonly Client[]): TaskAccess {
  const queue = server.queues && queueNameOf({ method: "POST", path });
  const withCupsClient = permissionVia(routesOfCupsClient(server, "print", clients, { path, queue }));
  const withAnyClient = permissionVia(routesOfAnyClient(server, "print", clients, { queue }));
  return { withCupsClient, withAnyClient, forWholeTask: withAnyClient };
}

/** For the scope of one queue, only printing is compared. */
export function permissionChangesOf(
  servers: Pair<Server>,
  clients: readonly Client[],
  { path, policy }: PermissionScope,
): PermissionChange[] {
  const changesOf = (task: TaskName, accessOn: (server: Server) => TaskAccess): PermissionChange[] =>
    compareTaskAccess(task, mapPair(servers, accessOn)).map((change) => ({ ...change, task }));
  if (path !== undefined) return changesOf("print", (server) => printAccessAt(server, path, clients));
  return [
    ...TASK_NAMES.flatMap((task) => changesOf(task, (server) => taskAccessOf(server, task, clients, { policy }))),
    ...ownJobLosses(servers, clients, { policy }),
  ];
}

/** The request of a permission's easiest route. Undefined if that route is CUPS's own client, or if there is none. */
export function easiestAction(permission: TaskPermission): RequestAction | undefined {
  const route = permission.easiest?.route;
  return route && "action" in route ? route.action : undefined;
}

function credentialsKey(permission: TaskPermission, people: UserSet[]): unknown[] {
  if (permission.authLevel === "nothing") return [];
  return [permission.authLevel, permission.easiest?.outcome.identityClass.identity.auth, people];
}

/** One's own jobs, other people's, and each part of a task count as different tasks. */
export function taskKey({ task, isOwnJob, partialOperations }: PermissionChange): string {
  return JSON.stringify([task, isOwnJob, partialOperations]);
}

/** A sentence names a workaround only roughly: a web form, any IPP operation, or the path of a plain request. */
function routeKey(workaround: TaskPermission): string | undefined {
  const action = easiestAction(workaround);
  if (action?.form) return "form";
  return action?.operation ? "operation" : action?.path;
}

/** Key for changes that get the same sentence, apart from the task and the clients. */
export function permissionChangeKey({ kind, permission, people, workaround, cupsClient }: PermissionChange): string {
  const route = workaround && routeKey(workaround);
  // Only the sentence for a loss says what the workaround needs.
  const stillNeeded = workaround && kind !== "gained" ? credentialsKey(workaround, workaround.userSets) : undefined;
  return JSON.stringify([kind, credentialsKey(permission, people), route, stillNeeded, cupsClient]);
}
