import { toAccessRequest } from "../../access/decide/request/request.js";
import { listenerFor } from "../../access/decide/server/listeners.js";
import type { Server } from "../../access/decide/server/server.js";
import { attemptTask } from "../../access/decide/task/attempt-task.js";
import { type ParsedTask, withUnknownQueuesIfEmpty } from "../../access/decide/task/task-requests.js";
import { canCreateQueue, usesQueue } from "../../config/catalog/operations/tasks.js";
import { asciiLower } from "../../util/words.js";
import { connectionSteps, doesStart } from "./caveats.js";
import type { Trace, TraceStep } from "./explanation.js";
import { missingQueueStep } from "./queue-steps.js";
import { remediesFor } from "./remedies.js";
import { taskSteps } from "./task-steps.js";

function needsQueue({ task }: ParsedTask): boolean {
  return usesQueue(task) && !canCreateQueue(task);
}

/** Chooses a queue if the task needs one and none is named: the first that the task works for, or else the first of all. */
function withQueue(server: Server, asked: ParsedTask): ParsedTask {
  if (asked.target.queue !== undefined || !needsQueue(asked)) return asked;
  const queues = [...(server.queues?.values() ?? [])];
  const probes = queues.map(({ name }) => ({ ...asked, target: { ...asked.target, queue: name } }));
  return probes.find((parsedRequest) => attemptTask(server, parsedRequest).decision === "allow") ?? probes[0] ?? asked;
}

/** Says which queue the answer is for, if the user named none. */
function queueChoiceSteps(server: Server, given: ParsedTask, chosen: ParsedTask): TraceStep[] {
  if (given.target.queue !== undefined) return [];
  const { queue } = chosen.target;
  if (queue !== undefined) return [{ line: null, caveat: { kind: "queue-chosen", queue } }];
  if (given.task !== "print") return [];
  if (server.queues) return [{ line: null, message: "There is no queue yet. This is for a shared one." }];
  const hasQueueLocation = [...server.model.locations.keys()].some((path) => /^\/(?:printers|classes)\/./.test(path));
  return hasQueueLocation ? [{ line: null, caveat: { kind: "queue-without-location" } }] : [];
}

export function traceTask(known: Server, given: ParsedTask, withRemedies: boolean): Omit<Trace, "status"> {
  const server = given.target.queue === undefined ? withUnknownQueuesIfEmpty(known) : known;
  const asked = withQueue(server, given);
  const { task, client, tls, target } = asked;
  // A server that does not start takes no connection.
  const reachable = doesStart(server) && listenerFor(server, client, tls, asked) !== undefined;
  const before = [...connectionSteps(server, asked), ...queueChoiceSteps(known, given, asked)];
  if (needsQueue(asked) && target.queue !== undefined && server.queues?.has(asciiLower(target.queue)) === false)
    return {
      task,
      decision: "deny",
      reachable,
      steps: [...before, missingQueueStep(server, target.queue)],
      remedies: [],
    };
  const attempt = attemptTask(server, asked);
  const { decision, failure } = attempt;
  const steps = [...before, ...taskSteps(server, task, attempt)];
  const remedies = withRemedies ? remediesFor(server, { task, target }, asked) : [];
  return {
    task,
    decision,
    reachable,
    ...(failure ? { failedAt: toAccessRequest(failure.parsedRequest) } : {}),
    steps,
    remedies,
  };
}
