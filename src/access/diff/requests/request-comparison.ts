// Finds the requests that only one of two servers allows. For each class of requests (action-classes.ts), it takes the
// access matrix of each server, and compares their rows for each class of clients and each address that those can
// connect to. Only the least demanding user is kept: if 10.0.0.0/8 gains GET /admin with no password, the same gain
// with a password is left out.

import { createInterner, getOrInsert, groupBy, type NonEmpty } from "../../../util/collections.js";
import { matchRequest } from "../../decide/checks/request-match.js";
import type { Client, Identity, ParsedRequest, RequestAction } from "../../decide/request/request.js";
import { NEW_QUEUE, policyFor, type Server } from "../../decide/server/server.js";
import { type ClientClass, LOCAL_CLASSES } from "../../matrix/classes/client-classes.js";
import type { IdentityClass } from "../../matrix/classes/identity-classes.js";
import type { OperationClass } from "../../matrix/core/all-requests.js";
import { matrixOfRequest } from "../../matrix/core/matrices.js";
import { clientClassesOf, identityClassesOf, type Matrix } from "../../matrix/core/matrix.js";
import type { CellResult, Row } from "../../matrix/core/row.js";
import { mapPair, NEW, OLD, type Pair } from "../pair.js";
import { actionClasses } from "./action-classes.js";
import { createDestinationFinder, type DestinationClass } from "./destinations.js";
import { accessRank, compareRows, directionOf, isImpliedBy, type UserDifference } from "./row-comparison.js";
import { haveSameDecisions } from "./same-decisions.js";

/** One class of requests, from one class of clients and users, that only one server allows. */
export interface RequestDifference extends UserDifference {
  /** An example request. */
  parsedRequest: ParsedRequest;
  clients: ClientClass;
  destination: DestinationClass;
}

/** The differences for one class of requests that are the same apart from their clients. */
export interface RequestChange extends OperationClass {
  differences: NonEmpty<RequestDifference>;
}

/** Key for grouping differences into a RequestChange. This machine and the network stay apart. */
function differenceKey({ direction, refusal, who, tls, destination, parsedRequest }: RequestDifference): string {
  const outcome = direction === "lost" ? refusal : "gained";
  return JSON.stringify([outcome, who.identity.auth, who.userSet, tls, destination, parsedRequest.client.local]);
}

export class RequestComparison {
  private readonly idOf = createInterner<unknown>();
  private readonly usersCache = new Map<string, readonly IdentityClass[]>();
  /** By old row, then by new row. Many requests and clients share their rows. */
  private readonly rowDifferencesCache = new Map<Row, Map<Row, UserDifference[]>>();
  private readonly destinationsFor: (client: Client) => DestinationClass[];

  constructor(readonly servers: Pair<Server>) {
    this.destinationsFor = createDestinationFinder(servers);
  }

  *changes(): Iterable<RequestChange> {
    for (const requests of actionClasses(this.servers)) {
      if (haveSameDecisions(this.servers, requests.action)) continue;
      const groups = groupBy(this.differencesIn(requests.action), differenceKey);
      for (const differences of groups.values()) yield { ...requests, differences };
    }
  }

  /** The classes of clients that either server distinguishes for an action: the network's, then this machine's. */
  clientClassesFor(action: RequestAction): ClientClass[] {
    return [...clientClassesOf(this.matricesOf(action)), ...LOCAL_CLASSES];
  }

  private differencesIn(action: RequestAction): RequestDifference[] {
    const matrices = this.matricesOf(action);
    // A web form does nothing for this machine that the machine could not request directly.
    const localClasses = action.form === undefined ? LOCAL_CLASSES : [];
    const classes = [...clientClassesOf(matrices), ...localClasses];
    return classes.flatMap((clients) => this.differencesFor(clients, action, matrices));
  }

  private differencesFor(clients: ClientClass, action: RequestAction, matrices: Pair<Matrix>): RequestDifference[] {
    const { client } = clients;
    const isDirectOperation = action.operation !== undefined && action.form === undefined;
    const differences: RequestDifference[] = [];
    for (const destination of this.destinationsFor(client)) {
      const rows = mapPair(matrices, (matrix) => matrix.rowFor(client, destination));
      // If a listener or a Location shuts the client out, that is reported for POST, and not for each operation.
      if (isDirectOperation && (rows[OLD].isClosed || rows[NEW].isClosed)) continue;
      for (const userDifference of this.userDifferences(rows, matrices)) {
        if (differences.some((reported) => isImpliedBy(userDifference, reported))) continue;
        const { who, tls } = userDifference;
        const parsedRequest: ParsedRequest = {
          client,
          identity: who.identity,
          action,
          tls,
          to: destination.to,
          port: destination.port,
        };
        const difference = { ...userDifference, parsedRequest, clients, destination };
        if (this.isRedundantForm(difference, rows) || this.isRedundantOperation(difference)) continue;
        differences.push(difference);
      }
    }
    return differences;
  }

  private matricesOf(action: RequestAction): Pair<Matrix> {
    return mapPair(this.servers, (server) => matrixOfRequest(server, action));
  }

  private userDifferences(rows: Pair<Row>, matrices: Pair<Matrix>): readonly UserDifference[] {
    const [before, after] = rows;
    if (before.isClosed && after.isClosed) return [];
    const byNewRow = getOrInsert(this.rowDifferencesCache, before, () => new Map<Row, UserDifference[]>());
    return getOrInsert(byNewRow, after, () => {
      // A closed row refuses all users alike, so only an open one can distinguish users.
      const open = matrices.filter((_, side) => !rows[side]?.isClosed);
      return compareRows(rows, this.userClassesOf(open));
    });
  }

  /** Matrices with the same authentication settings have the same classes of users, so those are computed once. */
  private userClassesOf(matrices: readonly Matrix[]): readonly IdentityClass[] {
    const authKey = matrices.map((matrix) => this.idOf(matrix.columns)).join();
    return getOrInsert(this.usersCache, authKey, () => identityClassesOf(matrices));
  }

  /** Both servers' answers if the client of a difference sends another request, over the same connection. */
  private answersTo(action: RequestAction, who: IdentityClass, difference: RequestDifference): Pair<CellResult> {
    const { parsedRequest, destination, tls } = difference;
    return mapPair(this.matricesOf(action), (matrix) =>
      matrix.rowFor(parsedRequest.client, destination).resultFor(who, tls),
    );
  }

  /** A difference in a web form is only reported if the form does more than the client could request directly. */
  private isRedundantForm(difference: RequestDifference, rows: Pair<Row>): boolean {
    const { parsedRequest, who, tls } = difference;
    const { action } = parsedRequest;
    const { form } = matchRequest(this.servers[OLD], action);
    if (!form) return false;
    const path = action.operation === undefined ? action.path : form.pageRequest.action.path;
    const directAction = { ...action, path, form: undefined };
    // A form sends a default user name for an anonymous visitor. The client can claim that name too.
    const guest: Identity = { user: form.guest, auth: "none", groups: [], owner: who.identity.owner };
    const users = [who, { ...who, identity: guest }];
    const formRank = Math.max(...rows.map((row) => accessRank(row.resultFor(who, tls))));
    const getsAsFar = (answer: CellResult): boolean => accessRank(answer) >= formRank;
    return users.some((user) => this.answersTo(directAction, user, difference).some(getsAsFar));
  }

  /**
   * A difference in an IPP operation is not reported if a more general request changes in the same direction: any POST
   * to the same path, or the same operation on an ordinary queue with the same Policy.
   */
  private isRedundantOperation(difference: RequestDifference): boolean {
    const { parsedRequest, who, direction } = difference;
    const { action } = parsedRequest;
    if (action.operation === undefined || matchRequest(this.servers[OLD], action).form) return false;
    const general: RequestAction[] = [{ method: "POST", path: action.path }];
    if (action.queue) general.push({ ...action, queue: NEW_QUEUE, policy: policyFor(this.servers[NEW], action).name });
    return general.some((other) => directionOf(this.answersTo(other, who, difference)) === direction);
  }
}
