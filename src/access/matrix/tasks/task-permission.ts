// The one search for "who can do this?". A caller lists routes: a request or a task, and the clients that try it.
// `permissionVia` reads the row of the access matrix for each route, and keeps the route on which somebody needs least.
// If Pause-Printer needs a password at /admin and none at /, for example, the result is "nothing", by the route /.
// The access table, diff and the expectations list the routes of given clients; exposures.ts lists those of all clients.

import type { TaskName } from "../../../config/catalog/operations/guards.js";
import { codeOf } from "../../../config/catalog/operations/operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { uniqueBy } from "../../../util/collections.js";
import { type AccessRequest, type Action, type Client, toRequest } from "../../decide/request/request.js";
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
  peopleIn,
  provesUser,
} from "../classes/identity-classes.js";
import { peopleOnlyIn, unitePeople } from "../classes/people.js";
import type { Choice } from "../core/all-requests.js";
import { clientRoutes, type Example, replay } from "../core/cells.js";
import { matrixOfTask } from "../core/matrices.js";
import type { Matrix } from "../core/matrix.js";
import { routesOpenTo, targetsOpenTo } from "../core/open-routes.js";
import { ALL_USERS, mayPass, type Pass, type Passing, type UserFilter } from "../core/row.js";
import { requestsDoing } from "./task-operations.js";

/** One way to do a task: by a single request, or with CUPS's own client on a queue. */
export type TaskRoute = { clients: ClientClass; table: Matrix; counts: UserFilter } & (
  | { action: Action; isUsual: boolean }
  | { task: TaskName; target: TaskTarget }
);

/** A route, and a class of users that gets through on it. */
export interface PassedRoute<R extends TaskRoute = TaskRoute> {
  way: R;
  pass: Pass;
}

export interface TaskPermission<R extends TaskRoute = TaskRoute> {
  /** The least that somebody needs. */
  need: AuthLevel;
  /** The same if all that is unknown falls their way. */
  possibly: AuthLevel;
  /** All who pass with that little, by whichever way. */
  people: People[];
  /** The best example of `need`. Undefined if nobody gets through. */
  easiest: PassedRoute<R> | undefined;
}

/** What one class of clients can do about one task. */
export interface TaskAccess {
  /** With CUPS's own client. */
  usual: TaskPermission;
  /** By any path, operation, web form or claimed name. */
  any: TaskPermission;
}

const CANCEL_MY_JOBS = codeOf("Cancel-My-Jobs");

/** A proved owner's job is nobody else's. */
const NOT_THE_OWNER: UserFilter = (who) => !(who.people.owner && provesUser(who));

/** Where only administrators can print, printing does not work. */
const NO_ADMINISTRATOR: UserFilter = (who) => peopleIn(who).some(({ system }) => !system);

/** The users whose getting through does a task. */
export function usersDoing(task: TaskName): UserFilter {
  return TASKS[task].othersJob ? NOT_THE_OWNER : ALL_USERS;
}

/** Those of them for whom it has to work before it counts as working. */
export function usersMeantFor(task: TaskName): UserFilter {
  return TASKS[task].everyday ? NO_ADMINISTRATOR : usersDoing(task);
}

/** It takes the jobs of whichever name is sent, so it is another's only for one who claims that name. */
const CLAIMING_OWNER: UserFilter = (who) => who === CLAIMED_OWNER;

function passingOn({ table, clients, counts }: TaskRoute): Passing {
  const row = table.rowFor(clients.client);
  if (counts !== CLAIMING_OWNER || row.isClosed) return row.easiest(counts);
  const best = row.bestAnswerTo(CLAIMED_OWNER);
  const passes = best.answer.decision === "allow" ? [best] : [];
  return { passes, possibly: mayPass(best.answer) ? "name" : "impossible" };
}

/** Whether a way counts for a task whoever proves to be who. */
export function isOpenToProvedUsers({ counts }: TaskRoute): boolean {
  return counts !== CLAIMING_OWNER;
}

/** Of two routes with the same auth level, the better example is open to more clients, or else needs no TLS. */
function isBetterExample(candidate: PassedRoute, best: PassedRoute): boolean {
  const { narrowness } = candidate.way.clients;
  if (narrowness !== best.way.clients.narrowness) return narrowness < best.way.clients.narrowness;
  return best.pass.needsTls && !candidate.pass.needsTls;
}

/** Whether no other route can be easier or a better example. */
function isUnbeatable({ way, pass }: PassedRoute): boolean {
  return pass.who === ANONYMOUS && !pass.needsTls && conditionsOf(way.clients) === 0;
}

/**
 * Finds the least that somebody needs on any of the routes, and who those people are. Of equally good routes, the first
 * is the example. With `below`, users who need that auth level or more count as not getting through.
 */
export function permissionVia<R extends TaskRoute>(
  routes: Iterable<R>,
  below: AuthLevel = "impossible",
): TaskPermission<R> {
  let need: AuthLevel = "impossible";
  let possibly: AuthLevel = "impossible";
  let easiest: PassedRoute<R> | undefined;
  let users = new Set<IdentityClass>();
  const isOfInterest = (level: AuthLevel): boolean => isEasier(level, below) && !isEasier(need, level);

  for (const route of routes) {
    if (!isOfInterest(route.table.leastAsked)) continue;
    const passing = passingOn(route);
    if (isEasier(passing.possibly, possibly)) possibly = passing.possibly;
    const [pass] = passing.passes;
    if (!pass || !isOfInterest(authLevelOf(pass.who))) continue;

    const candidate = { way: route, pass };
    if (!easiest || isEasier(authLevelOf(pass.who), need)) {
      need = authLevelOf(pass.who);
      easiest = candidate;
      users = new Set();
    } else if (isBetterExample(candidate, easiest)) {
      easiest = candidate;
    }
    for (const { who } of passing.passes) users.add(who);
    if (isUnbeatable(candidate)) break;
  }
  users.delete(ANONYMOUS);
  return { need, possibly, easiest, people: unitePeople([...users].flatMap(peopleIn)) };
}

export function* routesOfAnyClient(
  server: Server,
  task: TaskName,
  clients: readonly Client[],
  choice: Choice = {},
): Iterable<TaskRoute> {
  const heard = clients.filter((client) => listenerFor(server, client, true));
  // To a single request, all clients on this machine are alike.
  const reached = heard[0]?.local ? uniqueBy(heard, (client) => !listenerFor(server, client, false)) : heard;
  const classes = reached.map(classOf);
  for (const { action: usual } of requestsDoing(server, task, choice)) {
    const counts = usual.operation === CANCEL_MY_JOBS ? CLAIMING_OWNER : usersDoing(task);
    for (const one of classes) {
      for (const { action, table } of routesOpenTo(server, usual, one.client))
        yield { clients: one, table, counts, action, isUsual: action === usual };
    }
  }
}

export function* routesOfCupsClient(
  server: Server,
  task: TaskName,
  clients: readonly Client[],
  choice: TaskTarget = {},
  counts: UserFilter = usersDoing(task),
): Iterable<TaskRoute> {
  for (const client of clients.filter((one) => listenerFor(server, one, true)))
    for (const target of targetsOpenTo(server, task, client, choice))
      yield { clients: classOf(client), table: matrixOfTask(server, task, target), counts, task, target };
}

export function accessTo(server: Server, task: TaskName, clients: readonly Client[], choice: Choice = {}): TaskAccess {
  return {
    usual: permissionVia(routesOfCupsClient(server, task, clients, choice)),
    any: permissionVia(routesOfAnyClient(server, task, clients, choice)),
  };
}

/** Whether CUPS's own client gets it done for somebody whom the task is meant for. */
export function works(server: Server, task: TaskName, clients: readonly Client[], choice: Choice = {}): boolean {
  return permissionVia(routesOfCupsClient(server, task, clients, choice, usersMeantFor(task))).easiest !== undefined;
}

/** Some requests, each as it is. */
export function routesOfActions(server: Server, actions: readonly Action[], clients: readonly Client[]): TaskRoute[] {
  const routes = [...clientRoutes(server, actions, clients.map(classOf))];
  return routes.map((route) => ({ ...route, counts: ALL_USERS, isUsual: true }));
}

export function needsNoPassword(need: AuthLevel): boolean {
  return isEasier(need, "any-password");
}

/** Those who can in `next` and could not in `old`, or not as easily. Undefined if there are none. */
export function gainedPeople(old: TaskPermission, next: TaskPermission): People[] | undefined {
  if (next.need !== old.need) return isEasier(next.need, old.need) ? next.people : undefined;
  const come = next.need === "password" || next.need === "name" ? peopleOnlyIn(next.people, old.people) : [];
  return come.length > 0 ? come : undefined;
}

/** The request or task that shows a way, for explain. */
export function requestOf({ way, pass }: PassedRoute): AccessRequest {
  const sender = { client: way.clients.client, identity: pass.who.identity, tls: pass.needsTls };
  if ("action" in way) return toRequest({ ...sender, action: way.action });
  return toTaskRequest(way.table.server, { ...sender, task: way.task, target: way.target });
}

/** The last request of a way, with its lines. */
export function exampleOf({ way, pass }: PassedRoute): Example {
  const { server } = way.table;
  const sender = { client: way.clients.client, identity: pass.who.identity, tls: pass.needsTls };
  if ("action" in way) return replay(server, { ...sender, action: way.action });
  return attemptTask(server, { ...sender, task: way.task, target: way.target }).exchanges.at(-1) as Example;
}
