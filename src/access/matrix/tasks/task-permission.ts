// The one search for "who can do this?". A caller lists routes: a request or a task, and the clients that try it.
// `permissionVia` reads the row of the access matrix for each route, and keeps the route on which somebody needs least.
// If Pause-Printer needs a password at /admin and none at /, for example, the result is "nothing", by the route /.
// The access table, diff and the expectations list the routes of given clients; exposures.ts lists those of all
// clients.

import type { TaskName } from "../../../config/catalog/operations/guards.js";
import { codeOf } from "../../../config/catalog/operations/operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { uniqueBy } from "../../../util/collections.js";
import { type AccessRequest, type Action, type Client, type Probe, toRequest } from "../../decide/request/request.js";
import { listenerFor } from "../../decide/server/listeners.js";
import type { Server } from "../../decide/server/server.js";
import { attemptTask } from "../../decide/task/attempt.js";
import { type TaskTarget, toTaskRequest } from "../../decide/task/task-requests.js";
import { type ClientClass, classOf, conditionsOf } from "../classes/client-classes.js";
import {
  ANONYMOUS,
  type AuthLevel,
  authLevelOf,
  CLAIMED_OWNER,
  type IdentityClass,
  isEasier,
  type People,
  provesUser,
  userSetsOf,
} from "../classes/identity-classes.js";
import { peopleOnlyIn, unitePeople } from "../classes/people.js";
import type { Choice } from "../core/all-requests.js";
import { clientRoutes, type Example, replay } from "../core/cells.js";
import { matrixOfTask } from "../core/matrices.js";
import type { Matrix } from "../core/matrix.js";
import { routesOpenTo, targetsOpenTo } from "../core/open-routes.js";
import { ALL_USERS, type EasiestAccess, mayPass, type UserFilter, type UserOutcome } from "../core/row.js";
import { requestsDoing } from "./task-operations.js";

/**
 * How some clients try a task: by a single request, or with CUPS's own client on a queue.
 * `userFilter` selects the users whose success counts. `isUsual` is false for a request moved to another path or a
 * form.
 */
export type TaskRoute = { clients: ClientClass; table: Matrix; userFilter: UserFilter } & (
  | { action: Action; isUsual: boolean }
  | { task: TaskName; target: TaskTarget }
);

/** A route, and a class of users that is allowed on it. */
export interface PassedRoute<R extends TaskRoute = TaskRoute> {
  way: R;
  pass: UserOutcome;
}

/** The users who are allowed on some routes, and what they need. */
export interface GrantedAccess<R extends TaskRoute = TaskRoute> {
  /** The lowest auth level that is enough on some route. */
  need: AuthLevel;
  /** The users who are allowed at that level, on any route. */
  people: People[];
  /** The best example of that level. Undefined if nobody is known to be allowed. */
  easiest: PassedRoute<R> | undefined;
}

export interface TaskPermission<R extends TaskRoute = TaskRoute> extends GrantedAccess<R> {
  /** The lowest auth level that would do if every unknown fact turned out in the user's favour. */
  possibly: AuthLevel;
}

/** What one class of clients can do about one task. */
export interface TaskAccess {
  usual: TaskPermission;
  /** By any path, operation, web form or claimed name. */
  any: TaskPermission;
}

const CANCEL_MY_JOBS = codeOf("Cancel-My-Jobs");

const ALL_BUT_AUTHENTICATED_OWNER: UserFilter = (users) => !(users.people.owner && provesUser(users));

const NON_ADMINISTRATORS: UserFilter = (users) => userSetsOf(users).some(({ system }) => !system);

/** Cancel-My-Jobs cancels the jobs of whichever name is sent. It reaches another's jobs only under a claimed name. */
const ONLY_CLAIMED_OWNER: UserFilter = (users) => users === CLAIMED_OWNER;

/**
 * The users whose success counts as doing a task. For a task on another person's job, the real owner does not count.
 */
export function usersDoing(task: TaskName): UserFilter {
  return TASKS[task].othersJob ? ALL_BUT_AUTHENTICATED_OWNER : ALL_USERS;
}

/** The users whose success means that a task works. Printing does not work if only administrators can print. */
export function usersMeantFor(task: TaskName): UserFilter {
  return TASKS[task].everyday ? NON_ADMINISTRATORS : usersDoing(task);
}

/** False for a route that does its task only under a claimed name. */
export function countsAuthenticatedUsers({ userFilter }: TaskRoute): boolean {
  return userFilter !== ONLY_CLAIMED_OWNER;
}

function easiestAccessOn({ table: matrix, clients, userFilter }: TaskRoute): EasiestAccess {
  const row = matrix.rowFor(clients.client);
  if (userFilter !== ONLY_CLAIMED_OWNER || row.isClosed) return row.easiestAccess(userFilter);
  // CLAIMED_OWNER is not among the columns of a matrix, so it is decided by itself.
  const outcome = row.bestOutcomeFor(CLAIMED_OWNER);
  const allowed = outcome.answer.decision === "allow" ? [outcome] : [];
  return { allowed, bestCaseLevel: mayPass(outcome.answer) ? "name" : "impossible" };
}

/** Of two routes with the same auth level, the better example is open to more clients, or else needs no TLS. */
function isBetterExample(candidate: PassedRoute, best: PassedRoute): boolean {
  const { narrowness: specificity } = candidate.way.clients;
  if (specificity !== best.way.clients.narrowness) return specificity < best.way.clients.narrowness;
  return best.pass.needsTls && !candidate.pass.needsTls;
}

/** True if no other route can be easier or a better example. */
function isUnbeatable({ way: route, pass: outcome }: PassedRoute): boolean {
  return outcome.who === ANONYMOUS && !outcome.needsTls && conditionsOf(route.clients) === 0;
}

/**
 * Finds the lowest auth level that is enough on any of the routes, and for which users. Of equally good routes, the
 * first is the example. Users who need the auth level `below`, or more, count as not allowed.
 */
export function permissionVia<R extends TaskRoute>(
  routes: Iterable<R>,
  below: AuthLevel = "impossible",
): TaskPermission<R> {
  let authLevel: AuthLevel = "impossible";
  let bestCaseLevel: AuthLevel = "impossible";
  let easiest: PassedRoute<R> | undefined;
  let allowedUsers = new Set<IdentityClass>();
  const canCompete = (level: AuthLevel): boolean => isEasier(level, below) && !isEasier(authLevel, level);

  for (const route of routes) {
    if (!canCompete(route.table.minAuthLevel)) continue;
    const access = easiestAccessOn(route);
    if (isEasier(access.bestCaseLevel, bestCaseLevel)) bestCaseLevel = access.bestCaseLevel;
    const [outcome] = access.allowed;
    if (!outcome) continue;
    const level = authLevelOf(outcome.who);
    if (!canCompete(level)) continue;

    const candidate: PassedRoute<R> = { way: route, pass: outcome };
    if (!easiest || isEasier(level, authLevel)) {
      authLevel = level;
      easiest = candidate;
      allowedUsers = new Set();
    } else if (isBetterExample(candidate, easiest)) {
      easiest = candidate;
    }
    for (const { who: identityClass } of access.allowed) allowedUsers.add(identityClass);
    if (isUnbeatable(candidate)) break;
  }
  allowedUsers.delete(ANONYMOUS);
  return {
    need: authLevel,
    possibly: bestCaseLevel,
    easiest,
    people: unitePeople([...allowedUsers].flatMap(userSetsOf)),
  };
}

/**
 * The routes for "can somebody do it at all?": every request that does the task, at every path and through every form.
 */
export function* routesOfAnyClient(
  server: Server,
  task: TaskName,
  clients: readonly Client[],
  target: Choice = {},
): Iterable<TaskRoute> {
  const reachable = clients.filter((client) => listenerFor(server, client, true));
  // For a single request, clients on this machine differ only in whether their listener needs TLS.
  const needsTls = (client: Client): boolean => !listenerFor(server, client, false);
  const distinct = reachable[0]?.local ? uniqueBy(reachable, needsTls) : reachable;
  const classes = distinct.map(classOf);
  for (const { action: usualAction } of requestsDoing(server, task, target)) {
    const userFilter = usualAction.operation === CANCEL_MY_JOBS ? ONLY_CLAIMED_OWNER : usersDoing(task);
    for (const clientClass of classes) {
      for (const { action, table: matrix } of routesOpenTo(server, usualAction, clientClass.client))
        yield { clients: clientClass, table: matrix, userFilter, action, isUsual: action === usualAction };
    }
  }
}

/** The routes for "does it work?": CUPS's own client, on each queue that may be open to it. */
export function* routesOfCupsClient(
  server: Server,
  task: TaskName,
  clients: readonly Client[],
  chosen: TaskTarget = {},
  userFilter: UserFilter = usersDoing(task),
): Iterable<TaskRoute> {
  for (const client of clients) {
    if (!listenerFor(server, client, true)) continue;
    for (const target of targetsOpenTo(server, task, client, chosen))
      yield {
        clients: classOf(client),
        table: matrixOfTask(server, task, target),
        userFilter,
        task,
        target,
      };
  }
}

/** The routes of exactly these requests, with no other paths or forms. */
export function routesOfActions(server: Server, actions: readonly Action[], clients: readonly Client[]): TaskRoute[] {
  const routes = [...clientRoutes(server, actions, clients.map(classOf))];
  return routes.map((route) => ({ ...route, userFilter: ALL_USERS, isUsual: true }));
}

export function accessTo(server: Server, task: TaskName, clients: readonly Client[], target: Choice = {}): TaskAccess {
  return {
    usual: permissionVia(routesOfCupsClient(server, task, clients, target)),
    any: permissionVia(routesOfAnyClient(server, task, clients, target)),
  };
}

/** True if CUPS's own client gets the task done for one of its intended users. */
export function works(server: Server, task: TaskName, clients: readonly Client[], target: Choice = {}): boolean {
  const routes = routesOfCupsClient(server, task, clients, target, usersMeantFor(task));
  return permissionVia(routes).easiest !== undefined;
}

export function needsNoPassword(authLevel: AuthLevel): boolean {
  return isEasier(authLevel, "any-password");
}

/** The users who are allowed `after` and were not `before`, or needed more then. Undefined if nobody gained. */
export function gainedPeople(before: TaskPermission, after: TaskPermission): People[] | undefined {
  if (isEasier(after.need, before.need)) return after.people;
  const isForCertainUsers = after.need === "password" || after.need === "name";
  if (after.need !== before.need || !isForCertainUsers) return undefined;
  const added = peopleOnlyIn(after.people, before.people);
  return added.length > 0 ? added : undefined;
}

function senderOf({ way: route, pass: outcome }: PassedRoute): Pick<Probe, "client" | "identity" | "tls"> {
  return { client: route.clients.client, identity: outcome.who.identity, tls: outcome.needsTls };
}

/** The request or task that demonstrates an allowed route, in the form that `explain` takes. */
export function requestOf(allowed: PassedRoute): AccessRequest {
  const { way: route } = allowed;
  const sender = senderOf(allowed);
  if ("action" in route) return toRequest({ ...sender, action: route.action });
  return toTaskRequest(route.table.server, { ...sender, task: route.task, target: route.target });
}

/** The last request of an allowed route, decided again so that its verdict has the right lines. */
export function exampleOf(allowed: PassedRoute): Example {
  const { way: route } = allowed;
  const { server } = route.table;
  const sender = senderOf(allowed);
  if ("action" in route) return replay(server, { ...sender, action: route.action });
  const { exchanges } = attemptTask(server, { ...sender, task: route.task, target: route.target });
  return exchanges.at(-1) as Example;
}
