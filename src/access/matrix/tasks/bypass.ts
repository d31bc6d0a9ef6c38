// cupsd takes a job for any queue at any path, so a queue's own Location holds only for clients that go there.

import { codeOf } from "../../../config/catalog/operations/operations.js";
import type { Terms } from "../../../config/model/model.js";
import { listensOnNetwork } from "../../../config/model/settings/binding.js";
import { obtain } from "../../../util/collections.js";
import type { Action } from "../../decide/request/request.js";
import { queueFor, queueNameOf, type Server } from "../../decide/server/server.js";
import { allClientClasses } from "../classes/all-clients.js";
import type { ClientClass } from "../classes/client-classes.js";
import { kindOfQueue } from "../core/matrices.js";
import { type Ability, abilityBy, gainedPeople, waysBy, waysOfAnyClient } from "./task-permission.js";

/** Clients that print to a queue more easily than its Location would let them. */
export interface Bypass {
  queue: string;
  terms: Terms;
  clients: ClientClass;
  ability: Ability;
}

const PRINT_JOB = codeOf("Print-Job");

/** Of these paths, those of queues whose Location somebody on the network gets around. */
export function bypassesOf(server: Server, paths: readonly string[]): Bypass[] {
  const classes = paths.length > 0 && listensOnNetwork(server.model) ? allClientClasses([server]) : [];
  const printing = new Map<string, Ability>();
  return paths.flatMap((path) => {
    const action: Action = { method: "POST", path, operation: PRINT_JOB };
    const [queue, known] = [queueNameOf(action), queueFor(server, action)];
    const terms = server.locations.forRequest(path, "POST");
    if (queue === undefined || !terms || (server.queues && !known)) return [];
    for (const [at, clients] of classes.entries()) {
      const { client } = clients;
      const ability = obtain(printing, `${at} ${kindOfQueue(server, known)}`, () =>
        abilityBy(waysOfAnyClient(server, "print", [client], { queue: known?.name })),
      );
      if (ability.easiest && gainedPeople(abilityBy(waysBy(server, [action], [client])), ability))
        return [{ queue, terms, clients, ability }];
    }
    return [];
  });
}
