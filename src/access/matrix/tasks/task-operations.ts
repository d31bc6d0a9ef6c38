// Lists the requests that each do a task by themselves. For cancel-job those are Cancel-Job, Purge-Jobs, Cancel-Jobs
// and more, under each Policy in use. Equivalent requests are grouped, so that a search tries only one of them.

import { codeOf } from "../../../config/catalog/operations/operations.js";
import {
  checksOfOperation,
  type OperationChecks,
  operationsDoing,
  queueCanRefuse,
  type TaskName,
} from "../../../config/catalog/operations/supported-operations.js";
import { TASKS, type TaskRequest } from "../../../config/catalog/operations/tasks.js";
import { formsSending } from "../../../config/catalog/operations/web-forms.js";
import { createInterner, getOrInsert, groupBy, memoize, unique } from "../../../util/collections.js";
import type { RequestAction } from "../../decide/request/request.js";
import { queueFor, type Server } from "../../decide/server/server.js";
import { actionOf, pathOfQueue } from "../../decide/task/task-requests.js";
import {
  type OperationClass,
  operationClasses,
  policiesInUse,
  type QueueOrPolicy,
  queuesInUse,
  requestsFor,
  rerouteTo,
} from "../core/all-requests.js";
import { matrixOfRequest } from "../core/matrices.js";
import type { Matrix } from "../core/matrix.js";

/** Create-Job prints only with its document, and Cancel-My-Jobs reaches another's jobs only under a claimed name. */
const COUNTED_SEPARATELY = ["Create-Job", "Cancel-My-Jobs"].map(codeOf);

/** Key for operations that have the same routes and count alike for a task. */
function routesKey(action: RequestAction): string {
  const pages = formsSending(action).map(({ page }) => page);
  const separateOperation = COUNTED_SEPARATELY.find((operation) => operation === action.operation);
  return `${pages} ${separateOperation}`;
}

/** The queues to try for the operations of one handler. `{}` is a request for no queue. */
function targetsFor(server: Server, handler: OperationChecks, chosen: QueueOrPolicy): QueueOrPolicy[] {
  if (handler.policy === "server") return [{}];
  const inUse = queueCanRefuse(handler) ? queuesInUse(server) : policiesInUse(server);
  const targets = chosen.queue === undefined ? inUse.map((target) => ({ ...target, policy: chosen.policy })) : [chosen];
  return handler.isQueueOptional ? [...targets, {}] : targets;
}

/** Joins the classes of different queues that turn out to share an access matrix. */
function joinByMatrix(server: Server, classes: readonly OperationClass[]): OperationClass[] {
  const idOf = createInterner<Matrix>();
  const keyOf = ({ action }: OperationClass): string => `${routesKey(action)} ${idOf(matrixOfRequest(server, action))}`;
  return [...groupBy(classes, keyOf).values()].map((group) => ({
    action: group[0].action,
    operations: unique(group.flatMap(({ operations }) => operations)),
  }));
}

function findRequestsDoing(server: Server, task: TaskName, chosen: QueueOrPolicy): OperationClass[] {
  const { files, requests } = TASKS[task];
  if (files) return files.requests.map((action) => ({ action, operations: [] }));

  // Operations with the same handler pass the same checks in cupsd, so they need the same queues tried.
  const byHandler = groupBy(operationsDoing(task), (operation) => checksOfOperation(operation) as OperationChecks);
  const classes = [...byHandler].flatMap(([handler, operations]) =>
    operationClasses([server], requestsFor(operations, targetsFor(server, handler, chosen)), routesKey),
  );
  // The last request of a task's client is the one that does the work. Printing goes to the queue's own path.
  const usualPath = actionOf(server, requests.at(-1) as TaskRequest, {}).path;
  const atUsualPath = classes.map(({ action, operations }) => {
    const queue = task === "print" ? queueFor(server, action) : undefined;
    return { action: rerouteTo(server, action, queue ? pathOfQueue(queue) : usualPath), operations };
  });
  return joinByMatrix(server, atUsualPath);
}

/** Passed to `memoize`, this gives each server its own cache. */
const createRequestCache = (): Map<string, OperationClass[]> => new Map();

/** The requests that do a task, at the path that the task's client uses. The most usual request comes first. */
export function requestsDoing(server: Server, task: TaskName, chosen: QueueOrPolicy = {}): readonly OperationClass[] {
  const key = `${task} ${chosen.queue} ${chosen.policy}`;
  return getOrInsert(memoize(server, createRequestCache), key, () => findRequestsDoing(server, task, chosen));
}
