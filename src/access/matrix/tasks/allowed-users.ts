// Merges the users who are allowed on the routes of a task into a few sets. If ann may use one route and @staff another,
// the result is "ann or @staff". A user who can do only a part of the task is listed under `openParts` too.

import { createInterner, getOrInsert, memoize, unique } from "../../../util/collections.js";
import type { Server } from "../../decide/server/server.js";
import { ANONYMOUS, type IdentityClass, type UserSet, userSetsOf } from "../classes/identity-classes.js";
import { mergeUserSets, usersOnlyIn } from "../classes/people.js";
import type { UserOutcome } from "../core/row.js";

/** The classes of users that need the least credentials on one route, which is one way to do the task. */
export interface RouteUsers {
  allowed: readonly UserOutcome[];
  /** The operations that the route stands for, if each does only a part of the task. */
  partialOperations: readonly number[] | undefined;
}

/** Parts of a task, and the users who can do them but not all of it. */
export interface OpenParts {
  operations: number[];
  userSets: UserSet[];
}

interface AllowedUsers {
  userSets: UserSet[];
  openParts: OpenParts | undefined;
}

export const NOBODY: AllowedUsers = { userSets: [], openParts: undefined };

function userSetsOn(routes: readonly RouteUsers[]): UserSet[] {
  const users = new Set<IdentityClass>();
  for (const { allowed } of routes) for (const { identityClass } of allowed) users.add(identityClass);
  users.delete(ANONYMOUS);
  return mergeUserSets([...users].flatMap(userSetsOf));
}

function openPartsOf(routes: readonly RouteUsers[]): OpenParts | undefined {
  const partial = routes.filter(({ partialOperations }) => partialOperations !== undefined);
  if (partial.length === 0) return undefined;
  const whole = routes.filter(({ partialOperations }) => partialOperations === undefined);
  const wholeUsers = userSetsOn(whole);
  const extraUsersOn = (some: readonly RouteUsers[]): UserSet[] => usersOnlyIn(userSetsOn(some), wholeUsers);
  const open = whole.length === 0 ? partial : partial.filter((one) => extraUsersOn([one]).length > 0);
  if (open.length === 0) return undefined;
  return {
    operations: unique(open.flatMap(({ partialOperations }) => partialOperations ?? [])),
    userSets: extraUsersOn(open),
  };
}

/** Many clients share one row, whose `allowed` may hold thousands of names. So results are cached by that array. */
class UsersCache {
  readonly idOf = createInterner<readonly UserOutcome[]>();
  readonly byRoutes = new Map<string, AllowedUsers>();
}

/** Passed to `memoize`, this gives each server its own cache. */
const createUsersCache = (): UsersCache => new UsersCache();

export function usersAllowedOn(server: Server, routes: readonly RouteUsers[]): AllowedUsers {
  const { idOf, byRoutes } = memoize(server, createUsersCache);
  const key = routes.map(({ allowed, partialOperations }) => `${idOf(allowed)}:${partialOperations}`).join(" ");
  return getOrInsert(byRoutes, key, () => ({ userSets: userSetsOn(routes), openParts: openPartsOf(routes) }));
}
