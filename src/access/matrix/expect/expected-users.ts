import { getOrInsert, memoize } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import { indexQueueUsers } from "../../decide/checks/name-check.js";
import { AUTH_SCHEMES, type Identity } from "../../decide/request/request.js";
import type { Server } from "../../decide/server/server.js";
import { unusedName } from "../classes/client-classes.js";
import { ANONYMOUS, type IdentityClass, type UserSet } from "../classes/identity-classes.js";
import type { UserList } from "../classes/split-users.js";
import { decisionCacheOf } from "../core/matrices.js";
import { identityClassesOf, type Matrix, type SharedColumns } from "../core/matrix.js";
import type { Row, UserFilter, UserOutcome } from "../core/row.js";

/** A user who matches one word of `users`, and has no other name or group. */
export interface SampleUser {
  word: string;
  /** The user once for each authentication scheme. */
  identities: IdentityClass[];
}

/** Whether one row of an access matrix allows any of some users. */
interface OtherUserOutcome {
  /** The first of them who is allowed. */
  allowed?: UserOutcome;
  /** If none is, the first whose answer depends on an unknown fact. */
  uncertain?: IdentityClass | undefined;
}

function findOutcome(row: Row, users: readonly IdentityClass[]): OtherUserOutcome {
  let uncertain: IdentityClass | undefined;
  for (const user of users) {
    const allowed = row.allowedOutcomeFor(user);
    if (allowed) return { allowed };
    if (row.resultFor(user, true).decision === "unknown") uncertain ??= user;
  }
  return { uncertain };
}

const createUsersCache = (): Map<string, ExpectedUsers> => new Map();

const isSystemWord = (word: string): boolean => asciiLower(word) === "@system";
const isOwnerWord = (word: string): boolean => asciiLower(word) === "@owner";

/** The `users` of an expectation, such as ["ann", "@staff", "@SYSTEM"], as one server reads them. */
export class ExpectedUsers {
  readonly samples: SampleUser[];
  private readonly list: UserList;
  private readonly otherUsersByColumns = new Map<SharedColumns, IdentityClass[]>();
  private readonly outcomesByRow = new Map<Row, Map<UserFilter, OtherUserOutcome>>();

  private constructor(
    private readonly server: Server,
    readonly words: readonly string[],
  ) {
    const usersAndGroups = words.filter((word) => !isSystemWord(word) && !isOwnerWord(word));
    this.list = { server, index: { ...indexQueueUsers(usersAndGroups), system: words.find(isSystemWord) } };
    const sampleFor = (word: string): Identity => {
      if (!word.startsWith("@")) return { user: word, groups: [] };
      const groups = isSystemWord(word) ? server.systemGroups?.slice(-1) : [word.slice(1)];
      return { user: unusedName("someone", usersAndGroups), groups };
    };
    const schemes = AUTH_SCHEMES.filter((auth) => auth !== "none");
    this.samples = [...usersAndGroups, ...words.filter(isSystemWord)].map((word) => ({
      word,
      identities: schemes.map((auth) => ({ ...ANONYMOUS, identity: { ...sampleFor(word), auth } })),
    }));
  }

  /** The same object for all edited versions of a server that read the words alike, so that they share its caches. */
  static of(server: Server, words: readonly string[]): ExpectedUsers {
    const cache = memoize(decisionCacheOf(server), createUsersCache);
    return getOrInsert(cache, JSON.stringify(words), () => new ExpectedUsers(server, words));
  }

  has({ user = "", groups = [] }: Identity): boolean {
    const { index, server } = this.list;
    if (index.users.has(user)) return true;
    // In releases where root passes every Require, no file can keep root out, so it counts as expected.
    if (user === "root" && server.traits.rootPassesRequire) return true;
    const isSystem = (group: string): boolean => group === "SYSTEM" || server.systemGroups?.includes(group) === true;
    return groups.some((group) => index.groups.has(group) || (index.system !== undefined && isSystem(group)));
  }

  /**
   * True if a word of a Require line allows only expected users. @OWNER does, since owners reach only their own jobs.
   */
  coversRequireWord(word: string): boolean {
    if (isOwnerWord(word)) return true;
    if (isSystemWord(word)) return this.list.index.system !== undefined;
    return this.has(word.startsWith("@") ? { groups: [word.slice(1)] } : { user: word });
  }

  /** True if every user of the set is expected. */
  includesAll({ names, groups, system }: UserSet): boolean {
    if (names.length > 0 && names.every((user) => this.has({ user }))) return true;
    const systemGroups = system ? (this.server.systemGroups ?? []) : [];
    return this.has({ groups: [...groups, ...systemGroups] });
  }

  /** Finds a user who is not expected, and whom a row of a matrix allows or may allow. */
  outcomeOfOthers(matrix: Matrix, row: Row, filter: UserFilter): OtherUserOutcome {
    const byFilter = getOrInsert(this.outcomesByRow, row, () => new Map<UserFilter, OtherUserOutcome>());
    return getOrInsert(byFilter, filter, () => findOutcome(row, this.otherUsersIn(matrix).filter(filter)));
  }

  /** The classes of users that a matrix distinguishes and that are not expected. */
  private otherUsersIn(matrix: Matrix): IdentityClass[] {
    return getOrInsert(this.otherUsersByColumns, matrix.columns, () =>
      identityClassesOf([matrix], [this.list]).filter(({ identity }) => !this.has(identity)),
    );
  }
}
