import { stripsUserDomain } from "../../../config/model/settings/effective.js";
import { groupBy, type NonEmpty, unique, uniqueBy } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import { type NameIndex, nameIndex } from "../../decide/checks/name-check.js";
import type { AuthScheme, Identity } from "../../decide/request/request.js";
import { asksForUser, authTypeOf, type Server } from "../../decide/server/server.js";
import { type CheckedBlock, distinctUnions, unusedName } from "./client-classes.js";

/** The users who have one of the names, if any is given, and meet all else. */
export interface People {
  names: string[];
  groups: string[];
  /** They are in a SystemGroup. */
  system: boolean;
  /** The job is theirs. */
  owner: boolean;
}

/** Users that none of some blocks can tell apart. */
export interface IdentityClass {
  identity: Identity;
  /** What `identity` is an example of. */
  people: People;
  /** Its groups, each with those that would do as well. Undefined stands for a SystemGroup. */
  alikeGroups: (string | undefined)[][];
}

const ANYBODY: People = { names: [], groups: [], system: false, owner: false };

export const ANONYMOUS: IdentityClass = { identity: {}, people: ANYBODY, alikeGroups: [] };

/** Whoever types the name of a job's owner. */
export const CLAIMED_OWNER: IdentityClass = {
  identity: { user: "someone", auth: "none", groups: [], owner: "someone" },
  people: { ...ANYBODY, owner: true },
  alikeGroups: [],
};

export function isAnybody({ names, groups, system, owner }: People): boolean {
  return names.length === 0 && groups.length === 0 && !system && !owner;
}

export function provesUser({ identity }: IdentityClass): boolean {
  return identity.user !== undefined && identity.auth !== "none";
}

/** Everybody in a class. */
export function peopleIn({ people, alikeGroups }: IdentityClass): People[] {
  const joining = (one: People, group: string | undefined): People =>
    group === undefined ? { ...one, system: true } : { ...one, groups: [...one.groups, group] };
  return alikeGroups.reduce<People[]>(
    (all, alike) => all.flatMap((one) => alike.map((group) => joining(one, group))),
    [{ ...people, groups: [], system: false }],
  );
}

const ANY_REALM = "OTHER.REALM";

const SCHEMES: Readonly<Record<string, readonly AuthScheme[]>> = {
  Negotiate: ["negotiate"],
  Auto: ["negotiate"],
  Bearer: ["bearer"],
  Digest: ["digest"],
};

/** A list of users, as one server reads it. */
export interface UserList {
  server: Server;
  index: NameIndex<unknown>;
}

function splitGroups(lists: readonly UserList[], systemGroups: readonly string[]): NonEmpty<string>[][] {
  const named = lists.flatMap(({ index }) => [...index.groups.keys()]);
  const all = unique([...systemGroups.filter((name) => name !== "root"), ...systemGroups, ...named]);
  return distinctUnions(all, (group) =>
    lists.flatMap(({ server, index }) => {
      const isSystem = index.system !== undefined && server.systemGroups?.includes(group) === true;
      return [index.groups.has(group) || isSystem, index.system !== undefined && group === "SYSTEM"];
    }),
  );
}

function splitUserNames(lists: readonly UserList[]): string[][] {
  const listed = lists.flatMap(({ server, index }) => [
    ...index.users.keys(),
    ...(server.traits.rootPassesRequire ? ["root"] : []),
  ]);
  if (listed.length === 0) return [];
  // Where only one server cuts the realm off, ann@REALM is ann there and a stranger on the other.
  const realmsCount = unique(lists.map(({ server }) => stripsUserDomain(server.model))).length > 1;
  const withRealm = realmsCount
    ? listed.filter((name) => !name.includes("@")).map((name) => `${name}@${ANY_REALM}`)
    : [];
  const listsNaming = (name: string): string =>
    lists.map(({ index }) => `${index.users.has(name)}${index.foldedUsers.has(asciiLower(name))}`).join();
  const keyOf = (name: string): string =>
    `${name === "root"} ${listsNaming(name)} ${listsNaming(name.replace(/@.*/s, ""))}`;
  return [...groupBy(unique([...listed, ...withRealm]), keyOf).values()];
}

/** Splits all users exactly by what the blocks, and some more lists, make of them. Those with the least to show come first. */
export function splitUsers(
  blocks: readonly CheckedBlock[],
  owned: boolean,
  more: readonly UserList[],
): IdentityClass[] {
  const required = blocks.flatMap(({ server, rules }) =>
    rules && asksForUser(rules, authTypeOf(server, rules)) ? [{ server, index: nameIndex(server, rules) }] : [],
  );
  const lists = uniqueBy([...required, ...more], ({ index }) => index);
  if (lists.length === 0) return [ANONYMOUS];
  const types = blocks.flatMap(({ server, rules }) => [server.defaultAuthType, rules?.authType ?? "None"]);
  const schemes = unique<AuthScheme>(["none", "basic", ...types.flatMap((type) => SCHEMES[type] ?? [])]);
  const systemGroups = lists.flatMap(({ server, index }) =>
    index.system ? [...(server.systemGroups ?? []), ...(types.includes("Bearer") ? ["SYSTEM"] : [])] : [],
  );
  const [groupSets, nameSets] = [splitGroups(lists, systemGroups), splitUserNames(lists)];
  const stranger = unusedName("someone", nameSets.flat().map(asciiLower));
  const hasOwners = owned && lists.some(({ index }) => index.owner);

  const members = groupSets.map((set) => {
    const groups = set.map(([group]) => group);
    const alikeGroups = set.map((alike) => unique(alike.map((one) => (systemGroups.includes(one) ? undefined : one))));
    return { groups, own: groups.filter((group) => !systemGroups.includes(group)), alikeGroups };
  });
  const classes = [ANONYMOUS];
  for (const auth of schemes) {
    for (const names of [[], ...nameSets]) {
      const user = names[0] ?? stranger;
      const other = user === "another" ? "another2" : "another";
      for (const { groups, own, alikeGroups } of members) {
        for (const owner of hasOwners ? [other, user] : [undefined]) {
          const people = { names, groups: own, system: own.length < groups.length, owner: owner === user };
          classes.push({ identity: { user, auth, groups, owner }, people, alikeGroups });
        }
      }
    }
  }
  return classes;
}

/** Whether `stronger` has everything that `weaker` has to show. */
export function outranks(stronger: IdentityClass, weaker: IdentityClass): boolean {
  const [a, b] = [stronger.identity, weaker.identity];
  if (b.user === undefined) return true;
  return (
    (b.auth === "none" || b.auth === a.auth) &&
    (weaker.people.names.length === 0 || b.user === a.user) &&
    (b.owner !== b.user || a.owner === a.user) &&
    (b.groups ?? []).every((group) => a.groups?.includes(group))
  );
}

/** From the most to the least that somebody has to show. name: one that is believed without proof. */
export const AUTH_LEVELS = ["impossible", "password", "any-password", "name", "nothing"] as const;
export type AuthLevel = (typeof AUTH_LEVELS)[number];

export function isEasier(need: AuthLevel, than: AuthLevel): boolean {
  return need !== than && AUTH_LEVELS.indexOf(need) > AUTH_LEVELS.indexOf(than);
}

/** A name that can be any name is no need. */
export function authLevelOf(who: IdentityClass): AuthLevel {
  if (provesUser(who)) return isAnybody(who.people) ? "any-password" : "password";
  return isAnybody(who.people) ? "nothing" : "name";
}
