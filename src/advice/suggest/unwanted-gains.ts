// What some edits give or take besides what the goals ask for.

import { matchOf } from "../../access/decide/checks/match.js";
import type { Action, Client } from "../../access/decide/request/request.js";
import type { Server } from "../../access/decide/server/server.js";
import { actionsOf } from "../../access/decide/task/task-requests.js";
import { mapPair, type Pair } from "../../access/diff/pair.js";
import { type ClientClass, LOCAL_CLIENTS, THIS_MACHINE_CLASS } from "../../access/matrix/classes/client-classes.js";
import type { People } from "../../access/matrix/classes/identity-classes.js";
import { type Example, replay } from "../../access/matrix/core/cells.js";
import { ExpectedUsers } from "../../access/matrix/expect/expected-users.js";
import {
  accessTo,
  exampleOf,
  gainedPeople,
  needsNoPassword,
  type TaskPermission,
  works,
} from "../../access/matrix/tasks/task-permission.js";
import { operationsDoing, TASK_NAMES, type TaskName } from "../../config/catalog/operations/guards.js";
import { TASKS } from "../../config/catalog/operations/tasks.js";
import type { AccessRules } from "../../config/model/model.js";
import { effectiveValue } from "../../config/model/settings/effective.js";
import type { HostMeaning } from "../../config/values/host-pattern.js";
import { clientsOfGoal, EVERYBODY, type Goal, type Obstacle, taskOfGoal } from "./goal.js";

export interface Gain {
  task: TaskName;
  clients: ClientClass;
  ability: TaskPermission;
  /** Those who could not before. */
  people: People[];
}

function membersOf({ client }: ClientClass): readonly Client[] {
  return client.local ? LOCAL_CLIENTS : [client];
}

export function gainsBetween(servers: Pair<Server>, classes: readonly ClientClass[]): Gain[] {
  return [...classes, THIS_MACHINE_CLASS].flatMap((clients) =>
    TASK_NAMES.flatMap((task) => {
      const [before, after] = mapPair(servers, (server) => accessTo(server, task, membersOf(clients)));
      return (["any", "usual"] as const).flatMap((client) => {
        const people = gainedPeople(before[client], after[client]);
        return people ? [{ task, clients, ability: after[client], people }] : [];
      });
    }),
  );
}

function requestsOf(server: Server, { subject }: Goal): Action[] {
  return "task" in subject ? actionsOf(server, subject.task, subject.target) : [subject.action];
}

function exampleOfGain({ ability }: Gain): Example {
  return exampleOf(ability.easiest as NonNullable<TaskPermission["easiest"]>);
}

/** The request for the first Location that an action meets. */
function visitOf(server: Server, action: Action): Action {
  const { method, path } = matchOf(server, action).form?.visit.action ?? action;
  return { method, path };
}

/** Whether one of a goal's requests meets the same first Location as an action. */
function meetsLocationOf(server: Server, goal: Goal, action: Action): boolean {
  const locationOf = (one: Action): AccessRules | undefined => matchOf(server, visitOf(server, one)).location;
  return requestsOf(server, goal).some((one) => locationOf(one) === locationOf(action));
}

function isForAdministrators({ ability, people }: Gain): boolean {
  return ability.need === "password" && people.every(({ system }) => system);
}

function isForUsersOf(server: Server, { users }: Goal, { ability, people }: Gain): boolean {
  const expected = users && new ExpectedUsers(server, users);
  return ability.need === "password" && people.every((some) => expected?.includes(some));
}

/** Whether it is done by a request that the goal itself needs, or with an administrator's password at one of its Locations. */
function isPartOf(server: Server, goal: Goal, gain: Gain): boolean {
  if (taskOfGoal(goal) === gain.task) return true;
  const { action } = exampleOfGain(gain).probe;
  const isSame = ({ operation, path }: Action): boolean =>
    operation === action.operation && (operation !== undefined || path === action.path);
  const requests = requestsOf(server, goal);
  // CUPS-Add-Modify-Printer also pauses a queue, so whoever may use it gains nothing by Pause-Printer.
  const doesToo = ({ operation = 0 }: Action): boolean => operationsDoing(gain.task).includes(operation);
  if (isForUsersOf(server, goal, gain) && requests.some(doesToo)) return true;
  return requests.some(isSame) || (isForAdministrators(gain) && meetsLocationOf(server, goal, action));
}

/** A client that is let in also gets what CUPS's own file gives every client. */
function isAskedFor(server: Server, goals: readonly Goal[], gain: Gain): boolean {
  const { task, clients, people } = gain;
  const senders = goals.flatMap(({ request }) => request?.identity?.user ?? []);
  const asked = senders.includes("root") ? [...senders, effectiveValue(server.model, "RemoteRoot")] : senders;
  if (people.length > 0 && people.every(({ names }) => names.some((name) => asked.includes(name)))) return true;
  const { client } = clients;
  const own = goals.filter((goal) => client.local || (goal.outcome === "can" && clientsOfGoal(server, goal)(client)));
  if (own.length === 0) return false;
  if (!TASKS[task].administrative && task !== "read-document") return true;
  if (client.local && (isForAdministrators(gain) || goals.some((goal) => isForUsersOf(server, goal, gain))))
    return true;
  return own.some((goal) => goal.outcome === "can" && isPartOf(server, goal, gain));
}

function hostsOf({ networks, interfaces }: ClientClass): readonly HostMeaning[] {
  if (networks.length > 0) return networks.map(({ network }) => ({ type: "network", network }));
  const [name] = interfaces;
  if (name === undefined) return EVERYBODY;
  return [name === "*" ? { type: "local" } : { type: "interface", name }];
}

/** The first gain that nobody asked for, as the obstacle of a goal that takes it back. */
export function unaskedGain(server: Server, goals: readonly Goal[], gains: readonly Gain[]): Obstacle | undefined {
  const gain = gains.find((one) => !isAskedFor(server, goals, one));
  if (!gain) return undefined;
  const { task, clients, ability } = gain;
  const example = exampleOfGain(gain);
  const wanted = goals.flatMap(({ outcome, hosts }) => (outcome === "can" ? hosts : []));
  const isWanted = clients.client.local || clientsOfGoal(server, { hosts: wanted })(clients.client);
  const request = { client: clients.client, tls: false };
  const subject = { task, target: {} };
  const obstacleOf = (goal: Goal): Obstacle => ({ ...example, goal, clients });
  if (!isWanted) return obstacleOf({ outcome: "cannot", subject, hosts: hostsOf(clients), except: wanted, request });
  if (needsNoPassword(ability.need)) return obstacleOf({ outcome: "password", subject, hosts: wanted, request });
  // No address check keeps this machine out.
  if (clients.client.local)
    return obstacleOf({ outcome: "password", subject, hosts: wanted, request, users: ["@SYSTEM"] });
  const visit = visitOf(server, example.probe.action);
  const isAdministration = ({ path }: Action): boolean => path.startsWith("/admin");
  const isNeeded = goals.some(
    (goal) =>
      goal.outcome === "can" &&
      clientsOfGoal(server, goal)(clients.client) &&
      requestsOf(server, goal).some(isAdministration) &&
      meetsLocationOf(server, goal, visit),
  );
  if (isNeeded || !isAdministration(visit)) return obstacleOf({ outcome: "cannot", subject, hosts: wanted, request });
  // Only that Location has to close, and only to those for whom no goal opens it.
  const hosts = wanted.filter((host) => clientsOfGoal(server, { hosts: [host] })(clients.client));
  const goal: Goal = { outcome: "cannot", subject: { action: visit }, hosts, request };
  return { ...replay(server, { ...example.probe, action: visit }), goal, clients };
}

/** Tasks go together where they share a Location or a Limit: printing with all that is about jobs, and administration. */
function isMeantToLose(server: Server, goal: Goal, task: TaskName, client: Client): boolean {
  const meant = taskOfGoal(goal);
  const { everyday, othersJob, administrative } = TASKS[task];
  const goesAlong =
    meant === "print" ? (everyday ?? othersJob) : meant && TASKS[meant].administrative && administrative;
  const isAboutClient = goal.outcome === "cannot" && clientsOfGoal(server, goal)(client);
  return isAboutClient && Boolean(!meant || meant === task || goesAlong);
}

/** Whether CUPS's own client no longer does one of the tasks for somebody, and no goal asks for that. */
export function hasUnaskedLoss(
  [before, after]: Pair<Server>,
  goals: readonly Goal[],
  classes: readonly ClientClass[],
  tasks: readonly TaskName[],
): boolean {
  const isLost = (task: TaskName, clients: ClientClass): boolean =>
    works(before, task, membersOf(clients)) && !works(after, task, membersOf(clients));
  return classes.some((clients) =>
    tasks.some(
      (task) => !goals.some((goal) => isMeantToLose(before, goal, task, clients.client)) && isLost(task, clients),
    ),
  );
}
