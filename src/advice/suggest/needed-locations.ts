// Tells from the model, without making an edit, that a Location has to stay open for a "can" goal.
//
// For example, 192.0.2.0/24 is to print, and only 192.0.2.0/28 to pause a queue. Narrowing <Location /> to the smaller
// network would stop the others from pausing a queue. But their lp needs that Location too, so it is not worth trying.

import type { Server } from "../../access/decide/server/server.js";
import { actionOf, pathOfQueue, type TaskTarget } from "../../access/decide/task/task-requests.js";
import { namedQueuePaths } from "../../access/matrix/core/open-routes.js";
import { TASKS, type TaskRequest } from "../../config/catalog/operations/tasks.js";
import type { BlockToEdit } from "./block-to-edit.js";
import type { Goal } from "./goal.js";

/** True if an edit of a Location decides a request of a task on one queue. */
function decidesRequest(server: Server, block: BlockToEdit, request: TaskRequest, target: TaskTarget): boolean {
  const { path, method } = actionOf(server, request, target);
  const { location, limit } = block.scope;
  const coversPath = location !== undefined && path.startsWith(location);
  const coversMethod = limit === undefined || limit === method;
  return coversPath && coversMethod && server.locations.forRequest(path, method) === block.rules;
}

/** True if CUPS's own client has to pass the block to do a goal's task, whichever queue it uses. */
export function needsLocation(server: Server, { subject }: Goal, block: BlockToEdit): boolean {
  if (!("task" in subject)) return false;
  const queuePaths = [...namedQueuePaths(server), ...[...(server.queues?.values() ?? [])].map(pathOfQueue)];
  const targets = [subject.target, ...queuePaths.map((path) => ({ path }))];
  const isAlwaysDecided = (request: TaskRequest): boolean =>
    targets.every((target) => decidesRequest(server, block, request, target));
  const mandatoryRequests = TASKS[subject.task].requests.filter(({ optional }) => !optional);
  return mandatoryRequests.some((request) => isAlwaysDecided(request) && isAlwaysDecided(request.fallback ?? request));
}
