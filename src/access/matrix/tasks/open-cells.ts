// Runs the search of task-permission.ts for all clients at once. A cell is open if the request is allowed in it,
// for users who present less than the query's auth level.

import type { RequestAction } from "../../decide/request/request.js";
import type { Server } from "../../decide/server/server.js";
import { LOCAL_CLASSES } from "../classes/client-classes.js";
import type { AuthLevel } from "../classes/identity-classes.js";
import { routesFor } from "../core/all-requests.js";
import { type Cell, type ClientRoute, clientRoutes } from "../core/cells.js";
import { isClosedByLimit } from "../core/matrix.js";
import { ALL_USERS, type UserFilter } from "../core/row.js";
import { easiestRoutes, type TaskRoute } from "./task-permission.js";

/** Selects the clients and users to look at. By default, that is any user of any network client. */
export interface OpenCellQuery {
  /** Only users below this auth level. */
  below?: AuthLevel;
  users?: UserFilter;
  /** Looks at this machine instead of the network. */
  local?: boolean;
}

type RequestRoute = TaskRoute & ClientRoute;

function* routesOfAllClients(
  server: Server,
  actions: Iterable<RequestAction>,
  query: OpenCellQuery,
): Iterable<RequestRoute> {
  const { users = ALL_USERS, local, below = "impossible" } = query;
  const classes = local ? LOCAL_CLASSES : undefined;
  for (const { action, matrix, clients } of clientRoutes(server, actions, classes, below))
    yield { action, matrix, clients, userFilter: users, isUsual: true };
}

function easiestCellVia(routes: Iterable<RequestRoute>, { below }: OpenCellQuery): Cell | undefined {
  const { easiest } = easiestRoutes(routes, below);
  return easiest && { action: easiest.route.action, clients: easiest.route.clients, outcome: easiest.outcome };
}

/** Every open cell of some requests, with no other paths or forms. Within a request, the widest clients come first. */
export function openCells(server: Server, actions: Iterable<RequestAction>, query: OpenCellQuery = {}): Cell[] {
  return [...routesOfAllClients(server, actions, query)].flatMap((route) => easiestCellVia([route], query) ?? []);
}

/** One example: for the first request that is open by any route, the cell in which the most clients need the least. */
export function worstOpenCell(
  server: Server,
  requests: readonly RequestAction[],
  query: OpenCellQuery,
): Cell | undefined {
  for (const request of requests) {
    if (isClosedByLimit(server, request, query.below)) continue;
    const cell = easiestCellVia(routesOfAllClients(server, routesFor(server, request), query), query);
    if (cell) return cell;
  }
  return undefined;
}
