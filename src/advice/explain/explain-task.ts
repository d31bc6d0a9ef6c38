import { toRequest } from "../../access/decide/request/request.js";
import { listenerFor } from "../../access/decide/server/listeners.js";
import type { Server } from "../../access/decide/server/server.js";
import { attemptTask } from "../../access/decide/task/attempt.js";
import { type TaskProbe, withSomeQueue } from "../../access/decide/task/task-requests.js";
import { TASKS } from "../../config/catalog/operations/tasks.js";
import { asciiLower, truncate } from "../../util/words.js";
import type { Step } from "../suggest/step.js";
import { connectionSteps, starts } from "./caveats.js";
import type { Explanation } from "./explanation.js";
import { missingQueue } from "./queue-steps.js";
import { remediesFor } from "./remedies.js";
import { taskSteps } from "./task-steps.js";

/** With no queue named, the first that the task works for stands for them all. */
function withQueue(server: Server, asked: TaskProbe): TaskProbe {
  if (asked.target.queue !== undefined || !TASKS[asked.task].requests.some(({ forQueue }) => forQueue)) return asked;
  const each = [...(server.queues?.values() ?? [])].map(({ name }) => ({
    ...asked,
    target: { ...asked.target, queue: name },
  }));
  return each.find((one) => attemptTask(server, one).decision === "allow") ?? each[0] ?? asked;
}

function queueChoiceSteps(server: Server, given: TaskProbe, { target }: TaskProbe): Step[] {
  const say = (message: string): Step[] => [{ line: null, message }];
  if (given.target.queue !== undefined) return [];
  if (target.queue !== undefined)
    return say(`This is for the queue ${truncate(target.queue)}. Give --queue for another.`);
  if (given.task !== "print") return [];
  if (server.queues) return say("There is no queue yet. This is for a shared one.");
  const hasOwn = [...server.model.locations.keys()].some((path) => /^\/(?:printers|classes)\/./.test(path));
  return hasOwn ? say("This is for a queue that has no Location of its own. Give --queue for another.") : [];
}

export function explainTask(known: Server, given: TaskProbe, withRemedies: boolean): Omit<Explanation, "status"> {
  const server = given.target.queue === undefined ? withSomeQueue(known) : known;
  const asked = withQueue(server, given);
  const { task, client, tls, target } = asked;
  // A server that does not start takes no connection.
  const reachable = starts(server) && listenerFor(server, client, tls, asked) !== undefined;
  const before = [...connectionSteps(server, asked), ...queueChoiceSteps(known, given, asked)];
  const needsQueue = TASKS[task].requests.some(({ forQueue }) => forQueue);
  if (needsQueue && target.queue !== undefined && server.queues?.has(asciiLower(target.queue)) === false)
    return { task, decision: "deny", reachable, steps: [...before, missingQueue(server, target.queue)], remedies: [] };
  const attempt = attemptTask(server, asked);
  const { decision, failure } = attempt;
  const steps = [...before, ...taskSteps(server, task, attempt)];
  const remedies = withRemedies ? remediesFor(server, { task, target }, asked) : [];
  return { task, decision, reachable, ...(failure ? { failedAt: toRequest(failure.probe) } : {}), steps, remedies };
}
