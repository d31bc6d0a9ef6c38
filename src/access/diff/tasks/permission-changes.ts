// How the tasks of one class of clients differ between two servers.

import { TASK_NAMES, type TaskName } from "../../../config/catalog/operations/guards.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import type { Client } from "../../decide/request/request.js";
import { queueNameOf, type Server } from "../../decide/server/server.js";
import { isEasier, type People } from "../../matrix/classes/identity-classes.js";
import { peopleOnlyIn } from "../../matrix/classes/people.js";
import type { Choice } from "../../matrix/core/all-requests.js";
import type { UserFilter } from "../../matrix/core/row.js";
import {
  accessTo,
  gainedPeople,
  permissionVia,
  routesOfAnyClient,
  routesOfCupsClient,
  type TaskAccess,
  type TaskPermission,
  works,
} from "../../matrix/tasks/task-permission.js";
import { mapPair, type Pair } from "../pair.js";
import type { Direction } from "../requests/request-comparison.js";

/** Where a shift holds, if not for the server as a whole. */
export interface PermissionScope {
  /** The path of a queue that has a Location of its own. */
  path?: string;
  policy?: string;
}

export interface PermissionChange {
  /** gone: nobody can. gone-for: `people` no longer can. stricter: it now takes the proof of `people`. */
  kind: "gained" | "gone" | "gone-for" | "stricter";
  task: TaskName;
  /** It is about one's own jobs. */
  own?: true;
  /** What `people` need. */
  ability: TaskPermission;
  people: People[];
  /** In the file in which it is the easier one. */
  shown: TaskPermission;
  /** An easier way than that of CUPS's own client: for a gain the way itself, and for a loss what is left. */
  detour?: TaskPermission | undefined;
  /** That client newly works where others could before, or it fails although others work. */
  client?: "works" | "fails" | undefined;
}

type PermissionDelta = Omit<PermissionChange, "task">;

function gain(ability: TaskPermission, people: People[]): PermissionDelta {
  return { kind: "gained", ability, people, shown: ability };
}

function tightening(old: TaskPermission, next: TaskPermission): PermissionDelta {
  return { kind: next.easiest ? "stricter" : "gone", ability: next, people: next.people, shown: old };
}

/** Both ask for the same kind of thing. */
function changesOfPeople(old: TaskPermission, next: TaskPermission): PermissionDelta[] {
  const [come, gone] = [gainedPeople(old, next), gainedPeople(next, old)];
  if (!gone) return come ? [gain(next, come)] : [];
  // Some of those who are gone still can, if they show more.
  const isNarrowed = peopleOnlyIn(next.people, gone).length < peopleOnlyIn(next.people, []).length;
  if (!come && isNarrowed) return [tightening(old, next)];
  return [...(come ? [gain(next, come)] : []), { kind: "gone-for", ability: old, people: gone, shown: old }];
}

function changesOf(task: TaskName, [old, next]: Pair<TaskAccess>): PermissionDelta[] {
  const isUnknown = ({ easiest, possibly }: TaskPermission): boolean => !easiest && possibly !== "impossible";
  if ([old, next].some(({ usual, any }) => isUnknown(usual) || isUnknown(any))) return [];
  const detour = isEasier(next.any.need, next.usual.need) ? next.any : undefined;
  const { everyday } = TASKS[task];
  const fails = detour && everyday && !next.usual.easiest ? "fails" : undefined;
  const byAnyWay = (change: PermissionDelta): PermissionDelta =>
    change.kind === "gained" ? { ...change, detour, client: fails } : change;
  const changes: PermissionDelta[] = [];
  if (isEasier(next.any.need, old.any.need)) changes.push(byAnyWay(gain(next.any, next.any.people)));
  else if (isEasier(next.usual.need, old.usual.need)) {
    const couldBefore = old.any.need === next.any.need && everyday;
    changes.push({ ...gain(next.usual, next.usual.people), client: couldBefore ? "works" : undefined });
  }
  if (isEasier(old.usual.need, next.usual.need)) changes.push({ ...tightening(old.usual, next.usual), detour });
  else if (isEasier(old.any.need, next.any.need)) changes.push(tightening(old.any, next.any));
  const ofPeople = old.any.need === next.any.need ? changesOfPeople(old.any, next.any).map(byAnyWay) : [];
  const isNews = ({ kind }: PermissionDelta): boolean =>
    !changes.some((one) => (one.kind === "gained") === (kind === "gained"));
  const ofUsual = old.usual.need === next.usual.need && changes.length + ofPeople.length === 0;
  return [...changes, ...ofPeople.filter(isNews), ...(ofUsual ? changesOfPeople(old.usual, next.usual) : [])];
}

const FOR_OWN_JOB: UserFilter = ({ identity, people }) =>
  !people.system && (people.owner || identity.owner === undefined);

/** cupsd does not tell one's own job from another's by address. It is no loss to somebody who cannot print. */
function lossOfOwnJobs(servers: Pair<Server>, clients: readonly Client[], choice: Choice): PermissionChange[] {
  const [old, next] = mapPair(servers, (server) =>
    permissionVia(routesOfCupsClient(server, "cancel-job", clients, choice, FOR_OWN_JOB)),
  );
  const isLost = old.easiest && next.possibly === "impossible" && works(servers[1], "print", clients, choice);
  return isLost ? [{ ...tightening(old, next), task: "cancel-job", own: true }] : [];
}

function accessOnQueue(server: Server, path: string, clients: readonly Client[]): TaskAccess {
  const queue = server.queues && queueNameOf({ method: "POST", path });
  return {
    usual: permissionVia(routesOfCupsClient(server, "print", clients, { path, queue })),
    any: permissionVia(routesOfAnyClient(server, "print", clients, { queue })),
  };
}

export function permissionChangesOf(
  servers: Pair<Server>,
  clients: readonly Client[],
  { path, policy }: PermissionScope,
): PermissionChange[] {
  const shifts = (task: TaskName, accessOn: (server: Server) => TaskAccess): PermissionChange[] =>
    changesOf(task, mapPair(servers, accessOn)).map((change) => ({ ...change, task }));
  if (path !== undefined) return shifts("print", (server) => accessOnQueue(server, path, clients));
  return [
    ...TASK_NAMES.flatMap((task) => shifts(task, (server) => accessTo(server, task, clients, { policy }))),
    ...lossOfOwnJobs(servers, clients, { policy }),
  ];
}

export function directionOfChange({ kind }: PermissionChange): Direction {
  return kind === "gained" ? "gained" : "lost";
}

/** Equal for shifts that are told in the same words, but for the task and the clients. */
export function permissionChangeKey({ kind, ability, people, detour, client }: PermissionChange): string {
  const needs = (one: TaskPermission, whom: People[]): unknown[] =>
    one.need === "nothing" ? [] : [one.need, one.easiest?.pass.who.identity.auth, whom];
  const action = detour?.easiest && "action" in detour.easiest.way ? detour.easiest.way.action : undefined;
  const route = action && (action.form ? "form" : (action.operation && "operation") || action.path);
  const left = kind !== "gained" && detour && needs(detour, detour.people);
  return JSON.stringify([kind, needs(ability, people), route, left, client]);
}
