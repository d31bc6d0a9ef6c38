// Sets of users, as facts and in words.

import { groupBy, unique, uniqueBy } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import { type MarkupByValue, restoreMarkup } from "../../../util/made-up-values.js";
import type { AuthScheme } from "../../decide/request/request.js";
import type { UserSet } from "./identity-classes.js";

/** True if everybody in `inner` is also in `outer`. */
function isSubsetOf(inner: UserSet, outer: UserSet): boolean {
  const hasOnlyOuterNames = inner.names.length > 0 && inner.names.every((name) => outer.names.includes(name));
  if (outer.names.length > 0 && !hasOnlyOuterNames) return false;
  if (outer.system && !inner.system) return false;
  if (outer.owner && !inner.owner) return false;
  return outer.groups.every((group) => inner.groups.includes(group));
}

function splitByName(people: UserSet): UserSet[] {
  return people.names.length > 1 ? people.names.map((name) => ({ ...people, names: [name] })) : [people];
}

/** The index key of the sets that have neither a name nor a group. */
const UNNAMED_KEY = "@";

/** A set is indexed by its name, or else by its first group. Every subset of it has that name or group too. */
function indexKeyOf({ names, groups }: UserSet): string {
  const [group] = groups;
  return names[0] ?? (group === undefined ? UNNAMED_KEY : `@${group}`);
}

/** Returns a test for a set with at most one name: true if it is a subset of one of `sets`, other than itself. */
function createSubsetTest(sets: readonly UserSet[]): (people: UserSet) => boolean {
  const index = groupBy(sets.flatMap(splitByName), indexKeyOf);
  return (people) => {
    const keys = [...people.names, ...people.groups.map((group) => `@${group}`), UNNAMED_KEY];
    return keys.some((key) => index.get(key)?.some((outer) => outer !== people && isSubsetOf(people, outer)));
  };
}

/** The sets in `some` that no set in `others` includes, with one name each. */
export function usersOnlyIn(some: readonly UserSet[], others: readonly UserSet[]): UserSet[] {
  const isAmongOthers = createSubsetTest(others);
  return some.flatMap(splitByName).filter((people) => !isAmongOthers(people));
}

/** Drops repeats, and each set that another includes: "ann in @staff" adds nothing to "@staff". */
export function mergeUserSets(all: readonly UserSet[]): UserSet[] {
  const distinct = uniqueBy(all, (people) => JSON.stringify(people));
  const isIncluded = createSubsetTest(distinct);
  return distinct.filter((people) => people.names.length > 1 || !isIncluded(people));
}

/** For a rendering of a template: the set with the markup in the place of each made-up user or group. */
export function peopleWithMarkup(people: UserSet, markupByValue: MarkupByValue | undefined): UserSet {
  const restore = (name: string): string => restoreMarkup(name, markupByValue);
  return { ...people, names: people.names.map(restore), groups: people.groups.map(restore) };
}

/** In the words of Require, such as "@SYSTEM" or "ann in @staff". */
export function describeInRequireSyntax({ names, groups, system, owner }: UserSet): string {
  const groupWords = groups.map((group) => `@${truncate(group)}`);
  const member = joinList(system ? ["@SYSTEM", ...groupWords] : groupWords);
  const person = [joinList(names, "or", 4, truncate), owner && "the owner"].filter(Boolean).join(" as ");
  return [person, member].filter(Boolean).join(" in ") || "any user";
}

function describePerson({ names, groups, system, owner }: UserSet): string {
  const member = groups.length > 0 ? `a member of ${joinList(groups.map(truncate))}` : "";
  const user = names.length > 0 ? `the user ${joinList(names, "or", 3, truncate)}` : "";
  const parts = [user, owner && "the owner", system && "an administrator", member];
  return parts.filter(Boolean).join(" who is ") || "any account";
}

/** Such as "the user ann or a member of staff". */
export function describeUserSets(people: readonly UserSet[]): string {
  return joinList(unique(people.map(describePerson)), "or", 4);
}

/** What a user presents under each scheme, to go in "the password of an administrator". */
export const CREDENTIAL_NOUNS: Readonly<Record<AuthScheme, string>> = {
  none: "name",
  basic: "password",
  digest: "password",
  negotiate: "Kerberos ticket",
  bearer: "token",
};
