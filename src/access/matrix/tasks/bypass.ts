// cupsd takes a job for any queue at any path, so a queue's own Location holds only for clients that go there.

import { codeOf } from "../../../config/catalog/operations/operations.js";
import type { AccessRules } from "../../../config/model/model.js";
import { firstNetworkListener } from "../../../config/model/settings/binding.js";
import { getOrInsert } from "../../../util/collections.js";
import type { Action } from "../../decide/request/request.js";
import { queueFor, queueNameOf, type Server } from "../../decide/server/server.js";
import { allClientClasses } from "../classes/all-clients.js";
import type { ClientClass } from "../classes/client-classes.js";
import { queueKey } from "../core/matrices.js";
import {
  gainedPeople,
  permissionVia,
  routesOfActions,
  routesOfAnyClient,
  type TaskPermission,
} from "./task-permission.js";

/** Clients that print to a queue more easily than its Location would let them. */
export interface Bypass {
  queue: string;
  rules: AccessRules;
  clients: ClientClass;
  ability: TaskPermission;
}

const PRINT_JOB = codeOf("Print-Job");

/** Of these paths, those of queues whose Location somebody on the network gets around. */
export function bypassesOf(server: Server, paths: readonly string[]): Bypass[] {
  const classes = paths.length > 0 && firstNetworkListener(server.model) ? allClientClasses([server]) : [];
  const printing = new Map<string, TaskPermission>();
  return paths.flatMap((path) => {
    const action: Action = { method: "POST", path, operation: PRINT_JOB };
    const [queue, known] = [queueNameOf(action), queueFor(server, action)];
    const rules = server.locations.forRequest(path, "POST");
    if (queue === undefined || !rules || (server.queues && !known)) return [];
    for (const [at, clients] of classes.entries()) {
      const { client } = clients;
      const ability = getOrInsert(printing, `${at} ${queueKey(server, known)}`, () =>
        permissionVia(routesOfAnyClient(server, "print", [client], { queue: known?.name })),
      );
      if (ability.easiest && gainedPeople(permissionVia(routesOfActions(server, [action], [client])), ability))
        return [{ queue, rules, clients, ability }];
    }
    return [];
  });
}
