import { getOrInsert } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import { listIndex } from "../../decide/checks/name-check.js";
import { AUTH_SCHEMES, type Identity } from "../../decide/request/request.js";
import type { Server } from "../../decide/server/server.js";
import { unusedName } from "../classes/client-classes.js";
import { ANONYMOUS, type IdentityClass, type People, type UserList } from "../classes/identity-classes.js";
import { type Matrix, usersAcross } from "../core/matrix.js";

/** The people whom `users` names, as one server reads them. */
export class ExpectedUsers {
  /** For each word, one of its people who has nothing else to show, with each kind of password. */
  readonly members: { word: string; identities: IdentityClass[] }[];
  private readonly list: UserList;
  private readonly splits = new Map<object, IdentityClass[]>();

  constructor(
    private readonly server: Server,
    readonly words: readonly string[],
  ) {
    const isSystem = (word: string): boolean => asciiLower(word) === "@system";
    const plain = words.filter((word) => !isSystem(word) && asciiLower(word) !== "@owner");
    this.list = { server, index: { ...listIndex(plain), system: words.find(isSystem) } };
    const memberOf = (word: string): Identity => {
      if (!word.startsWith("@")) return { user: word, groups: [] };
      const groups = isSystem(word) ? server.systemGroups?.slice(-1) : [word.slice(1)];
      return { user: unusedName("someone", plain), groups };
    };
    const schemes = AUTH_SCHEMES.filter((auth) => auth !== "none");
    this.members = [...plain, ...words.filter(isSystem)].map((word) => ({
      word,
      identities: schemes.map((auth) => ({ ...ANONYMOUS, identity: { ...memberOf(word), auth } })),
    }));
  }

  has({ user = "", groups = [] }: Identity): boolean {
    const { index, server } = this.list;
    // Where root passes every Require, no file can keep it out.
    if (index.users.has(user) || (user === "root" && server.traits.rootPassesRequire)) return true;
    const isSystem = (group: string): boolean => group === "SYSTEM" || server.systemGroups?.includes(group) === true;
    return groups.some((group) => index.groups.has(group) || (index.system !== undefined && isSystem(group)));
  }

  /** Whether a word of Require lets in none but them. The owner's job is nobody else's. */
  names(word: string): boolean {
    if (asciiLower(word) === "@owner") return true;
    if (asciiLower(word) === "@system") return this.list.index.system !== undefined;
    return this.has(word.startsWith("@") ? { groups: [word.slice(1)] } : { user: word });
  }

  /** Whether all of some people are among them. */
  includes({ names, groups, system }: People): boolean {
    const isNamed = names.length > 0 && names.every((user) => this.has({ user }));
    return isNamed || this.has({ groups: system ? [...groups, ...(this.server.systemGroups ?? [])] : groups });
  }

  /** The users of a table who are not among them. */
  othersIn(table: Matrix): IdentityClass[] {
    return getOrInsert(this.splits, table.signIn, () =>
      usersAcross([table], [this.list]).filter(({ identity }) => !this.has(identity)),
    );
  }
}
