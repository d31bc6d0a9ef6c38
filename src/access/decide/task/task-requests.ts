import type { TaskName } from "../../../config/catalog/operations/guards.js";
import { findOperation } from "../../../config/catalog/operations/operations.js";
import {
  QUEUE_PATH,
  readTaskName,
  TASKS,
  type TaskRequest,
  taskCalled,
} from "../../../config/catalog/operations/tasks.js";
import type { Queue } from "../../../config/model/queues.js";
import { memoize } from "../../../util/collections.js";
import { badOption } from "../../../util/error.js";
import { asciiLower } from "../../../util/words.js";
import { type AccessRequest, type Action, type Identity, type Probe, toProbe, toRequest } from "../request/request.js";
import { asBytes, escapePath } from "../request/request-path.js";
import { assuming, queueNameOf, type Server } from "../server/server.js";

/** A task, and who tries it from where. */
export interface TaskProbe extends Omit<Probe, "action"> {
  task: TaskName;
  target: TaskTarget;
}

/** The queue that a task is for. With no name, any queue that has no Location of its own. */
export interface TaskTarget extends Pick<Action, "queue" | "policy"> {
  /** Where the queue is served, if that is known. */
  path?: string;
}

export function pathOfQueue({ kind, name }: Pick<Queue, "kind" | "name">): string {
  return `/${kind === "class" ? "classes" : "printers"}/${escapePath(asBytes(name))}`;
}

function findPlainQueuePath({ model }: Server): string {
  const taken = new Set([...model.locations.keys()].map(asciiLower));
  return [..."xqz_0123456789"].map((name) => `/printers/${name}`).find((path) => !taken.has(path)) ?? "/printers/!";
}

/** The path of a queue that has no Location of its own. */
export function plainQueuePath(server: Server): string {
  return memoize(server, findPlainQueuePath);
}

function queuePathOn(server: Server, { path, queue }: TaskTarget): string {
  if (path !== undefined) return path;
  if (!queue) return plainQueuePath(server);
  const kind = server.model.locations.has(`/classes/${queue}`) ? "class" : "printer";
  return pathOfQueue(server.queues?.get(asciiLower(queue)) ?? { kind, name: queue });
}

export function actionOf(server: Server, request: TaskRequest, target: TaskTarget): Action {
  const { method, operation, forQueue } = request;
  const path = request.path === QUEUE_PATH ? queuePathOn(server, target) : request.path;
  return forQueue
    ? { method, path, operation, queue: target.queue, policy: target.policy }
    : { method, path, operation };
}

/** Every request that the task's client may send. */
export function actionsOf(server: Server, task: TaskName, target: TaskTarget): Action[] {
  return TASKS[task].requests
    .flatMap((request) => (request.fallback ? [request, request.fallback] : [request]))
    .map((request) => actionOf(server, request, target));
}

/** A server with no queue yet is asked about the one that it will have. */
export function withSomeQueue(server: Server): Server {
  return server.queues?.size === 0 ? assuming(server, { queues: undefined }) : server;
}

function unlisted(name: string, { model }: Server): string {
  const isTaken = (one: string): boolean => model.documents.some(({ text }) => asciiLower(text).includes(` ${one}`));
  let free = name;
  for (let number = 2; isTaken(free); number++) free = `${name}${number}`;
  return free;
}

const strangerOn = (server: Server): string => unlisted("someone", server);

/** CUPS's clients always send a name. Without a user, it is a stranger's, who has no password. */
export function senderFor(server: Server, task: TaskName, identity: Identity): Identity & { user: string } {
  const { user, owner = TASKS[task].othersJob ? `not-${user ?? "me"}` : undefined } = identity;
  return user === undefined
    ? { user: memoize(server, strangerOn), auth: "none", groups: [], owner }
    : { ...identity, user, owner };
}

export function toTaskProbe(request: AccessRequest, task: TaskName): TaskProbe {
  const { method, operation, form } = request;
  if (method !== undefined || form !== undefined || (operation !== undefined && !taskCalled(operation)))
    throw badOption("A task has its own requests, so do not give an operation, a method or a form with it.");
  const { action, ...probe } = toProbe({ ...request, operation: undefined });
  return { ...probe, task, target: { queue: queueNameOf(action), policy: action.policy } };
}

export function toTaskRequest(server: Server, { task, target, ...probe }: TaskProbe): AccessRequest {
  const { policy, path = "/" } = target;
  const named = path === plainQueuePath(server) ? undefined : queueNameOf({ method: "POST", path });
  const action: Action = { method: "POST", path, policy, queue: target.queue ?? named };
  const { method: _method, path: _path, ...request } = toRequest({ ...probe, action });
  return { task, ...request };
}

/** The task that a request asks about, by `task` or by a plain word in place of an operation. */
export function taskOf({ task, operation }: AccessRequest): TaskName | undefined {
  if (task !== undefined) return readTaskName(task);
  return operation === undefined || findOperation(operation) ? undefined : taskCalled(operation);
}
