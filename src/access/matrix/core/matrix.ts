// An access matrix holds cupsd's decision on one request, or one task, for every client and every user.
// There are endlessly many of both, but a request meets only one Location and one Limit, and those distinguish few.
// So a row stands for a class of clients, a column for a class of users, and a cell is decided once, when it is read.
//
//   <Location />   Order allow,deny   Allow 10.0.0.0/8
//   <Limit Pause-Printer>   AuthType Basic   Require user @SYSTEM
//
//   Pause-Printer over TLS | anonymous    | any account  | an administrator
//   -----------------------+--------------+--------------+-----------------
//   this machine           | authenticate | authenticate | allow
//   10.0.0.0/8             | authenticate | authenticate | allow
//   any other address      | deny         | deny         | deny
//
// matrices.ts builds and caches the matrices of a server, row.ts reads one row, and all-requests.ts lists the requests.
// The classes come from ../classes. Here a block is the AccessRules of a Location or a Limit, and an undefined block
// is a path that no Location covers.

import { checksOfOperation } from "../../../config/catalog/operations/supported-operations.js";
import type { AccessRules } from "../../../config/model/model.js";
import { isShared, type Queue } from "../../../config/model/queues.js";
import { getOrInsert, memoize, type NonEmpty } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import { admits } from "../../decide/checks/address-check.js";
import { indexQueueUsers } from "../../decide/checks/name-check.js";
import type { Client, ConnectionTarget, RequestAction } from "../../decide/request/request.js";
import { listenerFor } from "../../decide/server/listeners.js";
import {
  authTypeOf,
  limitFor,
  requiresAuthentication,
  requiresUserName,
  type Server,
} from "../../decide/server/server.js";
import { type ClientClass, cachedSplitClients, hostListsOf, type ServerBlock } from "../classes/client-classes.js";
import { type AuthLevel, type IdentityClass, requiresLess } from "../classes/identity-classes.js";
import { splitUsers, type UserList } from "../classes/split-users.js";
import { type CellResult, DENIED_ROW, Row, UNREACHABLE_ROW } from "./row.js";

/** Describes the request or task of a matrix: the blocks that it meets, and how to decide one cell. */
export interface MatrixSpec {
  /** Every block that a request meets. These determine the columns. */
  blocks: readonly (AccessRules | undefined)[];
  /** The blocks that check the client's own address, the first Location first. These determine the rows. */
  addressBlocks: readonly (AccessRules | undefined)[];
  /** The blocks that every successful client has to pass. */
  mandatoryBlocks: readonly (AccessRules | undefined)[];
  /** True if the request is about a job or subscription, so that @OWNER can match. */
  hasOwner: boolean;
  /** True if a client on the Unix socket may get another result than one on loopback. */
  distinguishesSocket: boolean;
  /** The queue, if its own settings can refuse the request. */
  queue: Queue | undefined;
  decideCell(client: Client, identityClass: IdentityClass, tls: boolean): CellResult;
}

/** The columns of a matrix, filled in on first use. Matrices with the same authentication settings share one object. */
export interface SharedColumns {
  identityClasses?: IdentityClass[];
}

export class Matrix {
  readonly addressBlocks: ServerBlock[];
  /** Nobody is allowed with less than this, so a search for less can skip the matrix without deciding a cell. */
  readonly minAuthLevel: AuthLevel;

  constructor(
    readonly server: Server,
    readonly spec: MatrixSpec,
    /** The rows so far, by the key of `rowFor`. Matrices that differ only in Order, Allow and Deny share this map. */
    private readonly rows: Map<string, Row>,
    readonly columns: SharedColumns,
  ) {
    this.addressBlocks = spec.addressBlocks.map((rules) => ({ server, rules }));
    // A queue that is not shared takes jobs only from this machine, which is the check that a path with no Location has.
    if (spec.queue && !isShared(spec.queue, server.model)) this.addressBlocks.push({ server, rules: undefined });

    this.minAuthLevel = "nothing";
    for (const rules of spec.mandatoryBlocks) {
      const level = minAuthLevelOf(server, rules);
      if (requiresLess(this.minAuthLevel, level)) this.minAuthLevel = level;
    }
  }

  get identityClasses(): readonly IdentityClass[] {
    this.columns.identityClasses ??= identityClassesOf([this]);
    return this.columns.identityClasses;
  }

  rowFor(client: Client, destination?: ConnectionTarget): Row {
    const { server, addressBlocks } = this;
    const acceptsPlainHttp = listenerFor(server, client, false, destination) !== undefined;
    if (!acceptsPlainHttp && !listenerFor(server, client, true, destination)) return UNREACHABLE_ROW;

    // Clients that the listeners and every address check treat alike share a row. The key has the kind of client,
    // "+" or "-" for whether it can connect without TLS, and "y" or "n" for each block that admits its address or not.
    let key = this.clientKind(client) + (acceptsPlainHttp ? "+" : "-");
    let dependsOnUnknown = false;
    for (const block of addressBlocks) {
      const admitted = admits(server, block.rules, client);
      // The first block is the Location, which cupsd checks before anything else. With Satisfy any, a password may do.
      const isDecisive = block === addressBlocks[0] && block.rules?.satisfy !== "any";
      if (admitted === false && isDecisive) return DENIED_ROW;
      if (admitted === undefined) dependsOnUnknown = true;
      key += admitted ? "y" : "n";
    }
    // Two clients may depend on different unknown facts, so such a row is not shared.
    if (dependsOnUnknown) return this.createRow(client, acceptsPlainHttp);
    return getOrInsert(this.rows, key, () => this.createRow(client, acceptsPlainHttp));
  }

  private clientKind(client: Client): "network" | "socket" | "local" {
    if (!client.local) return "network";
    return this.spec.distinguishesSocket && !client.address ? "socket" : "local";
  }

  private createRow(client: Client, acceptsPlainHttp: boolean): Row {
    const decideCell = (identityClass: IdentityClass, tls: boolean): CellResult =>
      tls || acceptsPlainHttp ? this.spec.decideCell(client, identityClass, tls) : { decision: "unreachable" };
    return new Row(() => this.identityClasses, decideCell);
  }
}

/** Columns that fit several matrices at once: all users, split by the blocks and queues, and by `extraLists`. */
export function identityClassesOf(matrices: readonly Matrix[], extraLists: readonly UserList[] = []): IdentityClass[] {
  const queueLists = matrices.flatMap(({ server, spec: { queue } }) => {
    const checksUser = queue && (queue.users.length > 0 || queue.needsKerberos);
    return checksUser ? [{ server, index: indexQueueUsers(queue.users) }] : [];
  });
  const blocks = matrices.flatMap(({ server, spec }) => spec.blocks.map((rules) => ({ server, rules })));
  const hasOwner = matrices.some(({ spec }) => spec.hasOwner);
  return splitUsers(blocks, hasOwner, [...queueLists, ...extraLists]);
}

/** Rows that fit several matrices at once: all network clients, split by the address checks. The widest come first. */
export function clientClassesOf(matrices: Readonly<NonEmpty<Matrix>>): readonly ClientClass[] {
  const blocks = matrices.flatMap((matrix) => matrix.addressBlocks);
  return cachedSplitClients(matrices[0].server, hostListsOf(blocks));
}

/** The lowest auth level with which any client can pass a block. */
export function minAuthLevelOf(server: Server, rules: AccessRules | undefined): AuthLevel {
  return getOrInsert(memoize(server, createMinAuthLevelCache), rules, () => findMinAuthLevel(server, rules));
}

/** True if an operation's Limit by itself asks for the auth level `below`, or more. Every route ends at that Limit. */
export function isClosedByLimit(server: Server, request: RequestAction, below: AuthLevel = "impossible"): boolean {
  // cupsd answers an operation that it does not carry out without checking a Limit.
  if (!checksOfOperation(request.operation)) return false;
  return !requiresLess(minAuthLevelOf(server, limitFor(server, request)), below);
}

/** Passed to `memoize`, this gives each server its own cache. */
const createMinAuthLevelCache = (): Map<AccessRules | undefined, AuthLevel> => new Map();

function findMinAuthLevel(server: Server, rules: AccessRules | undefined): AuthLevel {
  if (!rules || rules.satisfy === "any" || !requiresUserName(rules, authTypeOf(server, rules))) return "nothing";
  if (requiresAuthentication(server, rules)) return rules.names.length > 0 ? "password" : "any-password";
  // A web form claims the name "guest" for a visitor who gives none.
  const allowsGuest = rules.names.some(({ name }) => asciiLower(name) === "guest");
  return allowsGuest ? "nothing" : "name";
}
