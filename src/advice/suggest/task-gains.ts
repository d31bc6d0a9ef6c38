// Lists the tasks that some edits give to clients, whether or not a goal asked for them.

import type { Client } from "../../access/decide/request/request.js";
import type { Server } from "../../access/decide/server/server.js";
import { mapPair, type Pair } from "../../access/diff/pair.js";
import { type ClientClass, LOCAL_CLIENTS, THIS_MACHINE_CLASS } from "../../access/matrix/classes/client-classes.js";
import type { UserSet } from "../../access/matrix/classes/identity-classes.js";
import {
  gainedUsers,
  type TaskAccess,
  type TaskPermission,
  taskAccessOf,
} from "../../access/matrix/tasks/task-permission.js";
import { TASK_NAMES, type TaskName } from "../../config/catalog/operations/supported-operations.js";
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
const createAccessCache = (): Map<string, TaskAccess> => new Map();

/** Each search splits the clients anew, but most of its classes have the same example client as in the last one. */
function cachedTaskAccess(server: Server, task: TaskName, clients: ClientClass): TaskAccess {
  const { address, via, name } = clients.client;
  const key = JSON.stringify([task, address?.family, String(address?.bits), via, name]);
  return getOrInsert(memoize(server, createAccessCache), key, () =>
    taskAccessOf(server, task, exampleClients(clients)),
  );
}

/** Gains by any route and gains with CUPS's own client are listed apart. */
function gainsOfTask(servers: Pair<Server>, clients: ClientClass, task: TaskName): TaskGain[] {
  const [before, after] = mapPair(servers, (server) => cachedTaskAccess(server, task, clients));
  const gainBetween = (oldPermission: TaskPermission, permission: TaskPermission): TaskGain[] => {
    const people = gainedUsers(oldPermission, permission);
    return people ? [{ task, clients, permission, people }] : [];
  };
  return [
    ...gainBetween(before.withAnyClient, after.withAnyClient),
    ...gainBetween(before.withCupsClient, after.withCupsClient),
  ];
}

/** The gains of `classes`, and then of this machine. They are worked out as they are read. */
export function* taskGains(servers: Pair<Server>, classes: readonly ClientClass[]): Iterable<TaskGain> {
  for (const clients of [...classes, THIS_MACHINE_CLASS]) {
    for (const task of TASK_NAMES) yield* gainsOfTask(servers, clients, task);
  }
}
