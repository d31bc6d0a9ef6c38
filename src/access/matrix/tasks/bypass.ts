// cupsd takes a job for any queue at any path, so a queue's own Location holds only for clients that go there.
// If <Location /printers/payroll> asks for a password and <Location /> does not, a job for payroll can be posted to /.

import { codeOf } from "../../../config/catalog/operations/operations.js";
import type { AccessRules } from "../../../config/model/model.js";
import { firstNetworkListener } from "../../../config/model/settings/binding.js";
import { getOrInsert } from "../../../util/collections.js";
import type { RequestAction } from "../../decide/request/request.js";
import { queueFor, queueNameOf, type Server } from "../../decide/server/server.js";
import { allClientClasses } from "../classes/all-clients.js";
import type { ClientClass } from "../classes/client-classes.js";
import { queueKey } from "../core/cache-keys.js";
import {
  gainedUsers,
  permissionVia,
  routesOfActions,
  routesOfAnyClient,
  type TaskPermission,
} from "./task-permission.js";

/** Clients that print to a queue more easily than its Location would let them. */
export interface Bypass {
  queue: string;
  /** The rules of the queue's Location. */
  rules: AccessRules;
  clients: ClientClass;
  /** How the clients can print by the easiest route. */
  permission: TaskPermission;
}

const PRINT_JOB = codeOf("Print-Job");

/** For each of the queues at `paths` whose Location a network client can get around, the widest class that can. */
export function bypassesOf(server: Server, paths: readonly string[]): Bypass[] {
  if (paths.length === 0 || !firstNetworkListener(server.model)) return [];
  const classes = allClientClasses([server]);
  // The easiest route does not depend on the queue's own path, so queues with the same settings share the search.
  const easiestPermissions = new Map<string, TaskPermission>();

  return paths.flatMap((path): Bypass[] => {
    const action: RequestAction = { method: "POST", path, operation: PRINT_JOB };
    const queueName = queueNameOf(action);
    const queue = queueFor(server, action);
    const rules = server.locations.forRequest(path, "POST");
    const isMissingQueue = server.queues !== undefined && !queue;
    if (queueName === undefined || !rules || isMissingQueue) return [];

    for (const [classIndex, clients] of classes.entries()) {
      const key = `${classIndex} ${queueKey(server, queue)}`;
      const permission = getOrInsert(easiestPermissions, key, () =>
        permissionVia(routesOfAnyClient(server, "print", [clients.client], { queue: queue?.name })),
      );
      if (!permission.easiest) continue;
      const atOwnPath = permissionVia(routesOfActions(server, [action], [clients.client]));
      if (gainedUsers(atOwnPath, permission)) return [{ queue: queueName, rules, clients, permission }];
    }
    return [];
  });
}
