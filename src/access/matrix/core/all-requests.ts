// The one place that lists requests. A server can receive endlessly many, but it distinguishes them in three ways only:
//
// - the operation, which selects a Limit;
// - the Policy or queue that the request is for;
// - the route: the path that the request is posted to, or the page whose form sends it, which selects a Location.
//
// This file lists the values of each, and groups the requests that fare alike. With <Location /> and <Location /admin>,
// for example, Pause-Printer has the routes "/" and "/admin", and a form on the page of a printer and of a class.
// The tasks, the exposures, the requests to one block and the comparison of two servers filter these lists.

import { GUARDS } from "../../../config/catalog/operations/guards.js";
import { codeOf, type HttpMethod } from "../../../config/catalog/operations/operations.js";
import { formsSending, type WebForm } from "../../../config/catalog/operations/web-forms.js";
import type { Policy } from "../../../config/model/model.js";
import type { Queue } from "../../../config/model/queues.js";
import { createInterner, getOrInsert, groupBy, memoize, type NonEmpty, uniqueBy } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import { createsJob } from "../../decide/checks/queue-check.js";
import { hasWebInterface, pagesFor } from "../../decide/checks/web-form.js";
import type { Action } from "../../decide/request/request.js";
import { DESTINATION } from "../../decide/request/request-path.js";
import { distinguishingPaths, onePathPerLocation, pathsOf } from "../../decide/server/location-index.js";
import { limitFor, NEW_QUEUE, policyFor, type Server } from "../../decide/server/server.js";
import type { Behind } from "./location-finder.js";
import { handlingKey, queueKey } from "./matrices.js";

/** One server, or the two that are compared. Requests count as different if any of the servers distinguishes them. */
type Servers = Readonly<NonEmpty<Server>>;

/** The queue or Policy that a question is about. With neither, it is about every one that is in use. */
export type Choice = Pick<Action, "policy" | "queue">;

/** An IPP request. */
export interface OperationRequest extends Action {
  operation: number;
}

/** Operations that one access matrix answers for, and a request with the first. */
export interface OperationClass {
  action: Action;
  operations: number[];
}

/** Every operation that cupsd carries out. */
export const ALL_OPERATIONS: readonly number[] = [...GUARDS.keys()];

const PRINT_JOB = codeOf("Print-Job");

/** An operation posted to "/". `routesFor` gives the other ways to send it. */
export function requestFor(operation: number, target: Choice = {}): OperationRequest {
  return { method: "POST", path: "/", operation, ...target };
}

/** Each operation for each target. */
export function requestsFor(operations: readonly number[], targets: readonly Choice[]): OperationRequest[] {
  return targets.flatMap((target) => operations.map((operation) => requestFor(operation, target)));
}

/** Every operation under the default Policy, and then under each other Policy those that a queue's Policy decides. */
export function requestsUnderPolicies(servers: Servers): OperationRequest[] {
  const declared = servers.flatMap(({ model }) => [...model.policies.values()]);
  const targets = uniqueBy(declared, ({ name }) => asciiLower(name)).map(({ name }) => ({ policy: name }));
  const meetsOtherPolicy = (request: Action): boolean =>
    servers.some((server) => policyFor(server, request) !== server.defaultPolicy);
  return [...requestsFor(ALL_OPERATIONS, [{}]), ...requestsFor(ALL_OPERATIONS, targets).filter(meetsOtherPolicy)];
}

function groupByPolicy(server: Server): Map<Policy, OperationRequest[]> {
  return groupBy(requestsUnderPolicies([server]), (request) => policyFor(server, request));
}

/** The requests that each Policy of a server decides, the default Policy first. */
export function requestsByPolicy(server: Server): ReadonlyMap<Policy, readonly OperationRequest[]> {
  return memoize(server, groupByPolicy);
}

function findQueueKinds(server: Server): Queue[] {
  return uniqueBy(server.queues?.values() ?? [], (queue) => queueKey(server, queue));
}

/** One of each set of queues that take jobs from the same people. */
export function queueKinds(server: Server): readonly Queue[] {
  return memoize(server, findQueueKinds);
}

export function policyOfQueue(server: Server, { name }: Queue): Policy {
  return policyFor(server, requestFor(PRINT_JOB, { queue: name }));
}

/** The targets of an operation that the queue's own settings can refuse. Without printers.conf, any queue. */
export function queuesInUse(server: Server): Choice[] {
  return server.queues ? queueKinds(server).map(({ name }) => ({ queue: name })) : [{}];
}

/** One queue for each Policy that a queue uses. Without printers.conf, that is the default Policy. */
export function policiesInUse(server: Server): Choice[] {
  const queues = uniqueBy(queueKinds(server), (queue) => policyOfQueue(server, queue));
  return queues.length > 0 ? queues.map(({ name }) => ({ queue: name })) : [{}];
}

/** Groups the requests for one target that meet the same Limit, that cupsd handles alike, and that share `extraKey`. */
export function operationClasses(
  servers: Servers,
  requests: readonly OperationRequest[],
  extraKey: (request: Action) => string = () => "",
): OperationClass[] {
  const idOf = createInterner<unknown>();
  const keyOf = (request: Action): string => {
    const target = [idOf(request.policy), idOf(request.queue)];
    const limits = servers.map((server) => idOf(limitFor(server, request)));
    return [target, limits, handlingKey(servers[0], request), extraKey(request)].join(" ");
  };
  return [...groupBy(requests, keyOf).values()].map((alike) => ({
    action: alike[0],
    operations: alike.map(({ operation }) => operation),
  }));
}

/** One path for each combination of Locations that a method can meet. With a form, only the pages that have the form. */
export function pathsFor(servers: Servers, method: HttpMethod, form?: WebForm): string[] {
  const models = servers.map(({ model }) => model);
  const paths = servers.length === 1 ? pathsOf(servers[0].model) : distinguishingPaths(models);
  return form ? pagesFor(servers, paths, form) : onePathPerLocation(servers, paths, method);
}

const knownEntryPaths = (): Map<string, Behind<string>[]> => new Map();

/** The paths to post an operation to, or else the pages that have a form, each with the rules of its Location. */
export function entryPaths(server: Server, form: WebForm | undefined): readonly Behind<string>[] {
  const method = form?.pageMethod ?? "POST";
  return getOrInsert(memoize(server, knownEntryPaths), `${form?.page} ${method}`, () =>
    pathsFor([server], method, form).map((path) => ({ item: path, rules: server.locations.forRequest(path, method) })),
  );
}

/** The same request at another path, or through a form on that page. The path does not choose its queue. */
export function sentTo(server: Server, action: Action, path: string, form?: WebForm): Action {
  const { method, operation, policy } = action;
  const isQueuePath = server.queues !== undefined && operation !== undefined && DESTINATION.test(path);
  const queue = action.queue ?? (isQueuePath ? NEW_QUEUE : undefined);
  return { method, path: form?.path ?? path, operation, policy, queue, form: form && path };
}

/**
 * The forms that can send a request. Undefined stands for posting the operation directly.
 * The only form that prints sends a test page, which does not count.
 */
export function formsOf(server: Server, action: Action): (WebForm | undefined)[] {
  const forms = hasWebInterface(server) && !createsJob(action) ? formsSending(action) : [];
  return action.operation === undefined ? forms : [undefined, ...forms];
}

/** Every route of a request: as it is, posted through each other Location, and sent by each page. */
export function* routesFor(server: Server, action: Action): Iterable<Action> {
  yield action;
  const ownLocation = server.locations.forRequest(action.path, action.method);
  for (const form of formsOf(server, action)) {
    for (const { item: path, rules } of entryPaths(server, form)) {
      if (form || rules !== ownLocation) yield sentTo(server, action, path, form);
    }
  }
}

/** The routes of a request that do not use the web interface. */
export function directRoutesFor(server: Server, action: Action): Action[] {
  return [...routesFor(server, action)].filter(({ form }) => form === undefined);
}
