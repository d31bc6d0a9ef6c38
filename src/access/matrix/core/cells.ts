// Selects cells from the access matrices of some requests, and turns a cell into a request that demonstrates it.

import { decide } from "../../decide/checks/decide.js";
import type { Verdict } from "../../decide/checks/verdict.js";
import type { Action, Client, Probe } from "../../decide/request/request.js";
import type { Server } from "../../decide/server/server.js";
import { type ClientClass, LOCAL_CLASSES } from "../classes/client-classes.js";
import { ANONYMOUS } from "../classes/identity-classes.js";
import { matrixOfEffect } from "./matrices.js";
import { clientsAcross } from "./matrix.js";
import type { Route } from "./open-routes.js";
import type { CellResult, Row, UserOutcome } from "./row.js";

/** One request, one class of clients, and the outcome for one class of users. */
export interface Cell {
  action: Action;
  clients: ClientClass;
  pass: UserOutcome;
}

/** A request with its own verdict. Unlike the shared verdict in a cell, this one points at the right lines. */
export interface Example {
  probe: Probe;
  verdict: Verdict;
}

export function replay(server: Server, probe: Probe): Example {
  return { probe, verdict: decide(server, probe) };
}

/** A concrete request that falls into a cell. */
export function probeOf({ action, clients, pass: outcome }: Cell): Probe {
  return { client: clients.client, identity: outcome.who.identity, action, tls: outcome.needsTls };
}

/**
 * Picks the outcome of interest from a row, if it has one. To find who needs the least, use `permissionVia` instead.
 */
export type Find = (row: Row, client: Client) => UserOutcome | undefined;

function isAllowedOrChallenged({ decision }: CellResult): boolean {
  return decision === "allow" || decision === "authenticate";
}

/** Selects the anonymous user if cupsd allows the request or asks for a password, with TLS if necessary. */
export const GETTING_IN: Find = (row) => {
  const needsTls = !isAllowedOrChallenged(row.answerTo(ANONYMOUS, false));
  const result = row.answerTo(ANONYMOUS, needsTls);
  return isAllowedOrChallenged(result) ? { who: ANONYMOUS, needsTls, answer: result } : undefined;
};

/** One request as one class of clients sends it. */
export interface ClientRoute extends Route {
  clients: ClientClass;
}

/**
 * Pairs each request with each class of clients. `classes` defaults to the network clients that the request's blocks
 * distinguish, the widest first. A form is skipped for this machine, which can send the form's request itself.
 */
export function* clientRoutes(
  server: Server,
  actions: Iterable<Action>,
  classes?: readonly ClientClass[],
): Iterable<ClientRoute> {
  for (const action of actions) {
    const matrix = matrixOfEffect(server, action);
    for (const clients of classes ?? clientsAcross([matrix])) {
      if (action.form === undefined || !clients.client.local) yield { action, table: matrix, clients };
    }
  }
}

/** The cells that `select` picks from the rows of one request. `classes` is as for `clientRoutes`. */
export function cellsOf(server: Server, action: Action, select: Find, classes?: readonly ClientClass[]): Cell[] {
  const cells: Cell[] = [];
  for (const { table: matrix, clients } of clientRoutes(server, [action], classes)) {
    const row = matrix.rowFor(clients.client);
    const outcome = row.isClosed ? undefined : select(row, clients.client);
    if (outcome) cells.push({ action, clients, pass: outcome });
  }
  return cells;
}

/** The first cell that `select` picks for a network client, or else the first for this machine. */
export function firstCell(server: Server, actions: readonly Action[], select: Find): Cell | undefined {
  const firstAmong = (classes?: readonly ClientClass[]): Cell | undefined => {
    for (const action of actions) {
      const [cell] = cellsOf(server, action, select, classes);
      if (cell) return cell;
    }
    return undefined;
  };
  return firstAmong() ?? firstAmong(LOCAL_CLASSES);
}
