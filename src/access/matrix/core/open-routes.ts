// Lists the routes and queues that are open to one client. A LocationFinder keeps this quick with thousands of
// Locations.

import type { TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { canCreateQueue, usesQueue } from "../../../config/catalog/operations/tasks.js";
import type { WebForm } from "../../../config/catalog/operations/web-forms.js";
import type { AccessRules } from "../../../config/model/model.js";
import type { Queue } from "../../../config/model/queues.js";
import { createInterner, getOrInsert, memoize, uniqueBy } from "../../../util/collections.js";
import type { Client, RequestAction } from "../../decide/request/request.js";
import { escapePath } from "../../decide/request/request-path.js";
import { pathBytes } from "../../decide/server/location-index.js";
import type { Server } from "../../decide/server/server.js";
import { genericQueuePath, pathOfQueue, type TaskTarget } from "../../decide/task/task-requests.js";
import { entryPaths, formsOf, policiesInUse, rerouteTo } from "./all-requests.js";
import { queueKey } from "./cache-keys.js";
import { type GuardedItem, LocationFinder } from "./location-finder.js";
import { matrixOfCompletedRequest } from "./matrices.js";
import type { Matrix } from "./matrix.js";

/** A request at one path or through one form, with the access matrix that decides it. */
export interface Route {
  action: RequestAction;
  matrix: Matrix;
}

/** The routes of one request that have been built so far. */
interface RequestRoutes {
  /** The request as it was given. */
  original: Route;
  /** One entry for each item of `formsOf`. */
  alternatives: { form: WebForm | undefined; byPath: Map<string, Route> }[];
}

/** The same requests are tried for one class of clients after another, so their routes are kept. */
class RouteCache {
  readonly pathFinders = new Map<readonly GuardedItem<string>[], LocationFinder<string>>();
  readonly routes = new Map<RequestAction, RequestRoutes>();
}

/** Passed to `memoize`, this gives each server its own cache. */
const createRouteCache = (): RouteCache => new RouteCache();

function pathFinderFor(server: Server, form: WebForm | undefined): LocationFinder<string> {
  const paths = entryPaths(server, form);
  return getOrInsert(memoize(server, createRouteCache).pathFinders, paths, () => new LocationFinder(server, paths));
}

function routeOf(server: Server, action: RequestAction): Route {
  return { action, matrix: matrixOfCompletedRequest(server, action) };
}

/** The request itself, and its other routes whose Location may admit the client. Of equivalent ones, only the first. */
export function routesOpenTo(server: Server, action: RequestAction, client: Client): Route[] {
  const { original, alternatives } = getOrInsert(memoize(server, createRouteCache).routes, action, () => ({
    original: routeOf(server, action),
    alternatives: formsOf(server, action).map((form) => ({ form, byPath: new Map() })),
  }));
  const routes = [original];
  for (const { form, byPath } of alternatives) {
    for (const path of pathFinderFor(server, form).openTo(client))
      routes.push(getOrInsert(byPath, path, () => routeOf(server, rerouteTo(server, action, path, form))));
  }
  return routes;
}

/** The paths of the queues that have a Location of their own. */
export function namedQueuePaths({ model }: Server): string[] {
  return [...model.locations.values()]
    .map((location) => escapePath(pathBytes(location)))
    .filter((path) => /^\/(?:printers|classes)\/[^/?]+$/.test(path));
}

/**
 * Indexes the queues of printers.conf. Without that file: each queue that has its own Location, and one that has none.
 */
function createQueueFinder(server: Server): LocationFinder<TaskTarget> {
  const guardedQueue = (path: string, queue?: Queue): GuardedItem<TaskTarget> => ({
    item: { path, queue: queue?.name },
    rules: server.locations.forRequest(path, "POST"),
    queueKey: queueKey(server, queue),
  });
  const queues = server.queues
    ? [...server.queues.values()].map((queue) => guardedQueue(pathOfQueue(queue), queue))
    : [genericQueuePath(server), ...namedQueuePaths(server)].map((path) => guardedQueue(path));
  const locationId = createInterner<AccessRules | undefined>();
  const distinct = uniqueBy(queues, (queue) => `${locationId(queue.rules)} ${queue.queueKey}`);
  return new LocationFinder(server, distinct);
}

/** The queues on which CUPS's own client might get a task done. If `chosen` names a queue, only that one. */
export function targetsOpenTo(
  server: Server,
  task: TaskName,
  client: Client,
  chosen: TaskTarget,
): readonly TaskTarget[] {
  const namesQueue = chosen.queue !== undefined || chosen.path !== undefined;
  if (namesQueue || !usesQueue(task)) return [chosen];
  const existing = task === "print" ? memoize(server, createQueueFinder).openTo(client) : policiesInUse(server);
  const targets = canCreateQueue(task) && server.queues?.size ? [{}, ...existing] : existing;
  return chosen.policy === undefined ? targets : targets.map((target) => ({ ...target, policy: chosen.policy }));
}
