// Matches a user against the names in the Require lines of a block.

import type { AccessRules, NameRule } from "../../../config/model/model.js";
import { getOrInsert, memoize } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import type { Identity } from "../request/request.js";
import type { Server } from "../server/server.js";
import { assumeCorruptMatch } from "./unknowns.js";
import type { AssumeUnknown } from "./verdict.js";

/** The names of a block's Require lines, or of a queue's list of users, by what they stand for. */
export interface NameIndex<Item = NameRule> {
  /** By the name as it is written. */
  users: Map<string, Item>;
  /** By the name in lower case. */
  lowerCaseUsers: Map<string, Item>;
  /** By the group's name, without the "@". */
  groups: Map<string, Item>;
  /** The first @SYSTEM. */
  system?: Item;
  /** The first @OWNER. */
  owner?: Item;
  /** The first name that cupsd holds through a dangling pointer, and that may therefore match anybody. */
  corrupt?: Item;
}

function buildNameIndex(rules: AccessRules): NameIndex {
  const index: NameIndex = { users: new Map(), lowerCaseUsers: new Map(), groups: new Map() };
  for (const nameRule of rules.names) {
    const { name } = nameRule;
    const lowerCase = asciiLower(name);
    if (nameRule.corrupt) index.corrupt ??= nameRule;
    else if (lowerCase === "@system") index.system ??= nameRule;
    else if (rules.level === "group") index.groups.set(name, nameRule);
    else if (lowerCase === "@owner") index.owner ??= nameRule;
    else if (name.startsWith("@")) index.groups.set(name.slice(1), nameRule);
    else {
      index.users.set(name, nameRule);
      index.lowerCaseUsers.set(lowerCase, nameRule);
    }
  }
  return index;
}

const createIndexCache = (): Map<AccessRules, NameIndex> => new Map();

export function nameIndex(server: Server, rules: AccessRules): NameIndex {
  return getOrInsert(memoize(server, createIndexCache), rules, () => buildNameIndex(rules));
}

/** Indexes a queue's list of users. There "@" always marks a group, even in @SYSTEM and @OWNER. */
export function indexQueueUsers(names: readonly string[]): NameIndex<string> {
  const users = names.filter((name) => !name.startsWith("@"));
  const groups = names.filter((name) => name.startsWith("@"));
  return {
    users: new Map(users.map((name) => [name, name])),
    lowerCaseUsers: new Map(users.map((name) => [asciiLower(name), name])),
    groups: new Map(groups.map((name) => [name.slice(1), name])),
  };
}

/** The user whom a block takes a request to be from. */
export interface RequestUser extends Identity {
  user: string;
  /** False for a name that is only claimed. */
  isAuthenticated: boolean;
  /** True if the request is about a job or a subscription, so that @OWNER can match. */
  hasOwner: boolean;
}

/** Asks if a user whose groups are unknown is in any of these groups, or in @SYSTEM. */
export function assumeMembership(groups: Iterable<string>, orSystem: boolean, assume: AssumeUnknown): boolean {
  return assume("groups", `${orSystem} ${[...groups].sort()}`);
}

/** True if one of a user's groups is a SystemGroup. `systemGroups` is undefined if those are unknown. */
export function isInSystemGroup(
  groups: readonly string[],
  systemGroups: readonly string[] | undefined,
  assume: AssumeUnknown,
): boolean {
  if (groups.length === 0) return false;
  return systemGroups ? groups.some((group) => systemGroups.includes(group)) : assume("system-group");
}

/** The name without its "@domain", if cupsd removes that. */
export function withoutDomain(server: Server, name: string): string {
  return name.includes("@") && server.stripsUserDomain ? name.replace(/@.*/s, "") : name;
}

function findGroupRule(
  server: Server,
  index: NameIndex,
  { groups }: RequestUser,
  authType: string,
  assume: AssumeUnknown,
): NameRule | undefined {
  if (!groups) {
    const candidate = index.system ?? index.groups.values().next().value;
    if (!candidate) return undefined;
    return assumeMembership(index.groups.keys(), index.system !== undefined, assume) ? candidate : undefined;
  }
  const namedGroup = groups.find((group) => index.groups.has(group));
  if (namedGroup !== undefined) return index.groups.get(namedGroup);
  if (!index.system) return undefined;
  // Under Bearer, @SYSTEM is one more OAuthGroup.
  const systemGroups = authType === "Bearer" ? ["SYSTEM"] : server.systemGroups;
  return isInSystemGroup(groups, systemGroups, assume) ? index.system : undefined;
}

/** The name in Require that lets the user pass, as in the second half of cupsdIsAuthorized. */
export function findNameRule(
  server: Server,
  rules: AccessRules,
  sender: RequestUser,
  authType: string,
  assume: AssumeUnknown,
): NameRule | undefined {
  const index = nameIndex(server, rules);
  const user = withoutDomain(server, sender.user);

  // Compares two names that are equal in lower case. Depending on the release, cupsd ignores case or compares accounts.
  const isSameUser = (hasSameCase: boolean): boolean => {
    const { userNames } = server.traits;
    if (userNames === "any-case" || authType === "Bearer") return true;
    const needsNoAccount = userNames === "accounts-or-any-case" && authType === "None";
    if (hasSameCase && needsNoAccount) return true;
    const hasAccount = sender.isAuthenticated || sender.groups !== undefined || assume("groups", "account");
    return hasAccount ? hasSameCase : needsNoAccount;
  };
  const isOwner = (): boolean => {
    if (sender.owner === undefined) return assume("owner") && isSameUser(true);
    const owner = withoutDomain(server, sender.owner);
    return asciiLower(owner) === asciiLower(user) && isSameUser(owner === user);
  };

  const userRule = index.users.get(user) ?? index.lowerCaseUsers.get(asciiLower(user));
  if (userRule && isSameUser(userRule.name === user)) return userRule;
  const groupRule = findGroupRule(server, index, sender, authType, assume);
  if (groupRule) return groupRule;
  if (index.owner && sender.hasOwner && isOwner()) return index.owner;
  return assumeCorruptMatch(index.corrupt, assume);
}
