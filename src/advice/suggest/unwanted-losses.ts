// Checks that the edits which keep some clients out do not also break what other people need.

import type { Server } from "../../access/decide/server/server.js";
import type { Pair } from "../../access/diff/pair.js";
import type { ClientClass } from "../../access/matrix/classes/client-classes.js";
import { taskWorks } from "../../access/matrix/tasks/task-permission.js";
import type { TaskName } from "../../config/catalog/operations/supported-operations.js";
import { TASKS } from "../../config/catalog/operations/tasks.js";
import { createClientTest, type Goal, taskOfGoal } from "./goal.js";
import { exampleClients } from "./task-gains.js";

/**
 * Related tasks usually share a Location or a Limit, so losing one may mean losing the others. Printing is related to
 * every task about jobs, and the administrative tasks are related to each other.
 */
function isLostAlongWith(deniedTask: TaskName, task: TaskName): boolean {
  if (task === deniedTask) return true;
  if (deniedTask === "print") return Boolean(TASKS[task].isForUsers ?? TASKS[task].actsOnOthersJob);
  return Boolean(TASKS[deniedTask].isForAdministrators && TASKS[task].isForAdministrators);
}

function costsTask(goal: Goal, task: TaskName): boolean {
  const deniedTask = taskOfGoal(goal);
  // A goal that denies a request, such as any for /, may cost its clients any task.
  return deniedTask === undefined || isLostAlongWith(deniedTask, task);
}

/**
 * True if one of the tasks no longer works with CUPS's own client for one of the classes, and no goal asks for that.
 */
export function hasUnwantedLoss(
  [before, after]: Pair<Server>,
  goals: readonly Goal[],
  classes: readonly ClientClass[],
  tasks: readonly TaskName[],
): boolean {
  const denials = goals
    .filter(({ outcome }) => outcome === "cannot")
    .map((goal) => ({ goal, appliesTo: createClientTest(before, goal) }));
  const isUnwantedLoss = (task: TaskName, clients: ClientClass): boolean => {
    const isIntended = denials.some(({ goal, appliesTo }) => costsTask(goal, task) && appliesTo(clients.client));
    if (isIntended) return false;
    return taskWorks(before, task, exampleClients(clients)) && !taskWorks(after, task, exampleClients(clients));
  };
  return classes.some((clients) => tasks.some((task) => isUnwantedLoss(task, clients)));
}
