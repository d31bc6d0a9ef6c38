// The one place that lists requests. A server can receive endlessly many, but it distinguishes them in three ways only:
//
// - the operation, which selects a Limit;
// - the Policy or queue that the request is for;
// - the route: the path that the request is posted to, or the page whose form sends it, which selects a Location.
//
// This file lists the values of each, and groups equivalent requests. With <Location /> and <Location /admin>,
// for example, Pause-Printer has the routes "/" and "/admin", and a form on the page of a printer and of a class.
// The tasks, the exposures, the requests to one block and the comparison of two servers filter these lists.

import { codeOf, type HttpMethod } from "../../../config/catalog/operations/operations.js";
import { SUPPORTED_OPERATIONS } from "../../../config/catalog/operations/supported-operations.js";
import { formsSending, type WebForm } from "../../../config/catalog/operations/web-forms.js";
import type { Policy } from "../../../config/model/model.js";
import { readablePolicyName } from "../../../config/model/policy-names.js";
import type { Queue } from "../../../config/model/queues.js";
import { createInterner, getOrInsert, groupBy, memoize, type NonEmpty, uniqueBy } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import { createsJob } from "../../decide/checks/queue-check.js";
import { formPagesFor } from "../../decide/checks/web-form.js";
import type { RequestAction } from "../../decide/request/request.js";
import { QUEUE_PATH_PREFIX } from "../../decide/request/request-path.js";
import { distinguishingPaths, distinguishingPathsOf, onePathPerLocation } from "../../decide/server/location-index.js";
import { limitFor, NEW_QUEUE, policyFor, type Server } from "../../decide/server/server.js";
import { handlingKey, queueKey } from "./cache-keys.js";
import type { GuardedItem } from "./location-finder.js";

/** One server, or the two that are compared. Requests count as different if any of the servers distinguishes them. */
type Servers = Readonly<NonEmpty<Server>>;

/** The queue or Policy that a request is for. As an option of a search, `{}` means every one that is in use. */
export type QueueOrPolicy = Pick<RequestAction, "policy" | "queue">;

/** An IPP request. */
export interface OperationRequest extends RequestAction {
  operation: number;
}

/** Operations that share one access matrix. `action` is a request with the first of them. */
export interface OperationClass {
  action: RequestAction;
  operations: number[];
}

/** Every operation that cupsd carries out. */
export const ALL_OPERATIONS: readonly number[] = [...SUPPORTED_OPERATIONS.keys()];

const PRINT_JOB = codeOf("Print-Job");

/** An operation posted to "/". `routesFor` gives its other routes. */
export function requestFor(operation: number, target: QueueOrPolicy = {}): OperationRequest {
  return { method: "POST", path: "/", operation, ...target };
}

/** One request for each combination of an operation and a target. */
export function requestsFor(operations: readonly number[], targets: readonly QueueOrPolicy[]): OperationRequest[] {
  return targets.flatMap((target) => operations.map((operation) => requestFor(operation, target)));
}

/**
 * Every operation under the default Policy; then, for each other Policy, the operations that follow a queue's Policy.
 */
export function requestsUnderPolicies(servers: Servers): OperationRequest[] {
  const policies = servers.flatMap(({ model }) => [...model.policies.values()]);
  const targets = uniqueBy(policies.map(readablePolicyName), asciiLower).map((policy) => ({ policy }));
  const meetsOtherPolicy = (request: RequestAction): boolean =>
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

function findDistinctQueues(server: Server): Queue[] {
  return uniqueBy(server.queues?.values() ?? [], (queue) => queueKey(server, queue));
}

/** The queues of printers.conf. Of queues with the same access settings, only the first. */
export function distinctQueues(server: Server): readonly Queue[] {
  return memoize(server, findDistinctQueues);
}

export function policyOfQueue(server: Server, { name }: Queue): Policy {
  return policyFor(server, requestFor(PRINT_JOB, { queue: name }));
}

/**
 * The targets to try for an operation that a queue's own settings can refuse. Without printers.conf, one unnamed
 * queue.
 */
export function queuesInUse(server: Server): QueueOrPolicy[] {
  return server.queues ? distinctQueues(server).map(({ name }) => ({ queue: name })) : [{}];
}

/** The targets to try where only the Policy matters: one queue for each Policy in use, or else the default Policy. */
export function policiesInUse(server: Server): QueueOrPolicy[] {
  const queues = uniqueBy(distinctQueues(server), (queue) => policyOfQueue(server, queue));
  return queues.length > 0 ? queues.map(({ name }) => ({ queue: name })) : [{}];
}

/** Groups the requests for one target that meet the same Limit, that cupsd handles alike, and that share `extraKey`. */
export function operationClasses(
  servers: Servers,
  requests: readonly OperationRequest[],
  extraKey: (request: RequestAction) => string = () => "",
): OperationClass[] {
  const idOf = createInterner<unknown>();
  const keyOf = (request: RequestAction): string => {
    const target = [idOf(request.policy), idOf(request.queue)];
    const limits = servers.map((server) => idOf(limitFor(server, request)));
    return [target, limits, handlingKey(servers[0], request), extraKey(request)].join(" ");
  };
  return [...groupBy(requests, keyOf).values()].map((group) => ({
    action: group[0],
    operations: group.map(({ operation }) => operation),
  }));
}

/**
 * One path for each combination of Locations that a method can meet. With a form, only the pages that have the form.
 */
export function pathsFor(servers: Servers, method: HttpMethod, form?: WebForm): string[] {
  const models = servers.map(({ model }) => model);
  const paths = servers.length === 1 ? distinguishingPathsOf(servers[0].model) : distinguishingPaths(models);
  return form ? formPagesFor(servers, paths, form) : onePathPerLocation(servers, paths, method);
}

/** Passed to `memoize`, this gives each server its own cache. */
const createEntryPathCache = (): Map<string, GuardedItem<string>[]> => new Map();

/** One path for each Location that an operation can be posted through. With a form, the pages that have the form. */
export function entryPaths(server: Server, form: WebForm | undefined): readonly GuardedItem<string>[] {
  const method = form?.pageMethod ?? "POST";
  const key = `${form?.page} ${method}`;
  return getOrInsert(memoize(server, createEntryPathCache), key, () =>
    pathsFor([server], method, form).map((path) => ({ item: path, rules: server.locations.forRequest(path, method) })),
  );
}

/** Moves a request to another path, or to a form on the page at that path. The request keeps its queue. */
export function rerouteTo(server: Server, action: RequestAction, path: string, form?: WebForm): RequestAction {
  const { method, operation, policy } = action;
  // A path such as /printers/desk would imply a queue. NEW_QUEUE prevents that.
  const isQueuePath = server.queues !== undefined && operation !== undefined && QUEUE_PATH_PREFIX.test(path);
  const queue = action.queue ?? (isQueuePath ? NEW_QUEUE : undefined);
  return { method, path: form?.path ?? path, operation, policy, queue, form: form && path };
}

/**
 * The web forms that can send a request. For an operation the list starts with undefined, for posting it directly.
 * No form is listed for printing: the only one that prints sends a test page.
 */
export function formsOf(server: Server, action: RequestAction): (WebForm | undefined)[] {
  const forms = server.hasWebInterface && !createsJob(action) ? formsSending(action) : [];
  return action.operation === undefined ? forms : [undefined, ...forms];
}

/** Every route of a request: as it is, posted through each other Location, and sent by each page. */
export function* routesFor(server: Server, action: RequestAction): Iterable<RequestAction> {
  yield action;
  const ownLocation = server.locations.forRequest(action.path, action.method);
  for (const form of formsOf(server, action)) {
    for (const { item: path, rules } of entryPaths(server, form)) {
      if (form || rules !== ownLocation) yield rerouteTo(server, action, path, form);
    }
  }
}

/** The routes of a request that do not use the web interface. */
export function directRoutesFor(server: Server, action: RequestAction): RequestAction[] {
  return [...routesFor(server, action)].filter(({ form }) => form === undefined);
}
