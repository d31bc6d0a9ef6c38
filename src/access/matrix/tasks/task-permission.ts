// The one search for "who can do this?". A caller lists routes: a request or a task, and the clients that try it.
// `permissionVia` reads the row of the access matrix for each route, and keeps the route on which somebody needs least.
// If Pause-Printer needs a password at /admin and none at /, for example, the result is "nothing", by the route /.
// The access table, diff and the expectations list the routes of given clients; exposures.ts lists those of all
// clients.

import { codeOf } from "../../../config/catalog/operations/operations.js";
import type { TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { doOnlyParts } from "../../../config/catalog/operations/task-parts.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { uniqueBy } from "../../../util/collections.js";
import {
  type AccessRequest,
  type Client,
  type ParsedRequest,
  type RequestAction,
  toAccessRequest,
} from "../../decide/request/request.js";
import { listenerFor } from "../../decide/server/listeners.js";
import type { Server } from "../../decide/server/server.js";
import { attemptTask } from "../../decide/task/attempt-task.js";
import { type TaskTarget, taskToAccessRequest } from "../../decide/task/task-requests.js";
import { type ClientClass, conditionCount, singleClientClass } from "../classes/client-classes.js";
import {
  ANONYMOUS,
  type AuthLevel,
  authLevelOf,
  CLAIMED_OWNER,
  isAuthenticated,
  requiresLess,
  type UserSet,
  userSetsOf,
} from "../classes/identity-classes.js";
import { usersOnlyIn } from "../classes/people.js";
import type { QueueOrPolicy } from "../core/all-requests.js";
import { clientRoutes, type DecidedProbe, decideProbe } from "../core/cells.js";
import { matrixOfTask } from "../core/matrices.js";
import { isClosedByLimit, type Matrix } from "../core/matrix.js";
import { routesOpenTo, targetsOpenTo } from "../core/open-routes.js";
import { ALL_USERS, type EasiestAccess, type UserFilter, type UserOutcome } from "../core/row.js";
import { NOBODY, type OpenParts, type RouteUsers, usersAllowedOn } from "./allowed-users.js";
import { requestsDoing } from "./task-operations.js";

/**
 * How some clients try a task: by a single request, or with CUPS's own client on a queue.
 * `userFilter` selects the users whose success counts. `isUsual` is false for a request moved to another path or a
 * form. `partialOperations` are the operations that the route stands for, if each does only a part of the task.
 */
export type TaskRoute = {
  clients: ClientClass;
  matrix: Matrix;
  userFilter: UserFilter;
  partialOperations?: readonly number[] | undefined;
} & ({ action: RequestAction; isUsual: boolean } | { task: TaskName; target: TaskTarget });

/** A route, and a class of users that is allowed on it. */
export interface AllowedRoute<R extends TaskRoute = TaskRoute> {
  route: R;
  outcome: UserOutcome;
}

/** The users who are allowed on some routes, and what they need. */
export interface GrantedAccess<R extends TaskRoute = TaskRoute> {
  /** The lowest auth level that is enough on some route. */
  authLevel: AuthLevel;
  /** The users who are allowed at that level, on any route. */
  userSets: UserSet[];
  /** The best example of that level. Undefined if nobody is known to be allowed. */
  easiest: AllowedRoute<R> | undefined;
  /** Set if that level is enough only for a part of the task: the operations that it is enough for. */
  partialOperations?: readonly number[] | undefined;
}

export interface TaskPermission<R extends TaskRoute = TaskRoute> extends GrantedAccess<R> {
  /** The lowest auth level that would do if every unknown fact turned out in the user's favour. */
  bestCaseLevel: AuthLevel;
  /** The parts of the task that some users can do at that level, who cannot do all of it. */
  openParts?: OpenParts | undefined;
}

/** What one class of clients can do about one task. */
export interface TaskAccess {
  withCupsClient: TaskPermission;
  /** By any path, operation, web form or claimed name. */
  withAnyClient: TaskPermission;
  /** Like `withAnyClient`, without the operations that do only a part of the task. */
  forWholeTask: TaskPermission;
}

const CANCEL_MY_JOBS = codeOf("Cancel-My-Jobs");

const ALL_BUT_AUTHENTICATED_OWNER: UserFilter = (users) => !(users.userSet.owner && isAuthenticated(users));

const NON_ADMINISTRATORS: UserFilter = (users) => userSetsOf(users).some(({ system }) => !system);

/** Cancel-My-Jobs cancels the jobs of whichever name is sent. It reaches another's jobs only under a claimed name. */
const ONLY_CLAIMED_OWNER: UserFilter = (users) => users === CLAIMED_OWNER;

/**
 * The users whose success counts as doing a task. For a task on another person's job, the real owner does not count.
 */
export function usersCountedFor(task: TaskName): UserFilter {
  return TASKS[task].actsOnOthersJob ? ALL_BUT_AUTHENTICATED_OWNER : ALL_USERS;
}

/** The users whose success means that a task works. Printing does not work if only administrators can print. */
export function intendedUsersOf(task: TaskName): UserFilter {
  return TASKS[task].isForUsers ? NON_ADMINISTRATORS : usersCountedFor(task);
}

/** False for a route that does its task only under a claimed name. */
export function countsAuthenticatedUsers({ userFilter }: TaskRoute): boolean {
  return userFilter !== ONLY_CLAIMED_OWNER;
}

function easiestAccessOn({ matrix, clients, userFilter }: TaskRoute): EasiestAccess {
  const row = matrix.rowFor(clients.client);
  return userFilter === ONLY_CLAIMED_OWNER ? row.claimedOwnerAccess() : row.easiestAccess(userFilter);
}

function doesWholeTask({ partialOperations }: TaskRoute): boolean {
  return partialOperations === undefined;
}

/**
 * Of two routes with the same auth level, the better example does the whole task, or else is open to more clients, or
 * else needs no TLS.
 */
function isBetterExample(candidate: AllowedRoute, best: AllowedRoute): boolean {
  if (doesWholeTask(candidate.route) !== doesWholeTask(best.route)) return doesWholeTask(candidate.route);
  const { specificity } = candidate.route.clients;
  if (specificity !== best.route.clients.specificity) return specificity < best.route.clients.specificity;
  return best.outcome.needsTls && !candidate.outcome.needsTls;
}

/** True if no other route can be easier or a better example. */
function isUnbeatable({ route, outcome }: AllowedRoute): boolean {
  const needsNothing = outcome.identityClass === ANONYMOUS && !outcome.needsTls;
  return needsNothing && conditionCount(route.clients) === 0 && doesWholeTask(route);
}

/** A permission whose users are not yet merged into sets. */
interface EasiestRoutes<R extends TaskRoute>
  extends Pick<TaskPermission<R>, "authLevel" | "bestCaseLevel" | "easiest"> {
  allowedOnRoutes: RouteUsers[];
}

/**
 * Finds the lowest auth level that is enough on any of the routes. Of equally good routes, the first is the example.
 * Users who need the auth level `below`, or more, count as not allowed.
 */
export function easiestRoutes<R extends TaskRoute>(
  routes: Iterable<R>,
  below: AuthLevel = "impossible",
): EasiestRoutes<R> {
  let authLevel: AuthLevel = "impossible";
  let bestCaseLevel: AuthLevel = "impossible";
  let easiest: AllowedRoute<R> | undefined;
  let allowedOnRoutes: RouteUsers[] = [];
  const canCompete = (level: AuthLevel): boolean => requiresLess(level, below) && !requiresLess(authLevel, level);

  for (const route of routes) {
    if (!canCompete(route.matrix.minAuthLevel)) continue;
    const access = easiestAccessOn(route);
    if (requiresLess(access.bestCaseLevel, bestCaseLevel)) bestCaseLevel = access.bestCaseLevel;
    const [outcome] = access.allowed;
    if (!outcome) continue;
    const level = authLevelOf(outcome.identityClass);
    if (!canCompete(level)) continue;

    const candidate: AllowedRoute<R> = { route, outcome };
    if (!easiest || requiresLess(level, authLevel)) {
      authLevel = level;
      easiest = candidate;
      allowedOnRoutes = [];
    } else if (isBetterExample(candidate, easiest)) {
      easiest = candidate;
    }
    allowedOnRoutes.push({ allowed: access.allowed, partialOperations: route.partialOperations });
    if (isUnbeatable(candidate)) break;
  }
  return { authLevel, bestCaseLevel, easiest, allowedOnRoutes };
}

/** Like `easiestRoutes`, and also says which users are allowed. */
export function permissionVia<R extends TaskRoute>(routes: Iterable<R>, below?: AuthLevel): TaskPermission<R> {
  const { authLevel, bestCaseLevel, easiest, allowedOnRoutes } = easiestRoutes(routes, below);
  const { userSets, openParts } = easiest ? usersAllowedOn(easiest.route.matrix.server, allowedOnRoutes) : NOBODY;
  const partialOperations = easiest?.route.partialOperations && openParts?.operations;
  return { authLevel, bestCaseLevel, easiest, userSets, openParts, partialOperations };
}

/**
 * The routes for "can somebody do it at all?": every request that does the task, at every path and through every form.
 * A request whose Limit asks for the auth level `below`, or more, is left out.
 */
export function* routesOfAnyClient(
  server: Server,
  task: TaskName,
  clients: readonly Client[],
  target: QueueOrPolicy = {},
  below?: AuthLevel,
): Iterable<TaskRoute> {
  const reachable = clients.filter((client) => listenerFor(server, client, true));
  // For a single request, clients on this machine differ only in whether their listener needs TLS.
  const needsTls = (client: Client): boolean => !listenerFor(server, client, false);
  const distinct = reachable[0]?.local ? uniqueBy(reachable, needsTls) : reachable;
  const classes = distinct.map(singleClientClass);
  for (const { action: usualAction, operations } of requestsDoing(server, task, target)) {
    if (isClosedByLimit(server, usualAction, below)) continue;
    const partialOperations = doOnlyParts(task, operations) ? operations : undefined;
    const userFilter = usualAction.operation === CANCEL_MY_JOBS ? ONLY_CLAIMED_OWNER : usersCountedFor(task);
    for (const clientClass of classes) {
      for (const { action, matrix } of routesOpenTo(server, usualAction, clientClass.client))
        yield { clients: clientClass, matrix, userFilter, partialOperations, action, isUsual: action === usualAction };
    }
  }
}

/** Like `routesOfAnyClient`, without the operations that do only a part of the task. */
export function routesOfWholeTask(
  server: Server,
  task: TaskName,
  clients: readonly Client[],
  target: QueueOrPolicy = {},
): TaskRoute[] {
  return [...routesOfAnyClient(server, task, clients, target)].filter(doesWholeTask);
}

/** The routes for "does it work?": CUPS's own client, on each queue that may be open to it. */
export function* routesOfCupsClient(
  server: Server,
  task: TaskName,
  clients: readonly Client[],
  chosen: TaskTarget = {},
  userFilter: UserFilter = usersCountedFor(task),
): Iterable<TaskRoute> {
  for (const client of clients) {
    if (!listenerFor(server, client, true)) continue;
    for (const target of targetsOpenTo(server, task, client, chosen))
      yield {
        clients: singleClientClass(client),
        matrix: matrixOfTask(server, task, target),
        userFilter,
        task,
        target,
      };
  }
}

/** The routes of exactly these requests, with no other paths or forms. */
export function routesOfActions(
  server: Server,
  actions: readonly RequestAction[],
  clients: readonly Client[],
): TaskRoute[] {
  const routes = [...clientRoutes(server, actions, clients.map(singleClientClass))];
  return routes.map((route) => ({ ...route, userFilter: ALL_USERS, isUsual: true }));
}

export function taskAccessOf(
  server: Server,
  task: TaskName,
  clients: readonly Client[],
  target: QueueOrPolicy = {},
): TaskAccess {
  const withAnyClient = permissionVia(routesOfAnyClient(server, task, clients, target));
  const forWholeTask = withAnyClient.openParts
    ? permissionVia(routesOfWholeTask(server, task, clients, target))
    : withAnyClient;
  return {
    withCupsClient: permissionVia(routesOfCupsClient(server, task, clients, target)),
    withAnyClient,
    forWholeTask,
  };
}

export function allowsSomebody(routes: Iterable<TaskRoute>): boolean {
  for (const route of routes) if (easiestAccessOn(route).allowed.length > 0) return true;
  return false;
}

/** True if CUPS's own client gets the task done for one of its intended users. */
export function taskWorks(
  server: Server,
  task: TaskName,
  clients: readonly Client[],
  target: QueueOrPolicy = {},
): boolean {
  const routes = routesOfCupsClient(server, task, clients, target, intendedUsersOf(task));
  return allowsSomebody(routes);
}

export function needsNoPassword(authLevel: AuthLevel): boolean {
  return requiresLess(authLevel, "any-password");
}

/** The users who are allowed `after` and were not `before`, or needed more then. Undefined if nobody gained. */
export function gainedUsers(before: TaskPermission, after: TaskPermission): UserSet[] | undefined {
  if (requiresLess(after.authLevel, before.authLevel)) return after.userSets;
  const isForCertainUsers = after.authLevel === "password" || after.authLevel === "name";
  if (after.authLevel !== before.authLevel || !isForCertainUsers) return undefined;
  const added = usersOnlyIn(after.userSets, before.userSets);
  return added.length > 0 ? added : undefined;
}

function senderOf({ route, outcome }: AllowedRoute): Pick<ParsedRequest, "client" | "identity" | "tls"> {
  return { client: route.clients.client, identity: outcome.identityClass.identity, tls: outcome.needsTls };
}

/** The request or task that demonstrates an allowed route, in the form that `explain` takes. */
export function accessRequestOf(allowed: AllowedRoute): AccessRequest {
  const { route } = allowed;
  const sender = senderOf(allowed);
  if ("action" in route) return toAccessRequest({ ...sender, action: route.action });
  return taskToAccessRequest(route.matrix.server, { ...sender, task: route.task, target: route.target });
}

/** The last request of an allowed route, decided again so that its verdict has the right lines. */
export function lastRequestOf(allowed: AllowedRoute): DecidedProbe {
  const { route } = allowed;
  const { server } = route.matrix;
  const sender = senderOf(allowed);
  if ("action" in route) return decideProbe(server, { ...sender, action: route.action });
  const { exchanges } = attemptTask(server, { ...sender, task: route.task, target: route.target });
  return exchanges.at(-1) as DecidedProbe;
}
