// Selects cells from the access matrices of some requests, and turns a cell into a request that demonstrates it.

import { decide } from "../../decide/checks/decide.js";
import type { Verdict } from "../../decide/checks/verdict.js";
import type { Client, ParsedRequest, RequestAction } from "../../decide/request/request.js";
import type { Server } from "../../decide/server/server.js";
import { type ClientClass, LOCAL_CLASSES } from "../classes/client-classes.js";
import { ANONYMOUS, type AuthLevel, requiresLess } from "../classes/identity-classes.js";
import { matrixOfCompletedRequest } from "./matrices.js";
import { clientClassesOf } from "./matrix.js";
import type { Route } from "./open-routes.js";
import type { CellResult, Row, UserOutcome } from "./row.js";

/** One request, one class of clients, and the outcome for one class of users. */
export interface Cell {
  action: RequestAction;
  clients: ClientClass;
  outcome: UserOutcome;
}

/** A request with its own verdict. Unlike the shared verdict in a cell, this one points at the right lines. */
export interface DecidedProbe {
  parsedRequest: ParsedRequest;
  verdict: Verdict;
}

export function decideProbe(server: Server, parsedRequest: ParsedRequest): DecidedProbe {
  return { parsedRequest, verdict: decide(server, parsedRequest) };
}

/** A concrete request that falls into a cell. */
export function probeOf({ action, clients, outcome }: Cell): ParsedRequest {
  return { client: clients.client, identity: outcome.identityClass.identity, action, tls: outcome.needsTls };
}

/**
 * Picks the outcome of interest from a row, if it has one. To find who needs the least, use `permissionVia` instead.
 */
export type OutcomeSelector = (row: Row, client: Client) => UserOutcome | undefined;

function isAllowedOrChallenged({ decision }: CellResult): boolean {
  return decision === "allow" || decision === "authenticate";
}

/** Selects the anonymous user if cupsd allows the request or asks for a password, with TLS if necessary. */
export const selectAllowedOrChallenged: OutcomeSelector = (row) => {
  const needsTls = !isAllowedOrChallenged(row.resultFor(ANONYMOUS, false));
  const result = row.resultFor(ANONYMOUS, needsTls);
  return isAllowedOrChallenged(result) ? { identityClass: ANONYMOUS, needsTls, result } : undefined;
};

/** One request as one class of clients sends it. */
export interface ClientRoute extends Route {
  clients: ClientClass;
}

/**
 * Pairs each request with each class of clients. `classes` defaults to the network clients that the request's blocks
 * distinguish, the widest first. A form is skipped for this machine, which can send the form's request itself.
 * A request for which everybody needs the auth level `below`, or more, is skipped too.
 */
export function* clientRoutes(
  server: Server,
  actions: Iterable<RequestAction>,
  classes?: readonly ClientClass[],
  below: AuthLevel = "impossible",
): Iterable<ClientRoute> {
  for (const action of actions) {
    const matrix = matrixOfCompletedRequest(server, action);
    if (!requiresLess(matrix.minAuthLevel, below)) continue;
    for (const clients of classes ?? clientClassesOf([matrix])) {
      if (action.form === undefined || !clients.client.local) yield { action, matrix, clients };
    }
  }
}

/** The cells that `select` picks from the rows of one request. `classes` is as for `clientRoutes`. */
export function selectCells(
  server: Server,
  action: RequestAction,
  select: OutcomeSelector,
  classes?: readonly ClientClass[],
): Cell[] {
  const cells: Cell[] = [];
  for (const { matrix, clients } of clientRoutes(server, [action], classes)) {
    const row = matrix.rowFor(clients.client);
    const outcome = row.isClosed ? undefined : select(row, clients.client);
    if (outcome) cells.push({ action, clients, outcome });
  }
  return cells;
}

/** The first cell that `select` picks for a network client, or else the first for this machine. */
export function firstCell(
  server: Server,
  actions: readonly RequestAction[],
  select: OutcomeSelector,
): Cell | undefined {
  const firstAmong = (classes?: readonly ClientClass[]): Cell | undefined => {
    for (const action of actions) {
      const [cell] = selectCells(server, action, select, classes);
      if (cell) return cell;
    }
    return undefined;
  };
  return firstAmong() ?? firstAmong(LOCAL_CLASSES);
}
