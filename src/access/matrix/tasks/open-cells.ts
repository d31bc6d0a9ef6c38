// The search of task-permission.ts, put to all clients at once: who gets a request through with too little?

import type { Action } from "../../decide/request/request.js";
import type { Server } from "../../decide/server/server.js";
import { LOCAL_CLASSES } from "../classes/client-classes.js";
import type { AuthLevel } from "../classes/identity-classes.js";
import { routesFor } from "../core/all-requests.js";
import { type Cell, type ClientRoute, clientRoutes } from "../core/cells.js";
import { ALL_USERS, type UserFilter } from "../core/row.js";
import { permissionVia, type TaskRoute } from "./task-permission.js";

/** Says whose getting through makes a cell open. By default, that is any user of any network client. */
export interface OpenCellQuery {
  /** Only users who need less than this. */
  below?: AuthLevel;
  users?: UserFilter;
  /** Asks about this machine, and not about the network. */
  local?: boolean;
}

type RequestRoute = TaskRoute & ClientRoute;

function* routesOfAllClients(server: Server, actions: Iterable<Action>, query: OpenCellQuery): Iterable<RequestRoute> {
  const { users = ALL_USERS, local } = query;
  for (const { action, table, clients } of clientRoutes(server, actions, local ? LOCAL_CLASSES : undefined))
    yield { action, table, clients, counts: users, isUsual: true };
}

function easiestCellVia(routes: Iterable<RequestRoute>, { below }: OpenCellQuery): Cell | undefined {
  const { easiest } = permissionVia(routes, below);
  return easiest && { action: easiest.way.action, clients: easiest.way.clients, pass: easiest.pass };
}

/** Every open cell of some requests, each request as it is. Within a request, the widest clients come first. */
export function openCells(server: Server, actions: Iterable<Action>, query: OpenCellQuery = {}): Cell[] {
  return [...routesOfAllClients(server, actions, query)].flatMap((route) => easiestCellVia([route], query) ?? []);
}

/** One example: for the first request that is open by any route, the cell in which the most clients need the least. */
export function worstOpenCell(server: Server, requests: readonly Action[], query: OpenCellQuery): Cell | undefined {
  for (const request of requests) {
    const cell = easiestCellVia(routesOfAllClients(server, routesFor(server, request), query), query);
    if (cell) return cell;
  }
  return undefined;
}
