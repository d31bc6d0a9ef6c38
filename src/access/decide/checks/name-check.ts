import type { AccessRules, NameRule } from "../../../config/model/model.js";
import { stripsUserDomain } from "../../../config/model/settings/effective.js";
import { getOrInsert, memoize } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import type { Identity } from "../request/request.js";
import type { Server } from "../server/server.js";
import type { AssumeUnknown } from "./verdict.js";

/** The names of a block's Require lines, by what they stand for. */
export interface NameIndex<Term = NameRule> {
  users: Map<string, Term>;
  foldedUsers: Map<string, Term>;
  groups: Map<string, Term>;
  system?: Term;
  owner?: Term;
  corrupt?: Term;
}

const indexes = (): Map<AccessRules, NameIndex> => new Map();

export function nameIndex(server: Server, rules: AccessRules): NameIndex {
  return getOrInsert(memoize(server, indexes), rules, () => {
    const index: NameIndex = { users: new Map(), foldedUsers: new Map(), groups: new Map() };
    for (const term of rules.names) {
      const folded = asciiLower(term.name);
      if (term.corrupt) index.corrupt ??= term;
      else if (folded === "@system") index.system ??= term;
      else if (rules.level === "group") index.groups.set(term.name, term);
      else if (folded === "@owner") index.owner ??= term;
      else if (folded.startsWith("@")) index.groups.set(term.name.slice(1), term);
      else {
        index.users.set(term.name, term);
        index.foldedUsers.set(folded, term);
      }
    }
    return index;
  });
}

/** The same for a queue's list, where @ only ever marks a group. */
export function listIndex(names: readonly string[]): NameIndex<string> {
  const users = names.filter((name) => !name.startsWith("@"));
  return {
    users: new Map(users.map((name) => [name, name])),
    foldedUsers: new Map(users.map((name) => [asciiLower(name), name])),
    groups: new Map(names.filter((name) => name.startsWith("@")).map((name) => [name.slice(1), name])),
  };
}

export interface Person extends Identity {
  user: string;
  proved: boolean;
  /** Whether the operation has an owner at all. */
  owned: boolean;
}

function findByGroup(
  server: Server,
  index: NameIndex,
  { groups }: Person,
  authType: string,
  ask: AssumeUnknown,
): NameRule | undefined {
  if (!groups) {
    const term = index.system ?? index.groups.values().next().value;
    return term && ask("groups", `${Boolean(index.system)} ${[...index.groups.keys()].sort()}`) ? term : undefined;
  }
  const direct = groups.map((group) => index.groups.get(group)).find(Boolean);
  if (direct || !index.system || groups.length === 0) return direct;
  // Under Bearer, @SYSTEM is one more OAuthGroup.
  const systemGroups = authType === "Bearer" ? ["SYSTEM"] : server.systemGroups;
  return (systemGroups ? groups.some((group) => systemGroups.includes(group)) : ask("system-group"))
    ? index.system
    : undefined;
}

/** The second half of cupsdIsAuthorized: the name in Require that lets this person pass. */
export function findNameRule(
  server: Server,
  rules: AccessRules,
  person: Person,
  authType: string,
  ask: AssumeUnknown,
): NameRule | undefined {
  const index = nameIndex(server, rules);
  const { userNames } = server.traits;
  const bare = (name: string): string =>
    name.includes("@") && stripsUserDomain(server.model) ? name.replace(/@.*/s, "") : name;
  const user = bare(person.user);
  const isAccount = (): boolean => person.proved || person.groups !== undefined || ask("groups", "account");
  const counts = (exact: boolean): boolean => {
    if (userNames === "any-case" || authType === "Bearer") return true;
    const loose = userNames === "accounts-or-any-case" && authType === "None";
    if (exact && loose) return true;
    return isAccount() ? exact : loose;
  };

  const named = index.users.get(user) ?? index.foldedUsers.get(asciiLower(user));
  if (named && counts(named.name === user)) return named;
  const byGroup = findByGroup(server, index, person, authType, ask);
  if (byGroup) return byGroup;
  if (index.owner && person.owned) {
    const owner = person.owner === undefined ? undefined : bare(person.owner);
    if (
      owner === undefined
        ? ask("owner") && counts(true)
        : asciiLower(owner) === asciiLower(user) && counts(owner === user)
    )
      return index.owner;
  }
  return index.corrupt && ask("corrupt", `${index.corrupt.entry.statement.node.line}`) ? index.corrupt : undefined;
}
