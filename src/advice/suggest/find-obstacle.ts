// Checks a goal against the access matrix. If the goal is not met, the result is one request that shows it: a refused
// request for a "can" goal, and an allowed one for a "cannot" or "password" goal.

import type { Client, ParsedRequest, RequestAction } from "../../access/decide/request/request.js";
import { indexOfHosts } from "../../access/decide/server/host-index.js";
import { listenerFor } from "../../access/decide/server/listeners.js";
import type { Server } from "../../access/decide/server/server.js";
import { attemptTask } from "../../access/decide/task/attempt-task.js";
import { actionsOf } from "../../access/decide/task/task-requests.js";
import { type ClientClass, LOCAL_CLIENTS, singleClientClass } from "../../access/matrix/classes/client-classes.js";
import {
  ANONYMOUS,
  type AuthLevel,
  type IdentityClass,
  isAuthenticated,
} from "../../access/matrix/classes/identity-classes.js";
import { decideProbe } from "../../access/matrix/core/cells.js";
import { matrixOfRequest, matrixOfTask } from "../../access/matrix/core/matrices.js";
import { routesOpenTo } from "../../access/matrix/core/open-routes.js";
import {
  ALL_USERS,
  type CellResult,
  isAllowedOrUnknown,
  type Row,
  type UserFilter,
} from "../../access/matrix/core/row.js";
import { ExpectedUsers } from "../../access/matrix/expect/expected-users.js";
import {
  findTaskFailure,
  findUnwantedAccess,
  findUnwantedUser,
  isExpectedClient,
} from "../../access/matrix/expect/unmet.js";
import {
  intendedUsersOf,
  lastRequestOf,
  routesOfActions,
  routesOfAnyClient,
  type TaskRoute,
} from "../../access/matrix/tasks/task-permission.js";
import type { TaskName } from "../../config/catalog/operations/supported-operations.js";
import { TASKS } from "../../config/catalog/operations/tasks.js";
import { asciiLower } from "../../util/words.js";
import { createClientTest, type Goal, type Obstacle } from "./goal.js";
import { acceptsNoPassword, hasListener, lacksCredentials } from "./obstacle.js";

/** An Obstacle before its goal and its clients are filled in. */
type Counterexample = Omit<Obstacle, "goal" | "clients">;

/** A client, its connection and its user. */
type RequestSender = Omit<ParsedRequest, "action">;

/** True if another user, or a password, would get further. */
function isRefusedForIdentity(server: Server, { identity }: IdentityClass, { verdict, failure }: CellResult): boolean {
  if (!verdict) return false;
  const giveUpReason = failure?.giveUpReason;
  // These two refusals look like a wrong user, but no user can get past them.
  if (giveUpReason === "document-sent" || acceptsNoPassword(server, { verdict, giveUpReason }, identity)) return false;
  const queueRefusesUser = verdict.queueRefusal === "user-not-allowed" || verdict.queueRefusal === "needs-kerberos";
  return queueRefusesUser || lacksCredentials(verdict) || verdict.checks.at(-1)?.reason === "not-named";
}

/** Tries the subject as one sender. Returns the request that fails, or undefined if none does or that is unknown. */
function tryAs(server: Server, subject: Goal["subject"], sender: RequestSender): Counterexample | undefined {
  const connects = hasListener(server, sender);
  if ("action" in subject) {
    const example = decideProbe(server, { ...sender, action: subject.action });
    const mayBeAllowed = ["allow", "unknown"].includes(example.verdict.decision);
    return connects && mayBeAllowed ? undefined : example;
  }
  if (connects) return attemptTask(server, { ...sender, ...subject }).failure;
  const firstAction = actionsOf(server, subject.task, subject.target)[0] as RequestAction;
  return decideProbe(server, { ...sender, action: firstAction });
}

/** A user whom the row allows, or else one who is refused for some other reason than who they are. */
function userWhoGetsFurthest(server: Server, row: Row, filter: UserFilter, tls: boolean): IdentityClass | undefined {
  if (row.isClosed) return ANONYMOUS;
  const users = row.identityClasses().filter(filter);
  const allowed = users.find((who) => isAllowedOrUnknown(row.resultFor(who, tls)));
  return allowed ?? users.findLast((who) => !isRefusedForIdentity(server, who, row.resultFor(who, tls)));
}

/**
 * Of users who are all refused for who they are, the first of those who get through most of the task's requests. If
 * <Location /> requires @staff and a later block refuses them, that later block is the one to edit.
 */
function userRefusedLast(
  task: TaskName,
  row: Row,
  users: readonly IdentityClass[],
  tls: boolean,
): IdentityClass | undefined {
  const requestsPassed = (user: IdentityClass): number => {
    const { failure } = row.resultFor(user, tls);
    return failure ? TASKS[task].requests.indexOf(failure.request) : 0;
  };
  return [...users].sort((a, b) => requestsPassed(b) - requestsPassed(a))[0];
}

/** Of the ways in which an expected user can sign in, prefers the server's DefaultAuthType. */
function preferredIdentity(server: Server, identities: readonly IdentityClass[]): IdentityClass | undefined {
  const defaultScheme = asciiLower(server.defaultAuthType);
  return identities.find(({ identity }) => identity.auth === defaultScheme) ?? identities[0];
}

/** For a "can" goal: a request of this client that is refused. */
function findRefusal(server: Server, goal: Goal, client: Client, users?: ExpectedUsers): Counterexample | undefined {
  const { subject } = goal;
  const needsTls = !listenerFor(server, client, false) && listenerFor(server, client, true) !== undefined;
  const request = goal.request ?? { client, tls: needsTls };
  if (request.identity) return tryAs(server, subject, { ...request, identity: request.identity });

  // For one request or one client, it is enough that some user succeeds.
  if ("action" in subject || goal.request) {
    const matrix =
      "action" in subject
        ? matrixOfRequest(server, subject.action)
        : matrixOfTask(server, subject.task, subject.target);
    const who = userWhoGetsFurthest(server, matrix.rowFor(client), ALL_USERS, request.tls);
    return who && tryAs(server, subject, { ...request, identity: who.identity });
  }

  // For a task and a whole network, the test is the one that lint applies to `from` in an expectation.
  const { task } = subject;
  const failure = findTaskFailure(server, task, client, subject.target, users);
  if (!failure?.target) return undefined;
  const row = matrixOfTask(server, task, failure.target).rowFor(client);
  const isIntendedUser = intendedUsersOf(task);
  const bestUser = failure.expectedUser
    ? preferredIdentity(server, failure.expectedUser.identities)
    : userWhoGetsFurthest(server, row, isIntendedUser, request.tls);
  const accounts = row.identityClasses().filter(isIntendedUser).filter(isAuthenticated);
  const { identity } = bestUser ?? userRefusedLast(task, row, accounts, request.tls) ?? ANONYMOUS;
  const refusal = tryAs(server, { task, target: failure.target }, { ...request, identity });
  return refusal && { ...refusal, failingUser: failure.expectedUser?.word };
}

/** Every route by which a client could do the subject. An IPP operation counts at whichever path it is posted to. */
function routesTo(server: Server, subject: Goal["subject"], client: Client, below: AuthLevel): TaskRoute[] {
  const clients = client.local ? LOCAL_CLIENTS : [client];
  if ("task" in subject) return [...routesOfAnyClient(server, subject.task, clients, subject.target, below)];
  const actions = subject.action.operation
    ? routesOpenTo(server, subject.action, client).map(({ action }) => action)
    : [subject.action];
  const directActions = actions.filter(({ form }) => form === undefined);
  return routesOfActions(server, directActions, clients);
}

/** For a "cannot" or "password" goal: a request of this client that is allowed, and should not be. */
function findBreach(server: Server, goal: Goal, client: Client, users?: ExpectedUsers): Counterexample | undefined {
  // A goal that names users is not met by just any password.
  const requiredLevel = goal.outcome === "cannot" || users ? "impossible" : "any-password";
  const routes = routesTo(server, goal.subject, client, requiredLevel);
  const breach = users ? findUnwantedUser(routes, users) : findUnwantedAccess(routes, requiredLevel);
  return breach?.easiest && lastRequestOf(breach.easiest);
}

/** Those of `classes` that a goal is about. */
export function classesToCheck(server: Server, goal: Goal, classes: readonly ClientClass[]): ClientClass[] {
  if (goal.request) return [singleClientClass(goal.request.client)];
  const isGoalClient = createClientTest(server, goal);
  const goalClasses = classes.filter(({ client }) => isGoalClient(client));
  if (goal.outcome !== "can") return goalClasses;
  const hostIndex = indexOfHosts(server, goal.hosts);
  return goalClasses.filter(({ client }) => isExpectedClient(server, hostIndex, client));
}

/**
 * Returns undefined if the goal is met. `classes` are all network clients, split by the file's Allow and Deny lines and
 * by the goal's hosts. They come widest first, so the obstacle is that of the widest class that has one.
 */
export function findObstacle(server: Server, goal: Goal, classes: readonly ClientClass[]): Obstacle | undefined {
  const users = goal.users && ExpectedUsers.of(server, goal.users);
  const findCounterexample = goal.outcome === "can" ? findRefusal : findBreach;
  for (const clients of classesToCheck(server, goal, classes)) {
    const counterexample = findCounterexample(server, goal, clients.client, users);
    if (counterexample) return { ...counterexample, goal, clients };
  }
  return undefined;
}
