// Splits all users into the classes that some Require lines and queues can distinguish.
// A class is one combination of an authentication scheme, a name, a set of groups, and owning the job or not.

import { groupBy, unique, uniqueBy } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import { type NameIndex, nameIndex } from "../../decide/checks/name-check.js";
import type { AuthScheme } from "../../decide/request/request.js";
import { authTypeOf, requiresUserName, type Server } from "../../decide/server/server.js";
import { type ServerBlock, unusedName } from "./client-classes.js";
import { distinctUnions } from "./distinct-unions.js";
import { ANONYMOUS, ANY_SYSTEM_GROUP, type GroupName, type IdentityClass, type UserSet } from "./identity-classes.js";

/** The users and groups of a Require line, a queue or an expectation, with the server that reads them. */
export interface UserList {
  server: Server;
  index: NameIndex<unknown>;
}

const EXAMPLE_REALM = "OTHER.REALM";

/** A Bearer token with this group counts as @SYSTEM. */
const TOKEN_SYSTEM_GROUP = "SYSTEM";

/** The schemes to try for an AuthType, besides "none" and "basic", which are always tried. */
const SCHEMES_BY_AUTH_TYPE: Readonly<Record<string, readonly AuthScheme[]>> = {
  Negotiate: ["negotiate"],
  Auto: ["negotiate"],
  Bearer: ["bearer"],
  Digest: ["digest"],
};

/** The groups that the users of a class are in. */
interface Membership {
  /** The groups of the example user. */
  groups: string[];
  /** `groups` without the system groups. */
  ordinaryGroups: string[];
  equivalentGroups: GroupName[][];
}

/** The groups that match @SYSTEM, if any list has that word. */
function systemGroupsIn(lists: readonly UserList[], authTypes: readonly string[]): string[] {
  const tokenGroups = authTypes.includes("Bearer") ? [TOKEN_SYSTEM_GROUP] : [];
  return lists.flatMap(({ server, index }) => (index.system ? [...(server.systemGroups ?? []), ...tokenGroups] : []));
}

/** One membership for each combination of lists that a user can match by groups. The first has no group. */
function splitGroups(lists: readonly UserList[], systemGroups: readonly string[]): Membership[] {
  const listed = lists.flatMap(({ index }) => [...index.groups.keys()]);
  // The first of equivalent groups becomes the example, and lpadmin is a better example than root.
  const candidates = unique([...systemGroups.filter((name) => name !== "root"), ...systemGroups, ...listed]);
  // Each list counts twice, since a password and a token match @SYSTEM by different groups.
  const matches = (group: string): boolean[] =>
    lists.flatMap(({ server, index }) => {
      const hasSystem = index.system !== undefined;
      const matchesAccount = index.groups.has(group) || (hasSystem && server.systemGroups?.includes(group) === true);
      const matchesToken = hasSystem && group === TOKEN_SYSTEM_GROUP;
      return [matchesAccount, matchesToken];
    });
  const toGroupName = (group: string): GroupName => (systemGroups.includes(group) ? ANY_SYSTEM_GROUP : group);
  return distinctUnions(candidates, matches).map((union) => {
    const groups = union.map((equivalent) => equivalent[0]);
    return {
      groups,
      ordinaryGroups: groups.filter((group) => !systemGroups.includes(group)),
      equivalentGroups: union.map((equivalent) => unique(equivalent.map(toGroupName))),
    };
  });
}

/** The user names in the lists, grouped by the lists that they match. */
function splitNames(lists: readonly UserList[]): string[][] {
  const listed = lists.flatMap(({ server, index }) => [
    ...index.users.keys(),
    ...(server.traits.rootPassesRequire ? ["root"] : []),
  ]);
  if (listed.length === 0) return [];
  // If only one of two servers strips the realm, ann@REALM is ann on that one and an unlisted user on the other.
  const realmMatters = unique(lists.map(({ server }) => server.stripsUserDomain)).length > 1;
  const withRealm = realmMatters
    ? listed.filter((name) => !name.includes("@")).map((name) => `${name}@${EXAMPLE_REALM}`)
    : [];
  const listsWith = (name: string): string =>
    lists.map(({ index }) => `${index.users.has(name)} ${index.lowerCaseUsers.has(asciiLower(name))}`).join();
  const matchKey = (name: string): string => {
    const withoutRealm = name.replace(/@.*/s, "");
    return `${name === "root"} ${listsWith(name)} ${listsWith(withoutRealm)}`;
  };
  return [...groupBy(unique([...listed, ...withRealm]), matchKey).values()];
}

/** The owners to try for a user's request: somebody else, and then the user. */
function ownersToTry(user: string): string[] {
  return [user === "another" ? "another2" : "another", user];
}

/**
 * Every class of users that the blocks and `extraLists` distinguish. `hasOwner` says whether @OWNER can match.
 * The anonymous user comes first. The rest go by scheme, and within a scheme from the fewest credentials to the most.
 */
export function splitUsers(
  blocks: readonly ServerBlock[],
  hasOwner: boolean,
  extraLists: readonly UserList[],
): IdentityClass[] {
  const requireLists = blocks.flatMap(({ server, rules }) =>
    rules && requiresUserName(rules, authTypeOf(server, rules)) ? [{ server, index: nameIndex(server, rules) }] : [],
  );
  const lists = uniqueBy([...requireLists, ...extraLists], ({ index }) => index);
  if (lists.length === 0) return [ANONYMOUS];

  const authTypes = blocks.flatMap(({ server, rules }) => [server.defaultAuthType, rules?.authType ?? "None"]);
  const otherSchemes = authTypes.flatMap((authType) => SCHEMES_BY_AUTH_TYPE[authType] ?? []);
  const schemes = unique<AuthScheme>(["none", "basic", ...otherSchemes]);
  const memberships = splitGroups(lists, systemGroupsIn(lists, authTypes));
  const nameGroups = splitNames(lists);
  const unlistedUser = unusedName("someone", nameGroups.flat().map(asciiLower));
  const ownerMatters = hasOwner && lists.some(({ index }) => index.owner);

  const classes = [ANONYMOUS];
  for (const auth of schemes) {
    for (const names of [[], ...nameGroups]) {
      const user = names[0] ?? unlistedUser;
      const owners = ownerMatters ? ownersToTry(user) : [undefined];
      for (const { groups, ordinaryGroups, equivalentGroups } of memberships) {
        const system = ordinaryGroups.length < groups.length;
        for (const owner of owners) {
          const userSet: UserSet = { names, groups: ordinaryGroups, system, owner: owner === user };
          classes.push({ identity: { user, auth, groups, owner }, userSet, equivalentGroups });
        }
      }
    }
  }
  return classes;
}
