// The cells of the table in which somebody gets through, and the requests that show them.

import { decide } from "../../decide/checks/decide.js";
import type { Verdict } from "../../decide/checks/verdict.js";
import type { Action, Client, Probe } from "../../decide/request/request.js";
import type { Server } from "../../decide/server/server.js";
import { type ClientClass, LOCAL_CLASSES } from "../classes/client-classes.js";
import { ANONYMOUS } from "../classes/identity-classes.js";
import { matrixOfEffect } from "./matrices.js";
import { clientsAcross } from "./matrix.js";
import type { Route } from "./open-routes.js";
import type { Pass, Row } from "./row.js";

/** One request, one class of clients, and a class of users that gets through. */
export interface Cell {
  action: Action;
  clients: ClientClass;
  pass: Pass;
}

/** A request, with its own verdict. */
export interface Example {
  probe: Probe;
  verdict: Verdict;
}

export function replay(server: Server, probe: Probe): Example {
  return { probe, verdict: decide(server, probe) };
}

export function probeOf({ action, clients, pass }: Cell): Probe {
  return { client: clients.client, identity: pass.who.identity, action, tls: pass.needsTls };
}

/** Picks from a row the users that a question is about. To ask who needs the least, use `permissionVia` instead. */
export type Find = (row: Row, client: Client) => Pass | undefined;

/** Whoever only has to give a password, at most, to get further. */
export const GETTING_IN: Find = (row) => {
  const needsTls = !["allow", "authenticate"].includes(row.answerTo(ANONYMOUS, false).decision);
  const answer = row.answerTo(ANONYMOUS, needsTls);
  return ["allow", "authenticate"].includes(answer.decision) ? { who: ANONYMOUS, needsTls, answer } : undefined;
};

/** One request as one class of clients sends it. */
export interface ClientRoute extends Route {
  clients: ClientClass;
}

/**
 * Pairs each request with each class of clients: the given classes, or else those of the network that the request's
 * blocks distinguish, the widest first. A form is skipped for this machine, which can send the form's request itself.
 */
export function* clientRoutes(
  server: Server,
  actions: Iterable<Action>,
  among?: readonly ClientClass[],
): Iterable<ClientRoute> {
  for (const action of actions) {
    const table = matrixOfEffect(server, action);
    for (const clients of among ?? clientsAcross([table])) {
      if (action.form === undefined || !clients.client.local) yield { action, table, clients };
    }
  }
}

/** The cells of one request in which `find` finds somebody. `among` is as for `clientRoutes`. */
export function cellsOf(server: Server, action: Action, find: Find, among?: readonly ClientClass[]): Cell[] {
  return [...clientRoutes(server, [action], among)].flatMap(({ table, clients }) => {
    const row = table.rowFor(clients.client);
    const pass = row.isClosed ? undefined : find(row, clients.client);
    return pass ? [{ action, clients, pass }] : [];
  });
}

/** The first cell of the network in which `find` finds somebody, or else the first of this machine. */
export function firstCell(server: Server, actions: readonly Action[], find: Find): Cell | undefined {
  for (const among of [undefined, LOCAL_CLASSES]) {
    for (const action of actions) {
      const [cell] = cellsOf(server, action, find, among);
      if (cell) return cell;
    }
  }
  return undefined;
}
