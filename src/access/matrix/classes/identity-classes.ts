// Classes of users, which are the columns of an access matrix, and auth levels, which rank them.
// `Require user ann @SYSTEM` distinguishes the anonymous user, any other account, ann, and the administrators.
// split-users.ts lists the classes for some blocks.

import type { Identity } from "../../decide/request/request.js";

/** Describes users by conditions that all have to hold. With no condition, it is any user. */
export interface UserSet {
  /** The user has one of these names, if there are any. */
  names: string[];
  /** The user is in all of these groups. */
  groups: string[];
  /** The user is in a SystemGroup. */
  system: boolean;
  /** The user owns the job. */
  owner: boolean;
}

/** Stands for any SystemGroup in a list of group names. */
export const ANY_SYSTEM_GROUP: unique symbol = Symbol("any SystemGroup");

export type GroupName = string | typeof ANY_SYSTEM_GROUP;

/** Users that some blocks treat alike. */
export interface IdentityClass {
  /** The example that stands for the class. */
  identity: Identity;
  /** The conditions that the example meets. */
  userSet: UserSet;
  /** For each group of the example, the groups that would do equally well, itself included. */
  equivalentGroups: GroupName[][];
}

const ANY_USER: UserSet = { names: [], groups: [], system: false, owner: false };

export const ANONYMOUS: IdentityClass = { identity: {}, userSet: ANY_USER, equivalentGroups: [] };

/** Anybody who sends the name of a job's owner, without proof. */
export const CLAIMED_OWNER: IdentityClass = {
  identity: { user: "someone", auth: "none", groups: [], owner: "someone" },
  userSet: { ...ANY_USER, owner: true },
  equivalentGroups: [],
};

export function isAnyUser({ names, groups, system, owner }: UserSet): boolean {
  return names.length === 0 && groups.length === 0 && !system && !owner;
}

/** True if the users prove their name, and do not merely claim it. */
export function isAuthenticated({ identity }: IdentityClass): boolean {
  return identity.user !== undefined && identity.auth !== "none";
}

function withGroup(users: UserSet, group: GroupName): UserSet {
  return group === ANY_SYSTEM_GROUP ? { ...users, system: true } : { ...users, groups: [...users.groups, group] };
}

/** All users of a class. `Require user @staff @pupils` makes one class, with one set for each of the two groups. */
export function userSetsOf({ userSet, equivalentGroups }: IdentityClass): UserSet[] {
  let sets: UserSet[] = [{ ...userSet, groups: [], system: false }];
  for (const alternatives of equivalentGroups)
    sets = sets.flatMap((users) => alternatives.map((group) => withGroup(users, group)));
  return sets;
}

/** True if `stronger` has every credential that `weaker` has: its proof, its name, its ownership and its groups. */
export function hasAllCredentialsOf(stronger: IdentityClass, weaker: IdentityClass): boolean {
  const strong = stronger.identity;
  const weak = weaker.identity;
  if (weak.user === undefined) return true;
  const hasProof = weak.auth === "none" || weak.auth === strong.auth;
  const hasName = weaker.userSet.names.length === 0 || weak.user === strong.user;
  const hasOwnership = weak.owner !== weak.user || strong.owner === strong.user;
  return hasProof && hasName && hasOwnership && (weak.groups ?? []).every((group) => strong.groups?.includes(group));
}

/**
 * What a user has to present to be allowed, from the most to the least:
 * - impossible: nothing is enough;
 * - password: the password of certain users;
 * - any-password: the password of any account;
 * - name: the name of certain users, which cupsd believes without proof;
 * - nothing.
 */
export const AUTH_LEVELS = ["impossible", "password", "any-password", "name", "nothing"] as const;
export type AuthLevel = (typeof AUTH_LEVELS)[number];

export function requiresLess(level: AuthLevel, than: AuthLevel): boolean {
  return level !== than && AUTH_LEVELS.indexOf(level) > AUTH_LEVELS.indexOf(than);
}

/** The auth level that a class presents. If any claimed name will do, that counts as "nothing". */
export function authLevelOf(identityClass: IdentityClass): AuthLevel {
  if (isAuthenticated(identityClass)) return isAnyUser(identityClass.userSet) ? "any-password" : "password";
  return isAnyUser(identityClass.userSet) ? "nothing" : "name";
}
