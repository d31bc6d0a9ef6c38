import type { AccessRules } from "../../../config/model/model.js";
import { isShared, type Queue } from "../../../config/model/queues.js";
import { getOrInsert, memoize, type NonEmpty } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import { admits } from "../../decide/checks/address-check.js";
import { listIndex } from "../../decide/checks/name-check.js";
import type { Client, Destination } from "../../decide/request/request.js";
import { listenerFor } from "../../decide/server/listeners.js";
import { asksForProof, asksForUser, authTypeOf, type Server } from "../../decide/server/server.js";
import { type CheckedBlock, type ClientClass, classesOfLists, listsOf } from "../classes/client-classes.js";
import {
  type AuthLevel,
  type IdentityClass,
  isEasier,
  splitUsers,
  type UserList,
} from "../classes/identity-classes.js";
import { type CellResult, DENIED, Row, UNREACHABLE } from "./row.js";

/** What a table is about: one request, or the requests of one task. */
export interface Question {
  /** Every block that is met. */
  blocks: readonly (AccessRules | undefined)[];
  /** Those that see the client's own address. Whom the first refuses gets nowhere. */
  addressed: readonly (AccessRules | undefined)[];
  /** Those that nobody gets around. */
  required: readonly (AccessRules | undefined)[];
  /** Whether @OWNER has someone to compare with. */
  owned: boolean;
  /** Whether a client on the Unix socket may fare otherwise than one on loopback. */
  tellsSocket: boolean;
  /** The queue, where it has a say of its own. */
  queue: Queue | undefined;
  answer(client: Client, who: IdentityClass, tls: boolean): CellResult;
}

/** One object for all the tables whose blocks ask the same of a user. */
export interface AskedOfUsers {
  users?: IdentityClass[];
}

/** The least that a block can be passed with, whoever the client is. */
export function minAuthLevelOf(server: Server, rules: AccessRules | undefined): AuthLevel {
  return getOrInsert(memoize(server, knownLeast), rules, () => findLeastAsked(server, rules));
}

const knownLeast = (): Map<AccessRules | undefined, AuthLevel> => new Map();

function findLeastAsked(server: Server, rules: AccessRules | undefined): AuthLevel {
  if (!rules || rules.satisfy === "any" || !asksForUser(rules, authTypeOf(server, rules))) return "nothing";
  // A form claims a name for a visitor who gives none.
  if (!asksForProof(server, rules))
    return rules.names.some(({ name }) => asciiLower(name) === "guest") ? "nothing" : "name";
  return rules.names.length > 0 ? "password" : "any-password";
}

/** The classes of clients and users that the blocks of a question tell apart, and the answer to each. */
export class Matrix {
  readonly blocks: CheckedBlock[];
  readonly addressed: CheckedBlock[];
  /** Nobody gets through with less. */
  readonly leastAsked: AuthLevel;

  constructor(
    readonly server: Server,
    readonly question: Question,
    /** By what the listeners and the address checks make of a client. Tables that differ only in whom they admit share them. */
    private readonly rows: Map<number, Row>,
    readonly signIn: AskedOfUsers,
  ) {
    const { blocks, addressed, queue } = question;
    // A queue that is not shared takes jobs from the server's own name, as a path with no Location does.
    const own = queue && !isShared(queue, server.model) ? [undefined] : [];
    this.blocks = blocks.map((rules) => ({ server, rules }));
    this.addressed = [...addressed, ...own].map((rules) => ({ server, rules }));
    const asked = question.required.map((rules) => minAuthLevelOf(server, rules));
    this.leastAsked = asked.reduce((most, need) => (isEasier(most, need) ? need : most), "nothing");
  }

  get users(): readonly IdentityClass[] {
    this.signIn.users ??= usersAcross([this]);
    return this.signIn.users;
  }

  rowFor(client: Client, destination?: Destination): Row {
    const { server, question, addressed } = this;
    const takesPlain = listenerFor(server, client, false, destination) !== undefined;
    if (!takesPlain && !listenerFor(server, client, true, destination)) return UNREACHABLE;
    let standing = 4 + (client.local ? 1 + Number(question.tellsSocket && !client.address) : 0);
    standing = 2 * standing + Number(takesPlain);
    for (const block of addressed) {
      const admitted = admits(server, block.rules, client);
      if (admitted === false && block === addressed[0] && block.rules?.satisfy !== "any") return DENIED;
      standing = 2 * standing + Number(admitted);
    }
    const known = this.rows.get(standing);
    if (known) return known;
    const row = new Row(
      () => this.users,
      (who, tls) => (tls || takesPlain ? question.answer(client, who, tls) : { decision: "unreachable" }),
    );
    // Where a check hangs on something unknown, the client stands for nobody else.
    if (!Number.isNaN(standing)) this.rows.set(standing, row);
    return row;
  }
}

/** All users, split by what some tables and some more lists make of them. */
export function usersAcross(tables: readonly Matrix[], more: readonly UserList[] = []): IdentityClass[] {
  const ofQueues = tables.flatMap(({ server, question: { queue } }) =>
    queue && (queue.users.length > 0 || queue.needsKerberos) ? [{ server, index: listIndex(queue.users) }] : [],
  );
  const blocks = tables.flatMap((table) => table.blocks);
  const owned = tables.some(({ question }) => question.owned);
  return splitUsers(blocks, owned, [...ofQueues, ...more]);
}

/** All network clients, split by what some tables make of them. The widest come first. */
export function clientsAcross(tables: Readonly<NonEmpty<Matrix>>): readonly ClientClass[] {
  return classesOfLists(tables[0].server, listsOf(tables.flatMap(({ addressed }) => addressed)));
}
