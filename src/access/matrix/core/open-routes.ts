// The routes and queues that are open to one client. An index finds them, since a server may have thousands of Locations.

import type { TaskName } from "../../../config/catalog/operations/guards.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import type { WebForm } from "../../../config/catalog/operations/web-forms.js";
import type { AccessRules } from "../../../config/model/model.js";
import type { Queue } from "../../../config/model/queues.js";
import { createInterner, getOrInsert, memoize, uniqueBy } from "../../../util/collections.js";
import type { Action, Client } from "../../decide/request/request.js";
import { escapePath } from "../../decide/request/request-path.js";
import { pathBytes } from "../../decide/server/location-index.js";
import type { Server } from "../../decide/server/server.js";
import { pathOfQueue, plainQueuePath, type TaskTarget } from "../../decide/task/task-requests.js";
import { entryPaths, formsOf, policiesInUse, sentTo } from "./all-requests.js";
import { type Behind, LocationFinder } from "./location-finder.js";
import { matrixOfEffect, queueKey } from "./matrices.js";
import type { Matrix } from "./matrix.js";

/** One route of a request, with the access matrix that decides it. */
export interface Route {
  action: Action;
  table: Matrix;
}

const knownFinders = (): Map<readonly Behind<string>[], LocationFinder<string>> => new Map();

function finderOf(server: Server, form: WebForm | undefined): LocationFinder<string> {
  const paths = entryPaths(server, form);
  return getOrInsert(memoize(server, knownFinders), paths, () => new LocationFinder(server, paths));
}

/** The routes of one request that have been asked for so far. */
interface KnownRoutes {
  own: Route;
  others: { form: WebForm | undefined; byPath: Map<string, Route> }[];
}

/** The same requests are tried for one class of clients after another. */
const knownRoutes = (): Map<Action, KnownRoutes> => new Map();

/** The routes of `routesFor` whose first Location may admit a client. Of routes that fare alike, only the first. */
export function routesOpenTo(server: Server, action: Action, client: Client): Route[] {
  const routeOf = (sent: Action): Route => ({ action: sent, table: matrixOfEffect(server, sent) });
  const { own, others } = getOrInsert(memoize(server, knownRoutes), action, () => ({
    own: routeOf(action),
    others: formsOf(server, action).map((form) => ({ form, byPath: new Map() })),
  }));
  const open = others.flatMap(({ form, byPath }) => {
    const paths = finderOf(server, form).openTo(client);
    return paths.map((path) => getOrInsert(byPath, path, () => routeOf(sentTo(server, action, path, form))));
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
