// The requests that each do a task by themselves.

import { type Handler, handlerOf, operationsDoing, type TaskName } from "../../../config/catalog/operations/guards.js";
import { codeOf } from "../../../config/catalog/operations/operations.js";
import { TASKS, type TaskRequest } from "../../../config/catalog/operations/tasks.js";
import { formsSending } from "../../../config/catalog/operations/web-forms.js";
import { createInterner, getOrInsert, groupBy, memoize, unique } from "../../../util/collections.js";
import type { Action } from "../../decide/request/request.js";
import { queueFor, type Server } from "../../decide/server/server.js";
import { actionOf, pathOfQueue } from "../../decide/task/task-requests.js";
import {
  type Choice,
  type OperationClass,
  operationClasses,
  policiesInUse,
  queuesInUse,
  requestsFor,
  sentTo,
} from "../core/all-requests.js";
import { matrixOfRequest } from "../core/matrices.js";
import type { Matrix } from "../core/matrix.js";

/** Create-Job prints only with its document, and Cancel-My-Jobs reaches another's jobs only under a claimed name. */
const COUNTED_SEPARATELY = ["Create-Job", "Cancel-My-Jobs"].map(codeOf);

/** Key for operations that have the same routes and count alike for a task. */
function routesKey(action: Action): string {
  const pages = formsSending(action).map(({ page }) => page);
  return `${pages} ${COUNTED_SEPARATELY.indexOf(action.operation ?? 0)}`;
}

/** The queues that one handler's operations may be sent for. */
function targetsFor(server: Server, handler: Handler, choice: Choice): Choice[] {
  if (handler.policy === "server") return [{}];
  const queueCanRefuse = handler.offersJob ?? handler.meetsUserList;
  const inUse = queueCanRefuse ? queuesInUse(server) : policiesInUse(server);
  const chosen = choice.queue === undefined ? inUse.map((target) => ({ ...target, policy: choice.policy })) : [choice];
  return handler.needsNoQueue ? [...chosen, {}] : chosen;
}

/** Joins the classes of different queues that turn out to share an access matrix. */
function joinByMatrix(server: Server, classes: readonly OperationClass[]): OperationClass[] {
  const idOf = createInterner<Matrix>();
  const keyOf = ({ action }: OperationClass): string => `${routesKey(action)} ${idOf(matrixOfRequest(server, action))}`;
  return [...groupBy(classes, keyOf).values()].map((alike) => ({
    action: alike[0].action,
    operations: unique(alike.flatMap(({ operations }) => operations)),
  }));
}

function findRequestsDoing(server: Server, task: TaskName, choice: Choice): OperationClass[] {
  const { files, requests } = TASKS[task];
  if (files) return files.requests.map((action) => ({ action, operations: [] }));

  const byHandler = groupBy(operationsDoing(task), (operation) => handlerOf(operation) as Handler);
  const classes = [...byHandler].flatMap(([handler, operations]) =>
    operationClasses([server], requestsFor(operations, targetsFor(server, handler, choice)), routesKey),
  );
  const usualPath = actionOf(server, requests.at(-1) as TaskRequest, {}).path;
  const atUsualPath = classes.map(({ action, operations }) => {
    const queue = task === "print" ? queueFor(server, action) : undefined;
    return { action: sentTo(server, action, queue ? pathOfQueue(queue) : usualPath), operations };
  });
  return joinByMatrix(server, atUsualPath);
}

const knownRequests = (): Map<string, OperationClass[]> => new Map();

/** The requests that do a task, at the path that the task's client uses. The most usual request comes first. */
export function requestsDoing(server: Server, task: TaskName, choice: Choice = {}): readonly OperationClass[] {
  const key = `${task} ${choice.queue} ${choice.policy}`;
  return getOrInsert(memoize(server, knownRequests), key, () => findRequestsDoing(server, task, choice));
}
