// Turns a task of the catalog into requests to one server, with a real path for the queue and a name for the user.

import { findOperation } from "../../../config/catalog/operations/operations.js";
import type { TaskName } from "../../../config/catalog/operations/supported-operations.js";
import {
  findTask,
  QUEUE_PATH,
  readTaskName,
  TASKS,
  type TaskRequest,
} from "../../../config/catalog/operations/tasks.js";
import type { Queue } from "../../../config/model/queues.js";
import { memoize } from "../../../util/collections.js";
import { badOption } from "../../../util/error.js";
import { asciiLower } from "../../../util/words.js";
import {
  type AccessRequest,
  type Identity,
  type ParsedRequest,
  parseRequest,
  type RequestAction,
  toAccessRequest,
} from "../request/request.js";
import { escapePath, toByteString } from "../request/request-path.js";
import { queueNameOf, type Server, withFacts } from "../server/server.js";

/** A task, and who tries it from where. */
export interface ParsedTask extends Omit<ParsedRequest, "action"> {
  task: TaskName;
  target: TaskTarget;
}

/** The queue that a task is for. With no name, any queue that has no Location of its own. */
export interface TaskTarget extends Pick<RequestAction, "queue" | "policy"> {
  /** The path of the queue, such as "/classes/office", if it is known. */
  path?: string;
}

export function pathOfQueue({ kind, name }: Pick<Queue, "kind" | "name">): string {
  return `/${kind === "class" ? "classes" : "printers"}/${escapePath(toByteString(name))}`;
}

const UNLIKELY_QUEUE_NAMES = [..."xqz_0123456789"];

function findGenericQueuePath({ model }: Server): string {
  const taken = new Set([...model.locations.keys()].map(asciiLower));
  const candidates = UNLIKELY_QUEUE_NAMES.map((name) => `/printers/${name}`);
  return candidates.find((path) => !taken.has(path)) ?? "/printers/!";
}

/** The path of a queue that has no Location of its own. */
export function genericQueuePath(server: Server): string {
  return memoize(server, findGenericQueuePath);
}

function queuePathOn(server: Server, { path, queue }: TaskTarget): string {
  if (path !== undefined) return path;
  if (!queue) return genericQueuePath(server);
  const kind = server.model.locations.has(`/classes/${queue}`) ? "class" : "printer";
  return pathOfQueue(server.queues?.get(asciiLower(queue)) ?? { kind, name: queue });
}

/** The action for one request of a task. Only a request that names the queue falls under the queue's Policy. */
export function actionOf(server: Server, request: TaskRequest, target: TaskTarget): RequestAction {
  const { method, forQueue, classOperation } = request;
  const isForClass = classOperation !== undefined && queuePathOn(server, target).startsWith("/classes/");
  const operation = isForClass ? classOperation : request.operation;
  const path = request.path === QUEUE_PATH ? queuePathOn(server, target) : request.path;
  return forQueue
    ? { method, path, operation, queue: target.queue, policy: target.policy }
    : { method, path, operation };
}

/** Every request that the task's client may send. */
export function actionsOf(server: Server, task: TaskName, target: TaskTarget): RequestAction[] {
  return TASKS[task].requests
    .flatMap((request) => (request.fallback ? [request, request.fallback] : [request]))
    .map((request) => actionOf(server, request, target));
}

/** If a server has no queues yet, takes them as unknown, so that a task is judged for the queue that it will get. */
export function withUnknownQueuesIfEmpty(server: Server): Server {
  return server.queues?.size === 0 ? withFacts(server, { queues: undefined }) : server;
}

/** A user name that no Require line has: "someone", or else "someone2" and so on. */
function findUnlistedUser({ model }: Server): string {
  const isMentioned = (name: string): boolean =>
    model.documents.some(({ text }) => asciiLower(text).includes(` ${name}`));
  let name = "someone";
  for (let suffix = 2; isMentioned(name); suffix++) name = `someone${suffix}`;
  return name;
}

/**
 * Completes the identity that a task is done as. CUPS's clients always send a name, so an anonymous user gets one that
 * the file does not list, with no password. A task on another person's job gets an owner who is not the user.
 */
export function identityForTask(server: Server, task: TaskName, identity: Identity): Identity & { user: string } {
  const { user } = identity;
  const otherPerson = TASKS[task].actsOnOthersJob ? `not-${user ?? "me"}` : undefined;
  const owner = identity.owner ?? otherPerson;
  if (user === undefined) return { user: memoize(server, findUnlistedUser), auth: "none", groups: [], owner };
  return { ...identity, user, owner };
}

/** Validates and parses a request that asks about a task. */
export function parseTask(request: AccessRequest, task: TaskName): ParsedTask {
  const { method, operation, form } = request;
  const namesRealOperation = operation !== undefined && !findTask(operation);
  if (method !== undefined || form !== undefined || namesRealOperation)
    throw badOption("A task has its own requests, so do not give an operation, a method or a form with it.");
  const { action, ...connection } = parseRequest({ ...request, operation: undefined });
  return { ...connection, task, target: { queue: queueNameOf(action), policy: action.policy } };
}

/** The public form of a parsed task. It names the queue, unless that is just any queue. */
export function taskToAccessRequest(server: Server, { task, target, ...connection }: ParsedTask): AccessRequest {
  const { policy, path = "/" } = target;
  const queueOfPath = path === genericQueuePath(server) ? undefined : queueNameOf({ method: "POST", path });
  const action: RequestAction = { method: "POST", path, policy, queue: target.queue || queueOfPath };
  // A task has its own methods and paths.
  const { method: _method, path: _path, ...request } = toAccessRequest({ ...connection, action });
  return { task, ...request };
}

/** The task that a request asks about, by `task` or by a plain word in place of an operation. */
export function taskOf({ task, operation }: AccessRequest): TaskName | undefined {
  if (task !== undefined) return readTaskName(task);
  if (operation === undefined || findOperation(operation)) return undefined;
  return findTask(operation);
}
