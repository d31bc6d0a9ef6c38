// Finds access that the edits give although no goal asks for it, and makes a new goal of taking it back. For example,
// if the Policy asks for no password, opening <Location /> for printing also lets those clients add printers. The new
// goal is that they need a password for add-printer.

import { matchRequest } from "../../access/decide/checks/request-match.js";
import type { Client, RequestAction } from "../../access/decide/request/request.js";
import type { Server } from "../../access/decide/server/server.js";
import { actionsOf } from "../../access/decide/task/task-requests.js";
import { NEW, type Pair } from "../../access/diff/pair.js";
import { type ClientClass, THIS_MACHINE_CLASS } from "../../access/matrix/classes/client-classes.js";
import { type DecidedProbe, decideProbe } from "../../access/matrix/core/cells.js";
import { ExpectedUsers } from "../../access/matrix/expect/expected-users.js";
import {
  type AllowedRoute,
  gainedUsers,
  lastRequestOf,
  needsNoPassword,
  permissionVia,
  routesOfCupsClient,
} from "../../access/matrix/tasks/task-permission.js";
import { ANY_OPERATION } from "../../config/catalog/operations/operations.js";
import { operationsDoing, TASK_NAMES } from "../../config/catalog/operations/supported-operations.js";
import { TASKS } from "../../config/catalog/operations/tasks.js";
import type { AccessRules } from "../../config/model/model.js";
import type { HostMeaning } from "../../config/values/host-pattern.js";
import { findObstacle } from "./find-obstacle.js";
import { ALL_HOSTS, createClientTest, type Goal, hostsMatching, type Obstacle, taskOfGoal } from "./goal.js";
import { type TaskGain, taskGains } from "./task-gains.js";

function requestsOfGoal(server: Server, { subject }: Goal): RequestAction[] {
  return "task" in subject ? actionsOf(server, subject.task, subject.target) : [subject.action];
}

function exampleOfGain({ permission }: TaskGain): DecidedProbe {
  return lastRequestOf(permission.easiest as AllowedRoute);
}

/** The HTTP request that the client itself sends for an action. For a web form, that is the request for the page. */
function httpRequestOf(server: Server, action: RequestAction): RequestAction {
  const { method, path } = matchRequest(server, action).form?.pageRequest.action ?? action;
  return { method, path };
}

/** True if one of a goal's requests goes through the same Location as an action. */
function sharesLocation(server: Server, goal: Goal, action: RequestAction): boolean {
  const locationOf = (request: RequestAction): AccessRules | undefined =>
    matchRequest(server, httpRequestOf(server, request)).location;
  return requestsOfGoal(server, goal).some((request) => locationOf(request) === locationOf(action));
}

function letsClientIn(server: Server, goal: Goal, client: Client): boolean {
  return goal.outcome === "can" && createClientTest(server, goal)(client);
}

function isOnlyForAdministrators({ permission, people }: TaskGain): boolean {
  return permission.authLevel === "password" && people.every(({ system }) => system);
}

function isOnlyForGoalUsers(server: Server, { users }: Goal, { permission, people }: TaskGain): boolean {
  const expected = users && ExpectedUsers.of(server, users);
  return permission.authLevel === "password" && people.every((some) => expected?.includesAll(some));
}

/** For a goal that names no users: true if those who gain need a password, and can do the goal's task with it too. */
function isOnlyForUsersOfTask(server: Server, goal: Goal, { permission, clients }: TaskGain): boolean {
  const task = taskOfGoal(goal);
  if (!task || goal.users || permission.authLevel !== "password") return false;
  const ofTask = permissionVia(routesOfCupsClient(server, task, [clients.client]));
  return gainedUsers(ofTask, permission) === undefined;
}

/** True if only the users who send the goals' own requests gain. cupsd may know a root among them as RemoteRoot. */
function isOnlyForRequestUsers(server: Server, goals: readonly Goal[], { people }: TaskGain): boolean {
  const senders = goals.flatMap((goal) => goal.request?.identity?.user ?? []);
  const users = senders.includes("root") ? [...senders, server.remoteRoot] : senders;
  return people.length > 0 && people.every(({ names }) => names.some((name) => users.includes(name)));
}

/** True if a gain comes with a "can" goal, so that it would make no sense to take it back. */
function comesWithGoal(server: Server, goal: Goal, gain: TaskGain): boolean {
  if (taskOfGoal(goal) === gain.task) return true;
  const { action } = exampleOfGain(gain).parsedRequest;
  const requests = requestsOfGoal(server, goal);

  // CUPS-Add-Modify-Printer also pauses a queue, so whoever may use it gains nothing by Pause-Printer.
  const doesGainedTask = ({ operation = ANY_OPERATION }: RequestAction): boolean =>
    operationsDoing(gain.task).includes(operation);
  if (
    requests.some(doesGainedTask) &&
    (isOnlyForGoalUsers(server, goal, gain) || isOnlyForUsersOfTask(server, goal, gain))
  )
    return true;

  const isGainedRequest = ({ operation, path }: RequestAction): boolean =>
    operation === action.operation && (operation !== undefined || path === action.path);
  if (requests.some(isGainedRequest)) return true;

  return isOnlyForAdministrators(gain) && sharesLocation(server, goal, action);
}

/** The goals that may justify a client's gain. */
function goalsAbout(server: Server, goals: readonly Goal[], client: Client): readonly Goal[] {
  return client.local ? goals : goals.filter((goal) => letsClientIn(server, goal, client));
}

/** The tasks that the default cupsd.conf does not give to every client that it lets in. */
const SENSITIVE_TASKS = TASK_NAMES.filter((task) => TASKS[task].isForAdministrators || task === "read-document");

function isAcceptable(server: Server, goals: readonly Goal[], gain: TaskGain): boolean {
  if (isOnlyForRequestUsers(server, goals, gain)) return true;
  const { client } = gain.clients;
  if (client.local) {
    if (isOnlyForAdministrators(gain)) return true;
    if (goals.some((goal) => isOnlyForGoalUsers(server, goal, gain))) return true;
  }
  return goalsAbout(server, goals, client).some((goal) => goal.outcome === "can" && comesWithGoal(server, goal, gain));
}

/** A class of clients, as a Deny line would name it. */
function hostsOfClass({ networks, interfaces }: ClientClass): readonly HostMeaning[] {
  if (networks.length > 0) return networks.map(({ network }) => ({ type: "network", network }));
  const [name] = interfaces;
  if (name === undefined) return ALL_HOSTS;
  return [name === "*" ? { type: "local" } : { type: "interface", name }];
}

function isAdminRequest({ path }: RequestAction): boolean {
  return path.startsWith("/admin");
}

/** True if a request is under /admin, and no goal needs its Location to be open to the client. */
function canCloseLocation(server: Server, goals: readonly Goal[], client: Client, request: RequestAction): boolean {
  const needsLocation = (goal: Goal): boolean =>
    letsClientIn(server, goal, client) &&
    requestsOfGoal(server, goal).some(isAdminRequest) &&
    sharesLocation(server, goal, request);
  return isAdminRequest(request) && !goals.some(needsLocation);
}

/** Chooses the mildest goal that takes a gain back, and returns the gain as an obstacle to that goal. */
function asObstacle(server: Server, goals: readonly Goal[], gain: TaskGain): Obstacle {
  const { task, clients, permission } = gain;
  const { client } = clients;
  const example = exampleOfGain(gain);
  const request = { client, tls: false };
  const obstacleTo = (goal: Omit<Goal, "subject" | "request">): Obstacle => ({
    ...example,
    goal: { ...goal, subject: { task, target: {} }, request },
    clients,
  });

  const invitedHosts = goals.flatMap(({ outcome, hosts }) => (outcome === "can" ? hosts : []));
  const isInvited = client.local || createClientTest(server, { hosts: invitedHosts })(client);
  if (!isInvited) return obstacleTo({ outcome: "cannot", hosts: hostsOfClass(clients), except: invitedHosts });
  if (needsNoPassword(permission.authLevel)) return obstacleTo({ outcome: "password", hosts: invitedHosts });
  // No address check keeps this machine out, so the task is restricted to administrators instead.
  if (client.local) {
    const obstacle = obstacleTo({ outcome: "password", hosts: invitedHosts, users: ["@SYSTEM"] });
    // The example of the gain may be an administrator's request, while other users gain by another operation.
    return findObstacle(server, obstacle.goal, []) ?? obstacle;
  }

  const action = httpRequestOf(server, example.parsedRequest.action);
  if (!canCloseLocation(server, goals, client, action)) return obstacleTo({ outcome: "cannot", hosts: invitedHosts });
  // Only that Location has to close, and only to this client's hosts. Another goal may open it to others.
  const hosts = hostsMatching(server, invitedHosts, client);
  const goal: Goal = { outcome: "cannot", subject: { action }, hosts, request };
  return { ...decideProbe(server, { ...example.parsedRequest, action }), goal, clients };
}

/** The first gain of `classes` or of this machine that the goals do not justify, as an obstacle to remove. */
export function findUnwantedGain(
  servers: Pair<Server>,
  goals: readonly Goal[],
  classes: readonly ClientClass[],
): Obstacle | undefined {
  const server = servers[NEW];
  for (const clients of [...classes, THIS_MACHINE_CLASS]) {
    // A client that is let in may gain any task that is not sensitive.
    const isLetIn = goalsAbout(server, goals, clients.client).length > 0;
    for (const task of isLetIn ? SENSITIVE_TASKS : TASK_NAMES) {
      const unwanted = taskGains(servers, task, clients).find((gain) => !isAcceptable(server, goals, gain));
      if (unwanted) return asObstacle(server, goals, unwanted);
    }
  }
  return undefined;
}
