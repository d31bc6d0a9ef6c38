// Sets of users, as facts and in words.

import { groupBy, unique, uniqueBy } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import type { AuthScheme } from "../../decide/request/request.js";
import type { People } from "./identity-classes.js";

/** Whether each of `some` is also one of `others`. */
function areAmong(some: People, others: People): boolean {
  const isNamed =
    others.names.length === 0 || (some.names.length > 0 && some.names.every((name) => others.names.includes(name)));
  const isMember = others.groups.every((group) => some.groups.includes(group));
  return isNamed && isMember && (some.system || !others.system) && (some.owner || !others.owner);
}

function onePerName(people: People): People[] {
  return people.names.length > 1 ? people.names.map((name) => ({ ...people, names: [name] })) : [people];
}

/** Returns a test of whether all of some people, who have one name at most, are among these. */
function testOf(all: readonly People[]): (people: People) => boolean {
  const byWord = groupBy(all.flatMap(onePerName), ({ names, groups }) => names[0] ?? `@${groups[0] ?? ""}`);
  return (people) => {
    const words = [...people.names, ...people.groups.map((group) => `@${group}`), "@"];
    return words.some((word) => byWord.get(word)?.some((others) => others !== people && areAmong(people, others)));
  };
}

export function peopleOnlyIn(some: readonly People[], others: readonly People[]): People[] {
  const isAmongOthers = testOf(others);
  return some.flatMap(onePerName).filter((people) => !isAmongOthers(people));
}

/** Without those that others of them take in. */
export function unitePeople(all: readonly People[]): People[] {
  const distinct = uniqueBy(all, (people) => JSON.stringify(people));
  const isImplied = testOf(distinct);
  return distinct.filter((people) => people.names.length > 1 || !isImplied(people));
}

/** In the words of Require, such as "@SYSTEM" or "ann in @staff". */
export function describeAsRequired({ names, groups, system, owner }: People): string {
  const member = joinList([...(system ? ["@SYSTEM"] : []), ...groups.map((group) => `@${truncate(group)}`)]);
  const person = [joinList(names.map(truncate), "or", 4), owner && "the owner"].filter(Boolean).join(" as ");
  return [person, member].filter(Boolean).join(" in ") || "any user";
}

function describePerson({ names, groups, system, owner }: People): string {
  const member = groups.length > 0 ? `a member of ${joinList(groups.map(truncate))}` : "";
  const parts = [joinList(names.map(truncate), "or", 3), owner && "the owner", system && "an administrator", member];
  return parts.filter(Boolean).join(" who is ") || "any account";
}

/** Such as "the owner or an administrator". */
export function describePeople(people: readonly People[]): string {
  return joinList(unique(people.map(describePerson)), "or", 4);
}

export const PROOF_NOUNS: Readonly<Record<AuthScheme, string>> = {
  none: "name",
  basic: "password",
  digest: "password",
  negotiate: "Kerberos ticket",
  bearer: "token",
};
