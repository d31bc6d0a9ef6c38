// The cells of the table in which somebody gets through, and the requests that show them.

import { decide } from "../../decide/checks/decide.js";
import type { Verdict } from "../../decide/checks/verdict.js";
import type { Action, Client, Probe } from "../../decide/request/request.js";
import type { Server } from "../../decide/server/server.js";
import { type ClientClass, LOCAL_CLASSES } from "../classes/client-classes.js";
import { ANONYMOUS, type AuthLevel, authLevelOf, isEasier } from "../classes/identity-classes.js";
import { matrixOfEffect } from "./matrices.js";
import { clientsAcross } from "./matrix.js";
import { ALL_USERS, type Pass, type Row, type UserFilter } from "./row.js";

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

/** Finds the users of a row that a question is about. */
export interface Find {
  (row: Row, client: Client): Pass | undefined;
  /** It finds nobody who needs this much. */
  below?: AuthLevel;
}

/** Whoever needs less than this. */
export function needingLessThan(need: AuthLevel, counts: UserFilter = ALL_USERS): Find {
  const find: Find = (row) => {
    const stranger = counts(ANONYMOUS) ? row.passOf(ANONYMOUS) : undefined;
    if (stranger || need === "name") return stranger;
    return row.easiest(counts).passes.find(({ who }) => isEasier(authLevelOf(who), need));
  };
  return Object.assign(find, { below: need });
}

/** Whoever only has to give a password, at most, to get further. */
export const GETTING_IN: Find = (row) => {
  const needsTls = !["allow", "authenticate"].includes(row.answerTo(ANONYMOUS, false).decision);
  const answer = row.answerTo(ANONYMOUS, needsTls);
  return ["allow", "authenticate"].includes(answer.decision) ? { who: ANONYMOUS, needsTls, answer } : undefined;
};

/** The cells of one request in which `find` finds somebody: of the network, the widest first, or of the given classes. */
export function cellsOf(server: Server, action: Action, find: Find, among?: readonly ClientClass[]): Cell[] {
  const table = matrixOfEffect(server, action);
  if (find.below && !isEasier(table.leastAsked, find.below)) return [];
  return (among ?? clientsAcross([table])).flatMap((clients) => {
    const row = table.rowFor(clients.client);
    const pass = row.isClosed ? undefined : find(row, clients.client);
    return pass ? [{ action, clients, pass }] : [];
  });
}

/** The first cell of the network, or else of this machine, to which a form gives nothing more. */
export function firstCell(server: Server, actions: readonly Action[], find: Find): Cell | undefined {
  for (const among of [undefined, LOCAL_CLASSES]) {
    for (const action of actions) {
      const [cell] = among && action.form !== undefined ? [] : cellsOf(server, action, find, among);
      if (cell) return cell;
    }
  }
  return undefined;
}
