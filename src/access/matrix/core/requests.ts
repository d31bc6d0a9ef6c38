// The requests that have something done: its operations, on each Policy, posted to any path or sent by a web form.

import { type Handler, handlerOf, operationsDoing, type TaskName } from "../../../config/catalog/operations/guards.js";
import { codeOf, type HttpMethod } from "../../../config/catalog/operations/operations.js";
import { TASKS, type TaskRequest } from "../../../config/catalog/operations/tasks.js";
import { formsSending, type WebForm } from "../../../config/catalog/operations/web-forms.js";
import type { AccessRules, Policy } from "../../../config/model/model.js";
import type { Queue } from "../../../config/model/queues.js";
import {
  createInterner,
  getOrInsert,
  groupBy,
  memoize,
  type NonEmpty,
  unique,
  uniqueBy,
} from "../../../util/collections.js";
import { createsJob } from "../../decide/checks/queue-check.js";
import { hasWebInterface, pagesFor } from "../../decide/checks/web-form.js";
import type { Action, Client } from "../../decide/request/request.js";
import { DESTINATION, escapePath } from "../../decide/request/request-path.js";
import { pathBytes, pathsOf } from "../../decide/server/location-index.js";
import { limitFor, NEW_QUEUE, policyFor, queueFor, type Server } from "../../decide/server/server.js";
import { actionOf, pathOfQueue, plainQueuePath, type TaskTarget } from "../../decide/task/task-requests.js";
import { type Behind, LocationFinder } from "./location-finder.js";
import { handlingKey, matrixOfEffect, matrixOfRequest, queueKey } from "./matrices.js";
import type { Matrix } from "./matrix.js";

/** The queue or Policy that a question is about. With neither, it is about every one that is in use. */
export type Choice = Pick<Action, "policy" | "queue">;

/** Operations that one table answers for, and a request with the first. */
export interface OperationClass {
  action: Action;
  operations: number[];
}

/** Groups operations that meet the same Limit on each of the servers, are handled alike, and have the same `kindOf`. */
export function operationClasses(
  servers: Readonly<NonEmpty<Server>>,
  operations: readonly number[],
  target: Choice,
  kindOf: (action: Action) => unknown = () => "",
): OperationClass[] {
  const idOf = createInterner<unknown>();
  const actions = operations.map((operation): Action => ({ method: "POST", path: "/", operation, ...target }));
  const keyOf = (action: Action): string =>
    `${handlingKey(servers[0], action)} ${servers.map((server) => idOf(limitFor(server, action)))} ${kindOf(action)}`;
  return [...groupBy(actions, keyOf).values()].map((alike) => ({
    action: alike[0],
    operations: alike.map(({ operation = 0 }) => operation),
  }));
}

/** They count for a task in their own ways. */
const SINGLED_OUT = ["Create-Job", "Cancel-My-Jobs"].map(codeOf);

/** Equal for operations that have the same ways to be sent, and count alike for a task. */
function kindForTask(action: Action): string {
  const pages = formsSending(action).map(({ page }) => page);
  return `${pages} ${SINGLED_OUT.indexOf(action.operation ?? 0)}`;
}

function findQueueKinds(server: Server): Queue[] {
  return uniqueBy(server.queues?.values() ?? [], (queue) => queueKey(server, queue));
}

/** One queue of each kind. */
export function queueKinds(server: Server): readonly Queue[] {
  return memoize(server, findQueueKinds);
}

export function policyOfQueue(server: Server, { name }: Queue): Policy {
  return policyFor(server, { method: "POST", path: "/", operation: codeOf("Print-Job"), queue: name });
}

/** One queue for each Policy that a queue uses. Without printers.conf, that is the default Policy. */
export function policiesInUse(server: Server): Choice[] {
  const queues = uniqueBy(queueKinds(server), (queue) => policyOfQueue(server, queue));
  return queues.length > 0 ? queues.map(({ name }) => ({ queue: name })) : [{}];
}

/** The queues that one handler's operations may be sent for. */
function targetsFor(server: Server, handler: Handler, choice: Choice): Choice[] {
  if (handler.policy === "server") return [{}];
  const eachKind = (handler.offersJob ?? handler.meetsUserList) && server.queues;
  const all = eachKind ? queueKinds(server).map(({ name }) => ({ queue: name })) : policiesInUse(server);
  const chosen = choice.queue === undefined ? all.map((target) => ({ ...target, policy: choice.policy })) : [choice];
  return handler.needsNoQueue ? [...chosen, {}] : chosen;
}

function findRequestsDoing(server: Server, task: TaskName, choice: Choice): OperationClass[] {
  const { files, requests } = TASKS[task];
  if (files) return files.requests.map((action) => ({ action, operations: [] }));
  const { path } = actionOf(server, requests.at(-1) as TaskRequest, {});
  const byHandler = groupBy(operationsDoing(task), (operation) => handlerOf(operation) as Handler);
  const all = [...byHandler].flatMap(([handler, operations]) =>
    targetsFor(server, handler, choice).flatMap((target) =>
      operationClasses([server], operations, target, kindForTask),
    ),
  );
  const atUsualPath = all.map((one) => {
    const queue = task === "print" ? queueFor(server, one.action) : undefined;
    return { ...one, action: sentTo(server, one.action, queue ? pathOfQueue(queue) : path) };
  });
  const idOf = createInterner<Matrix>();
  const kindOf = ({ action }: OperationClass): string =>
    `${kindForTask(action)} ${idOf(matrixOfRequest(server, action))}`;
  return [...groupBy(atUsualPath, kindOf).values()].map((alike) => ({
    action: alike[0].action,
    operations: unique(alike.flatMap(({ operations }) => operations)),
  }));
}

const knownRequests = (): Map<string, OperationClass[]> => new Map();

/** Each of these does the task by itself. They go to the path that its client uses, and the most usual comes first. */
export function requestsDoing(server: Server, task: TaskName, choice: Choice = {}): readonly OperationClass[] {
  const key = `${task} ${choice.queue} ${choice.policy}`;
  return getOrInsert(memoize(server, knownRequests), key, () => findRequestsDoing(server, task, choice));
}

/** The same request at another path, or through a form on that page. The path does not choose its queue. */
export function sentTo(server: Server, action: Action, path: string, form?: WebForm): Action {
  const { method, operation, policy } = action;
  const isQueuePath = server.queues !== undefined && operation !== undefined && DESTINATION.test(path);
  const queue = action.queue ?? (isQueuePath ? NEW_QUEUE : undefined);
  return { method, path: form?.path ?? path, operation, policy, queue, form: form && path };
}

/** One path for each Location that a method can meet. */
export function pathsByLocation(server: Server, method: HttpMethod, form?: WebForm): Behind<string>[] {
  const all = form ? pagesFor([server], pathsOf(server.model), form) : pathsOf(server.model);
  const paths = all.map((item) => ({ item, rules: server.locations.forRequest(item, method) }));
  return uniqueBy(paths, ({ rules }) => rules);
}

/** The paths to post to, or the pages of one kind of form. */
interface Paths {
  all: Behind<string>[];
  finder?: LocationFinder<string>;
}

const knownPaths = (): Map<string, Paths> => new Map();

function pathsFor(server: Server, form: WebForm | undefined): Paths {
  const method = form?.pageMethod ?? "POST";
  return getOrInsert(memoize(server, knownPaths), `${form?.page} ${method}`, () => ({
    all: pathsByLocation(server, method, form),
  }));
}

/** Undefined stands for posting it. The only form that prints sends a test page, which does not count. */
function formsOf(server: Server, action: Action): (WebForm | undefined)[] {
  const forms = hasWebInterface(server) && !createsJob(action) ? formsSending(action) : [];
  return action.operation === undefined ? forms : [undefined, ...forms];
}

/** Every way to have a request carried out: as it is, posted through each Location, and sent by each page. */
export function* routesFor(server: Server, action: Action): Iterable<Action> {
  yield action;
  const own = server.locations.forRequest(action.path, action.method);
  for (const form of formsOf(server, action))
    for (const { item, rules } of pathsFor(server, form).all)
      if (form || rules !== own) yield sentTo(server, action, item, form);
}

/** The same without the web interface. */
export function directRoutesFor(server: Server, action: Action): Action[] {
  return [...routesFor(server, action)].filter(({ form }) => form === undefined);
}

/** A request with its table. */
export interface Route {
  action: Action;
  table: Matrix;
}

/** The same requests are tried for one class of clients after another. */
const knownSendings = (): Map<Action, { own: Route; others: { form?: WebForm; byPath: Map<string, Route> }[] }> =>
  new Map();

/** Those of them whose first Location may admit a client, with one of each kind. */
export function routesOpenTo(server: Server, action: Action, client: Client): Route[] {
  const sending = (one: Action): Route => ({ action: one, table: matrixOfEffect(server, one) });
  const { own, others } = getOrInsert(memoize(server, knownSendings), action, () => ({
    own: sending(action),
    others: formsOf(server, action).map((form) => ({ form, byPath: new Map() })),
  }));
  const open = others.flatMap(({ form, byPath }) => {
    const paths = pathsFor(server, form);
    paths.finder ??= new LocationFinder(server, paths.all);
    return paths.finder
      .openTo(client)
      .map((path) => getOrInsert(byPath, path, () => sending(sentTo(server, action, path, form))));
  });
  return [own, ...open];
}

/** The paths of the queues that have a Location of their own. */
export function namedQueuePaths({ model }: Server): string[] {
  return [...model.locations.values()]
    .map((location) => escapePath(pathBytes(location)))
    .filter((path) => /^\/(?:printers|classes)\/[^/?]+$/.test(path));
}

/** The queues of printers.conf; without that, a plain queue and those that the file names. */
function queueFinder(server: Server): LocationFinder<TaskTarget> {
  const behind = (path: string, queue?: Queue): Behind<TaskTarget> => ({
    item: { path, queue: queue?.name },
    rules: server.locations.forRequest(path, "POST"),
    kind: queueKey(server, queue),
  });
  const queues = server.queues
    ? [...server.queues.values()].map((queue) => behind(pathOfQueue(queue), queue))
    : [plainQueuePath(server), ...namedQueuePaths(server)].map((path) => behind(path));
  const idOf = createInterner<AccessRules | undefined>();
  return new LocationFinder(
    server,
    uniqueBy(queues, ({ rules, kind }) => `${idOf(rules)} ${kind}`),
  );
}

/** The queues that CUPS's own client might get a task done on. */
export function targetsOpenTo(
  server: Server,
  task: TaskName,
  client: Client,
  choice: TaskTarget,
): readonly TaskTarget[] {
  if ((choice.queue ?? choice.path) !== undefined || !TASKS[task].requests.some(({ forQueue }) => forQueue))
    return [choice];
  const targets = task === "print" ? memoize(server, queueFinder).openTo(client) : policiesInUse(server);
  return choice.policy === undefined ? targets : targets.map((target) => ({ ...target, policy: choice.policy }));
}
