// Checks the tasks of the `expect` setting against the access matrices. Lint, verify and the suggestions all ask here.
//
// All clients are split into classes, by the file's lists and by the expectation's networks, and each class is checked.
// With `"print": { "from": ["10.0.0.0/8"], "onlyFrom": ["10.0.0.0/8"] }`, a class inside that network that cannot print
// is a TaskFailure, and a class outside it that can is an UnwantedAccess.
//
// expectations.ts reads the setting. Expectations about a directive's value are checked in unmet-values.ts.

import type { TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { canCreateQueue, usesQueue } from "../../../config/catalog/operations/tasks.js";
import type { Policy } from "../../../config/model/model.js";
import { isShared, type Queue } from "../../../config/model/queues.js";
import { isNetworkListener } from "../../../config/model/settings/binding.js";
import { type HostMeaning, hostKey } from "../../../config/values/host-pattern.js";
import { getOrInsert, memoize, type NonEmpty, uniqueBy } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import type { Client } from "../../decide/request/request.js";
import { type HostIndex, indexOfHosts, matchAddress, matchClient } from "../../decide/server/host-index.js";
import type { Server } from "../../decide/server/server.js";
import { NEW_QUEUE } from "../../decide/server/server.js";
import type { TaskTarget } from "../../decide/task/task-requests.js";
import { allClientClasses } from "../classes/all-clients.js";
import type { ClientClass } from "../classes/client-classes.js";
import {
  type AuthLevel,
  authLevelOf,
  type IdentityClass,
  requiresLess,
  userSetsOf,
} from "../classes/identity-classes.js";
import { distinctQueues, policyOfQueue, type QueueOrPolicy } from "../core/all-requests.js";
import {
  allowsSomebody,
  countsAuthenticatedUsers,
  type GrantedAccess,
  intendedUsersOf,
  permissionVia,
  routesOfAnyClient,
  routesOfCupsClient,
  type TaskRoute,
} from "../tasks/task-permission.js";
import {
  type Clause,
  type Expectation,
  type Expectations,
  parseExpectedNetwork,
  type TaskExpectation,
  taskExpectationsOf,
} from "./expectations.js";
import { ExpectedUsers, type SampleUser } from "./expected-users.js";

/** Users who can do a task and should not. If `easiest` is undefined, that depends on an unknown fact. */
export type UnwantedAccess = GrantedAccess;

/** A queue on which a task does not work. */
export interface TaskFailure {
  target: TaskTarget;
  /** Set if the task fails for one of the expectation's `users`. */
  expectedUser?: SampleUser;
}

/** A clause of an expectation, and a class of clients for which it does not hold. */
export type UnmetExpectation = { expectation: TaskExpectation; clause: Clause; clients: ClientClass } & (
  | { unwantedAccess: UnwantedAccess }
  | { failure: TaskFailure }
);

function possibleAccess(authLevel: AuthLevel): UnwantedAccess {
  return { authLevel, userSets: [], easiest: undefined };
}

/**
 * Finds users who are, or may be, allowed with less than `required`. With "impossible", that is anybody who is
 * allowed.
 */
export function findUnwantedAccess(routes: Iterable<TaskRoute>, required: AuthLevel): UnwantedAccess | undefined {
  const permission = permissionVia(routes, required);
  if (requiresLess(permission.authLevel, required)) return permission;
  return requiresLess(permission.bestCaseLevel, required) ? possibleAccess(permission.bestCaseLevel) : undefined;
}

/** Finds users who are, or may be, allowed without a password, or without being one of the expected users. */
export function findUnwantedUser(routes: readonly TaskRoute[], users: ExpectedUsers): UnwantedAccess | undefined {
  const withoutPassword = findUnwantedAccess(routes, "any-password");
  if (withoutPassword) return withoutPassword;

  let possible: UnwantedAccess | undefined;
  for (const route of routes.filter(countsAuthenticatedUsers)) {
    const row = route.matrix.rowFor(route.clients.client);
    if (row.isClosed) continue;
    const { allowed: outcome, uncertain } = users.outcomeOfOthers(route.matrix, row, route.userFilter);
    if (outcome) {
      const { identityClass } = outcome;
      return {
        authLevel: authLevelOf(identityClass),
        userSets: userSetsOf(identityClass),
        easiest: { route, outcome },
        partialOperations: route.partialOperations,
      };
    }
    if (uncertain) possible ??= possibleAccess(authLevelOf(uncertain));
  }
  return possible;
}

/**
 * One queue for each Policy that the task has to work on. Printing need not work on a queue that is not shared or not
 * accepting jobs, unless all queues are like that.
 */
function queuesToCheck(server: Server, task: TaskName): Queue[] {
  if (!usesQueue(task)) return [];
  const isInService = (queue: Queue): boolean => task !== "print" || (queue.accepting && isShared(queue, server.model));
  const inService = distinctQueues(server).filter(isInService);
  const queues = inService.length > 0 ? inService : distinctQueues(server).slice(0, 1);
  return uniqueBy(queues, (queue) => policyOfQueue(server, queue));
}

function policyOfRoute(server: Server, route: TaskRoute): Policy | undefined {
  const queue = "target" in route ? server.queues?.get(asciiLower(route.target.queue ?? "")) : undefined;
  return queue && policyOfQueue(server, queue);
}

/**
 * Checks that a task works for a client and for each of `users`. Unless a target is chosen, it has to work on each
 * Policy in use, and for a new queue if the task can create one.
 */
export function findTaskFailure(
  server: Server,
  task: TaskName,
  client: Client,
  chosen: TaskTarget,
  users?: ExpectedUsers,
): TaskFailure | undefined {
  const isChosen = (chosen.queue ?? chosen.policy ?? chosen.path) !== undefined;
  if (!isChosen && canCreateQueue(task) && server.queues?.size) {
    const failure = findTaskFailure(server, task, client, { queue: NEW_QUEUE }, users);
    if (failure) return failure;
  }

  const routes = [...routesOfCupsClient(server, task, [client], chosen, intendedUsersOf(task))];
  const queues = isChosen ? [] : queuesToCheck(server, task);
  const targetOf = (queue: Queue | undefined): TaskTarget => (queue ? { queue: queue.name } : chosen);
  const failingQueue = queues.find((queue) => {
    const policy = policyOfQueue(server, queue);
    return !allowsSomebody(routes.filter((route) => policyOfRoute(server, route) === policy));
  });

  if (users) {
    const isAllowed = (identityClass: IdentityClass): boolean =>
      routes.some(({ matrix }) => matrix.rowFor(client).allowedOutcomeFor(identityClass));
    const expectedUser = users.samples.find(({ identities }) => !identities.some(isAllowed));
    if (expectedUser) return { target: targetOf(failingQueue ?? queues[0]), expectedUser };
    // With one Policy, the expected users are all that matters. They may be administrators, whom `routes` do not count.
    if (queues.length < 2) return undefined;
  }
  return failingQueue || !allowsSomebody(routes) ? { target: targetOf(failingQueue) } : undefined;
}

/**
 * True if a `from` list includes the client. On a server with no IPv6 listener, an IPv6 client counts only if the list
 * names its address: "all" and @LOCAL do not demand IPv6.
 */
export function isExpectedClient({ binding }: Server, from: HostIndex, client: Client): boolean {
  const isFamilyServed =
    client.address?.family === 4 || binding.open.some((socket) => isNetworkListener(socket) && socket.family === 6);
  return Boolean(isFamilyServed ? matchClient(from, client) : matchAddress(from, client.address?.bits ?? 0n));
}

/** Several tasks often expect the same networks. Passed to `memoize`, this gives each server its own cache. */
const createClassCache = (): Map<string, readonly ClientClass[]> => new Map();

/** All network clients, split by the servers' lists and by each of `hosts`. */
export function clientClassesSplitBy(
  servers: Readonly<NonEmpty<Server>>,
  hosts: readonly HostMeaning[],
): readonly ClientClass[] {
  const [first, ...others] = servers;
  const distinctHosts = uniqueBy(hosts, hostKey);
  const split = (): ClientClass[] =>
    allClientClasses(
      servers,
      distinctHosts.map((host) => indexOfHosts(first, [host])),
    );
  if (others.length > 0) return split();
  return getOrInsert(memoize(first, createClassCache), distinctHosts.map(hostKey).join("\n"), split);
}

export function clientClassesForExpectation(
  servers: Readonly<NonEmpty<Server>>,
  { from = [], onlyFrom = [] }: Expectation,
): readonly ClientClass[] {
  return clientClassesSplitBy(servers, [...from, ...onlyFrom].map(parseExpectedNetwork));
}

/**
 * Checks each clause for each class, which proves it for every address. A clause that depends on an unknown is unmet.
 */
export function findUnmetClauses(
  server: Server,
  expectation: TaskExpectation,
  classes: readonly ClientClass[] = clientClassesForExpectation([server], expectation),
  target: QueueOrPolicy = {},
): UnmetExpectation[] {
  const { task, password } = expectation;
  const toHostList = (networks: readonly string[]): HostIndex =>
    indexOfHosts(server, networks.map(parseExpectedNetwork));
  const from = toHostList(expectation.from ?? []);
  const onlyFrom = expectation.onlyFrom && toHostList(expectation.onlyFrom);
  const users = expectation.users && ExpectedUsers.of(server, expectation.users);

  const unmet: UnmetExpectation[] = [];
  for (const clients of classes) {
    const { client } = clients;
    const failure = isExpectedClient(server, from, client) && findTaskFailure(server, task, client, target, users);
    if (failure) unmet.push({ expectation, clause: "from", clients, failure });

    const isExcluded = onlyFrom && !matchClient(onlyFrom, client);
    if (!isExcluded && !password && !users) continue;
    // If only `password` has to hold, a request whose Limit asks for one needs no look at its routes.
    const below = isExcluded || users ? "impossible" : "any-password";
    const routes = [...routesOfAnyClient(server, task, [client], target, below)];
    const report = (clause: Clause, access: UnwantedAccess | undefined): void => {
      if (access) unmet.push({ expectation, clause, clients, unwantedAccess: access });
    };
    if (isExcluded) report("onlyFrom", findUnwantedAccess(routes, "impossible"));
    // `users` implies `password`.
    if (users) report("users", findUnwantedUser(routes, users));
    else if (password) report("password", findUnwantedAccess(routes, "any-password"));
  }
  return unmet;
}

/**
 * Without printers.conf, expectations are checked on the default Policy. This finds the other Policies that would allow
 * more than is expected if a queue used them.
 */
export function policiesThatWouldBreak(server: Server, expect: Expectations | undefined): Policy[] {
  const otherPolicies = [...server.model.policies.values()].filter((policy) => policy !== server.defaultPolicy);
  if (server.queues || otherPolicies.length === 0) return [];
  const restrictions = taskExpectationsOf(expect).map((expectation) => ({ ...expectation, from: undefined }));
  const holds = (restriction: TaskExpectation, target?: QueueOrPolicy): boolean =>
    findUnmetClauses(server, restriction, undefined, target).length === 0;
  const metByDefault = restrictions.filter((restriction) => holds(restriction));
  return otherPolicies.filter(({ name }) => metByDefault.some((restriction) => !holds(restriction, { policy: name })));
}
