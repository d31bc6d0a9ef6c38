import {
  admits,
  type Client,
  type Destination,
  type HostIndex,
  listenerFor,
  listIndex,
  type Server,
} from "../../access/index.js";
import { isShared, type Queue, type Terms } from "../../model/index.js";
import { derive, type NonEmpty, numbering, obtain } from "../../text/index.js";
import { type CheckedBlock, type ClientClass, listsOf, splitClients } from "../classes/client-classes.js";
import { type IdentityClass, splitUsers, type UserList } from "../classes/identity-classes.js";
import { type Answer, DENIED, Row, UNREACHABLE } from "./row.js";

/** What a table is about: one request, or the requests of one task. */
export interface Question {
  /** Every block that is met. */
  blocks: readonly (Terms | undefined)[];
  /** Those that see the client's own address. Whom the first refuses gets nowhere. */
  addressed: readonly (Terms | undefined)[];
  /** Whether @OWNER has someone to compare with. */
  owned: boolean;
  /** The queue, where it has a say of its own. */
  queue: Queue | undefined;
  answer(client: Client, who: IdentityClass, tls: boolean): Answer;
}

/** What tables have in common whose blocks differ only in their Order, Allow and Deny lines. */
export interface SharedRows {
  /** By what the listeners and the address checks make of a client. */
  rows: Map<number, Row>;
  users?: IdentityClass[];
}

/** The classes of clients and users that the blocks of a question tell apart, and the answer to each. */
export class Table {
  readonly blocks: CheckedBlock[];
  readonly addressed: CheckedBlock[];

  constructor(
    readonly server: Server,
    readonly question: Question,
    private readonly shared: SharedRows,
  ) {
    const { blocks, addressed, queue } = question;
    // A queue that is not shared takes jobs from the server's own name, as a path with no Location does.
    const own = queue && !isShared(queue, server.model) ? [undefined] : [];
    this.blocks = blocks.map((terms) => ({ server, terms }));
    this.addressed = [...addressed, ...own].map((terms) => ({ server, terms }));
  }

  /** The same object for all tables whose blocks ask the same of a user. */
  get signIn(): object {
    return this.shared;
  }

  get users(): readonly IdentityClass[] {
    this.shared.users ??= usersAcross([this]);
    return this.shared.users;
  }

  rowFor(client: Client, destination?: Destination): Row {
    const { server, question, addressed } = this;
    if (!listenerFor(server, client, true, destination)) return UNREACHABLE;
    const takesPlain = listenerFor(server, client, false, destination) !== undefined;
    let standing = 4 + (client.local ? 1 + Number(!client.address) : 0);
    standing = 2 * standing + Number(takesPlain);
    for (const block of addressed) {
      const admitted = admits(server, block.terms, client);
      if (admitted === false && block === addressed[0] && block.terms?.satisfy !== "any") return DENIED;
      standing = 2 * standing + Number(admitted);
    }
    const known = this.shared.rows.get(standing);
    if (known) return known;
    const row = new Row(
      () => this.users,
      (who, tls) => (tls || takesPlain ? question.answer(client, who, tls) : { decision: "unreachable" }),
    );
    // Where a check hangs on something unknown, the client stands for nobody else.
    if (!Number.isNaN(standing)) this.shared.rows.set(standing, row);
    return row;
  }
}

/** All users, split by what some tables and some more lists make of them. */
export function usersAcross(tables: readonly Table[], more: readonly UserList[] = []): IdentityClass[] {
  const ofQueues = tables.flatMap(({ server, question: { queue } }) =>
    queue && (queue.users.length > 0 || queue.needsKerberos) ? [{ server, index: listIndex(queue.users) }] : [],
  );
  const blocks = tables.flatMap((table) => table.blocks);
  const owned = tables.some(({ question }) => question.owned);
  return splitUsers(blocks, owned, [...ofQueues, ...more]);
}

const knownSplits = (): { idOf: (list: HostIndex) => number; classes: Map<string, ClientClass[]> } => ({
  idOf: numbering(),
  classes: new Map(),
});

/** All network clients, split by what some tables make of them. The widest come first. */
export function clientsAcross(tables: Readonly<NonEmpty<Table>>): readonly ClientClass[] {
  const { idOf, classes } = derive(tables[0].server, knownSplits);
  const lists = listsOf(tables.flatMap(({ addressed }) => addressed));
  return obtain(classes, lists.map(idOf).join(), () => splitClients(lists));
}
