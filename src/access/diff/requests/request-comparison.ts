// Two servers' tables, row by row.

import { createInterner, getOrInsert, type NonEmpty } from "../../../util/collections.js";
import { matchOf } from "../../decide/checks/match.js";
import type { Action, AuthScheme, Client, Identity, Probe } from "../../decide/request/request.js";
import { NEW_QUEUE, policyFor, type Server } from "../../decide/server/server.js";
import { type ClientClass, LOCAL_CLASSES } from "../../matrix/classes/client-classes.js";
import { type IdentityClass, outranks } from "../../matrix/classes/identity-classes.js";
import type { OperationClass } from "../../matrix/core/all-requests.js";
import { matrixOfRequest } from "../../matrix/core/matrices.js";
import { clientsAcross, type Matrix, usersAcross } from "../../matrix/core/matrix.js";
import type { CellResult, Row } from "../../matrix/core/row.js";
import { mapPair, type Pair } from "../pair.js";
import { destinationClasses, type NamedDestination } from "./destinations.js";

export type Direction = "gained" | "lost";

/** What the file that refuses a request answers. Losing access to a password prompt is not losing it outright. */
export type Refusal = Exclude<CellResult["decision"], "encrypt">;

/** One class of users that passes in one of two rows only. */
interface UserDifference {
  direction: Direction;
  who: IdentityClass;
  tls: boolean;
  refusal: Refusal;
}

/** One class of requests that passes in one file only. */
export interface Difference extends UserDifference {
  probe: Probe;
  clients: ClientClass;
  destination: NamedDestination;
}

/** The differences of one class of requests that have one direction and one kind of user. */
export interface RequestChange extends OperationClass {
  differences: NonEmpty<Difference>;
}

const PLAIN_THEN_TLS = [false, true];

/** What may pass ranks between what does and what does not. */
function passRank({ decision }: CellResult): number {
  return Number(decision === "unknown") + 2 * Number(decision === "allow");
}

function directionOf([before, after]: Pair<CellResult>): Direction | undefined {
  const change = passRank(after) - passRank(before);
  if (change === 0) return undefined;
  return change > 0 ? "gained" : "lost";
}

/** A request that needs less, and fares the same, makes this one not worth telling. */
function speaksFor(weaker: UserDifference, other: UserDifference): boolean {
  const needsLess = outranks(other.who, weaker.who) && (other.tls || !weaker.tls);
  const faresAlike = weaker.direction === "gained" || weaker.refusal === other.refusal;
  return needsLess && weaker.direction === other.direction && faresAlike;
}

function compareRows(rows: Pair<Row>, users: readonly IdentityClass[]): UserDifference[] {
  const found: UserDifference[] = [];
  let refusedScheme: AuthScheme | undefined;
  for (const who of users) {
    const { auth } = who.identity;
    for (const tls of auth && auth === refusedScheme ? [] : PLAIN_THEN_TLS) {
      const [before, after] = [rows[0].answerTo(who, tls), rows[1].answerTo(who, tls)];
      const direction = directionOf([before, after]);
      const { decision } = direction === "gained" ? before : after;
      if (direction) found.push({ direction, who, tls, refusal: decision === "encrypt" ? "authenticate" : decision });
      if (before.refusesScheme && after.refusesScheme) refusedScheme = auth;
      if (before.isFinal && after.isFinal) break;
    }
  }
  return found;
}

/** Compares what two servers answer to every class of client and user. */
export class Comparison {
  private readonly idOf = createInterner<unknown>();
  private readonly users = new Map<string, readonly IdentityClass[]>();
  private readonly byRows = new Map<Row, Map<Row, UserDifference[]>>();
  private readonly destinationsFor: (client: Client) => NamedDestination[];

  constructor(readonly servers: Pair<Server>) {
    this.destinationsFor = destinationClasses(servers);
  }

  /** The classes of the network, which those of this machine follow. */
  clientsFor(action: Action): ClientClass[] {
    return [...clientsAcross(this.tablesOf(action)), ...LOCAL_CLASSES];
  }

  /** For each class of clients, the least demanding requests whose fate differs. */
  differencesIn(action: Action): Difference[] {
    const tables = this.tablesOf(action);
    // A form does nothing for this machine that it could not ask for itself.
    const classes = [...clientsAcross(tables), ...(action.form === undefined ? LOCAL_CLASSES : [])];
    const isPosted = action.operation !== undefined && action.form === undefined;
    const all: Difference[] = [];
    for (const clients of classes) {
      const { client } = clients;
      const found: Difference[] = [];
      for (const destination of this.destinationsFor(client)) {
        const rows = mapPair(tables, (table) => table.rowFor(client, destination));
        // Where one file has no way in, the POST that carries an operation tells of it.
        if (isPosted && (rows[0].isClosed || rows[1].isClosed)) continue;
        for (const one of this.differencesBetween(rows, tables)) {
          if (found.some((weaker) => speaksFor(weaker, one))) continue;
          const { to, port } = destination;
          const probe: Probe = { client, identity: one.who.identity, action, tls: one.tls, to, port };
          const difference = { ...one, probe, clients, destination };
          if (!this.isReportedElsewhere(difference, rows)) found.push(difference);
        }
      }
      all.push(...found);
    }
    return all;
  }

  private tablesOf(action: Action): Pair<Matrix> {
    return mapPair(this.servers, (server) => matrixOfRequest(server, action));
  }

  private differencesBetween(rows: Pair<Row>, tables: Pair<Matrix>): readonly UserDifference[] {
    const [before, after] = rows;
    if (before.isClosed && after.isClosed) return [];
    const known = getOrInsert(this.byRows, before, () => new Map<Row, UserDifference[]>());
    return getOrInsert(known, after, () => {
      const open = tables.filter((_, side) => !rows[side]?.isClosed);
      const key = open.map(({ signIn }) => this.idOf(signIn)).join();
      return compareRows(
        rows,
        getOrInsert(this.users, key, () => usersAcross(open)),
      );
    });
  }

  /**
   * An operation that is won or lost before the Policy is asked is reported once, as the POST that carries it, and
   * for one queue only where other queues fare otherwise. A form counts only where it does what the client cannot ask
   * for directly.
   */
  private isReportedElsewhere({ probe, who, tls, direction, destination }: Difference, rows: Pair<Row>): boolean {
    const { action, client } = probe;
    const answersTo = (other: Action, user: IdentityClass = who): Pair<CellResult> =>
      mapPair(this.tablesOf(other), (table) => table.rowFor(client, destination).answerTo(user, tls));
    const { form } = matchOf(this.servers[0], action);
    if (form) {
      const path = action.operation === undefined ? action.path : form.visit.action.path;
      const direct = { ...action, path, form: undefined };
      const guest: Identity = { user: form.guest, auth: "none", groups: [], owner: who.identity.owner };
      const directly = [who, { ...who, identity: guest }].flatMap((user) => answersTo(direct, user));
      return Math.max(...directly.map(passRank)) >= Math.max(...rows.map((row) => passRank(row.answerTo(who, tls))));
    }
    if (action.operation === undefined) return false;
    const wider: Action[] = [{ method: "POST", path: action.path }];
    if (action.queue) wider.push({ ...action, queue: NEW_QUEUE, policy: policyFor(this.servers[1], action).name });
    return wider.some((other) => directionOf(answersTo(other)) === direction);
  }
}
