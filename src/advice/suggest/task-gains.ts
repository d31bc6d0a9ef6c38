// Lists the tasks that some edits give to clients, whether or not a goal asked for them.

import type { Client } from "../../access/decide/request/request.js";
import type { Server } from "../../access/decide/server/server.js";
import { OLD, type Pair } from "../../access/diff/pair.js";
import { type ClientClass, LOCAL_CLIENTS } from "../../access/matrix/classes/client-classes.js";
import type { UserSet } from "../../access/matrix/classes/identity-classes.js";
import {
  gainedUsers,
  permissionVia,
  routesOfAnyClient,
  routesOfCupsClient,
  routesOfWholeTask,
  type TaskPermission,
} from "../../access/matrix/tasks/task-permission.js";
import type { TaskName } from "../../config/catalog/operations/supported-operations.js";
import { getOrInsert, memoize } from "../../util/collections.js";

export interface TaskGain {
  task: TaskName;
  clients: ClientClass;
  /** The permission after the edits. */
  permission: TaskPermission;
  /** The people who could not do the task before, or needed more for it. */
  people: UserSet[];
}

/** The clients to try for a class. This machine has several, since it can use the socket or a loopback address. */
export function exampleClients({ client }: ClientClass): readonly Client[] {
  return client.local ? LOCAL_CLIENTS : [client];
}

/** Passed to `memoize`, this gives each server its own cache. */
const createPermissionCache = (): Map<string, TaskPermission> => new Map();

/** Each kind of route is compared separately, since what was open by one kind would hide a gain by another. */
const ROUTES_BY_KIND = {
  "any-client": routesOfAnyClient,
  "cups-client": routesOfCupsClient,
  "whole-task": routesOfWholeTask,
};
type RouteKind = keyof typeof ROUTES_BY_KIND;

/** Classes are rebuilt for each search, so the cache key is made from the fields of their example client. */
function cachedPermission(server: Server, task: TaskName, clients: ClientClass, kind: RouteKind): TaskPermission {
  const { address, via, name } = clients.client;
  const key = JSON.stringify([task, kind, address?.family, String(address?.bits), via, name]);
  const routesOf = ROUTES_BY_KIND[kind];
  return getOrInsert(memoize(server, createPermissionCache), key, () =>
    permissionVia(routesOf(server, task, exampleClients(clients))),
  );
}

function gainOf(
  [before, after]: Pair<Server>,
  task: TaskName,
  clients: ClientClass,
  kind: RouteKind,
): TaskGain | undefined {
  const oldPermission = cachedPermission(before, task, clients, kind);
  // A task that needed no credentials cannot become easier.
  if (oldPermission.authLevel === "nothing") return undefined;
  const permission = cachedPermission(after, task, clients, kind);
  const people = gainedUsers(oldPermission, permission);
  return people && { task, clients, permission, people };
}

/** What one class of clients gains of a task. */
export function taskGains(servers: Pair<Server>, task: TaskName, clients: ClientClass): TaskGain[] {
  const gains = [gainOf(servers, task, clients, "any-client"), gainOf(servers, task, clients, "cups-client")];
  // Somebody who could only resume a queue, for example, gains by being able to pause it.
  const wasPartlyOpen = cachedPermission(servers[OLD], task, clients, "any-client").openParts !== undefined;
  const ofWholeTask = wasPartlyOpen ? gainOf(servers, task, clients, "whole-task") : undefined;
  // Such a gain is left out if it takes the password of a named user. Edits name only administrators and a goal's users.
  const isOnlyForNamedUsers = ofWholeTask?.permission.authLevel === "password";
  if (!isOnlyForNamedUsers) gains.push(ofWholeTask);
  return gains.filter((gain) => gain !== undefined);
}
