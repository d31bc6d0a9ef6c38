// What some clients need for a task, read from the table.

import type { TaskName } from "../../../config/catalog/operations/guards.js";
import { codeOf } from "../../../config/catalog/operations/operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { uniqueBy } from "../../../util/collections.js";
import { type AccessRequest, type Action, type Client, toRequest } from "../../decide/request/request.js";
import { listenerFor } from "../../decide/server/listeners.js";
import type { Server } from "../../decide/server/server.js";
import { attemptTask } from "../../decide/task/attempt.js";
import { type TaskTarget, toTaskRequest } from "../../decide/task/task-requests.js";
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
import { describePeople, PROOF_NOUNS, peopleOnlyIn, unitePeople } from "../classes/people.js";
import { type Example, replay } from "../core/cells.js";
import { matrixOfEffect, matrixOfTask } from "../core/matrices.js";
import type { Matrix } from "../core/matrix.js";
import { type Choice, requestsDoing, routesOpenTo, targetsOpenTo } from "../core/requests.js";
import { ALL_USERS, mayPass, type Pass, type Passing, type UserFilter } from "../core/row.js";

/** One way to do a task: by a single request, or with CUPS's own client on a queue. */
export type TaskRoute = { client: Client; table: Matrix; counts: UserFilter } & (
  | { action: Action; isUsual: boolean }
  | { task: TaskName; target: TaskTarget }
);

export interface TaskPermission {
  /** The least that somebody needs. */
  need: AuthLevel;
  /** The same if all that is unknown falls their way. */
  possibly: AuthLevel;
  /** All who pass with that little, by whichever way. */
  people: People[];
  /** The first of the easiest ways. Undefined if there is none. */
  easiest: { way: TaskRoute; pass: Pass } | undefined;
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

function passingOn({ table, client, counts }: TaskRoute): Passing {
  const row = table.rowFor(client);
  if (counts !== CLAIMING_OWNER || row.isClosed) return row.easiest(counts);
  const best = row.bestAnswerTo(CLAIMED_OWNER);
  const passes = best.answer.decision === "allow" ? [best] : [];
  return { passes, possibly: mayPass(best.answer) ? "name" : "impossible" };
}

/** Whether a way counts for a task whoever proves to be who. */
export function isOpenToProvedUsers({ counts }: TaskRoute): boolean {
  return counts !== CLAIMING_OWNER;
}

export function permissionVia(ways: Iterable<TaskRoute>): TaskPermission {
  const ability: TaskPermission = { need: "impossible", possibly: "impossible", people: [], easiest: undefined };
  let users = new Set<IdentityClass>();
  for (const way of ways) {
    if (isEasier(ability.need, way.table.leastAsked)) continue;
    const { passes, possibly } = passingOn(way);
    if (isEasier(possibly, ability.possibly)) ability.possibly = possibly;
    const [pass] = passes;
    if (!pass || isEasier(ability.need, authLevelOf(pass.who))) continue;
    const isEasiest = isEasier(authLevelOf(pass.who), ability.need);
    if (isEasiest) users = new Set();
    if (isEasiest || (ability.easiest?.pass.needsTls && !pass.needsTls)) ability.easiest = { way, pass };
    ability.need = authLevelOf(pass.who);
    for (const { who } of passes) users.add(who);
    if (pass.who === ANONYMOUS && !pass.needsTls) break;
  }
  users.delete(ANONYMOUS);
  return { ...ability, people: unitePeople([...users].flatMap(peopleIn)) };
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
  for (const { action: usual } of requestsDoing(server, task, choice)) {
    const counts = usual.operation === CANCEL_MY_JOBS ? CLAIMING_OWNER : usersDoing(task);
    for (const client of reached)
      for (const { action, table } of routesOpenTo(server, usual, client))
        yield { client, table, counts, action, isUsual: action === usual };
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
      yield { client, table: matrixOfTask(server, task, target), counts, task, target };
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
  return actions.flatMap((action) => {
    const table = matrixOfEffect(server, action);
    return clients.map((client) => ({ client, table, counts: ALL_USERS, action, isUsual: true }));
  });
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
export function requestOf({ way, pass }: NonNullable<TaskPermission["easiest"]>): AccessRequest {
  const sender = { client: way.client, identity: pass.who.identity, tls: pass.needsTls };
  if ("action" in way) return toRequest({ ...sender, action: way.action });
  return toTaskRequest(way.table.server, { ...sender, task: way.task, target: way.target });
}

/** The last request of a way, with its lines. */
export function exampleOf({ way, pass }: NonNullable<TaskPermission["easiest"]>): Example {
  const { server } = way.table;
  const sender = { client: way.client, identity: pass.who.identity, tls: pass.needsTls };
  if ("action" in way) return replay(server, { ...sender, action: way.action });
  return attemptTask(server, { ...sender, task: way.task, target: way.target }).exchanges.at(-1) as Example;
}

/** Such as "the password of an administrator". */
export function describeProof({ easiest }: Pick<TaskPermission, "easiest">, people: readonly People[]): string {
  return `the ${PROOF_NOUNS[easiest?.pass.who.identity.auth ?? "none"]} of ${describePeople(people)}`;
}

/** Such as "with no password". */
export function describeAuthLevel(
  ability: Omit<TaskPermission, "possibly">,
  people: readonly People[] = ability.people,
): string {
  if (ability.need === "nothing") return "with no password";
  return `${ability.need === "name" ? "by claiming" : "with"} ${describeProof(ability, people)}`;
}
