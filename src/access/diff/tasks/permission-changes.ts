// How the tasks of one class of clients differ between two servers.

import { TASK_NAMES, type TaskName } from "../../../config/catalog/operations/guards.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import type { Client } from "../../decide/request/request.js";
import { queueNameOf, type Server } from "../../decide/server/server.js";
import { isEasier, type People } from "../../matrix/classes/identity-classes.js";
import { peopleOnlyIn } from "../../matrix/classes/people.js";
import type { Choice } from "../../matrix/core/requests.js";
import type { UserFilter } from "../../matrix/core/row.js";
import {
  type Ability,
  abilityBy,
  accessTo,
  gainedPeople,
  type TaskAccess,
  waysOfAnyClient,
  waysOfCupsClient,
  works,
} from "../../matrix/tasks/task-permission.js";
import { mapPair, type Pair } from "../pair.js";
import type { Direction } from "../requests/comparison.js";

/** Where a shift holds, if not for the server as a whole. */
export interface ShiftScope {
  /** The path of a queue that has a Location of its own. */
  path?: string;
  policy?: string;
}

export interface Shift {
  /** gone: nobody can. gone-for: `people` no longer can. stricter: it now takes the proof of `people`. */
  kind: "gained" | "gone" | "gone-for" | "stricter";
  task: TaskName;
  /** It is about one's own jobs. */
  own?: true;
  /** What `people` need. */
  ability: Ability;
  people: People[];
  /** In the file in which it is the easier one. */
  shown: Ability;
  /** An easier way than that of CUPS's own client: for a gain the way itself, and for a loss what is left. */
  detour?: Ability | undefined;
  /** That client newly works where others could before, or it fails although others work. */
  client?: "works" | "fails" | undefined;
}

type Change = Omit<Shift, "task">;

function gain(ability: Ability, people: People[]): Change {
  return { kind: "gained", ability, people, shown: ability };
}

function tightening(old: Ability, next: Ability): Change {
  return { kind: next.easiest ? "stricter" : "gone", ability: next, people: next.people, shown: old };
}

/** Both ask for the same kind of thing. */
function changesOfPeople(old: Ability, next: Ability): Change[] {
  const [come, gone] = [gainedPeople(old, next), gainedPeople(next, old)];
  if (!gone) return come ? [gain(next, come)] : [];
  // Some of those who are gone still can, if they show more.
  const isNarrowed = peopleOnlyIn(next.people, gone).length < peopleOnlyIn(next.people, []).length;
  if (!come && isNarrowed) return [tightening(old, next)];
  return [...(come ? [gain(next, come)] : []), { kind: "gone-for", ability: old, people: gone, shown: old }];
}

function changesOf(task: TaskName, [old, next]: Pair<TaskAccess>): Change[] {
  const isUnknown = ({ easiest, possibly }: Ability): boolean => !easiest && possibly !== "impossible";
  if ([old, next].some(({ usual, any }) => isUnknown(usual) || isUnknown(any))) return [];
  const detour = isEasier(next.any.need, next.usual.need) ? next.any : undefined;
  const { everyday } = TASKS[task];
  const fails = detour && everyday && !next.usual.easiest ? "fails" : undefined;
  const byAnyWay = (change: Change): Change =>
    change.kind === "gained" ? { ...change, detour, client: fails } : change;
  const changes: Change[] = [];
  if (isEasier(next.any.need, old.any.need)) changes.push(byAnyWay(gain(next.any, next.any.people)));
  else if (isEasier(next.usual.need, old.usual.need)) {
    const couldBefore = old.any.need === next.any.need && everyday;
    changes.push({ ...gain(next.usual, next.usual.people), client: couldBefore ? "works" : undefined });
  }
  if (isEasier(old.usual.need, next.usual.need)) changes.push({ ...tightening(old.usual, next.usual), detour });
  else if (isEasier(old.any.need, next.any.need)) changes.push(tightening(old.any, next.any));
  const ofPeople = old.any.need === next.any.need ? changesOfPeople(old.any, next.any).map(byAnyWay) : [];
  const isNews = ({ kind }: Change): boolean => !changes.some((one) => (one.kind === "gained") === (kind === "gained"));
  const ofUsual = old.usual.need === next.usual.need && changes.length + ofPeople.length === 0;
  return [...changes, ...ofPeople.filter(isNews), ...(ofUsual ? changesOfPeople(old.usual, next.usual) : [])];
}

const FOR_OWN_JOB: UserFilter = ({ identity, people }) =>
  !people.system && (people.owner || identity.owner === undefined);

/** cupsd does not tell one's own job from another's by address. It is no loss to somebody who cannot print. */
function lossOfOwnJobs(servers: Pair<Server>, clients: readonly Client[], choice: Choice): Shift[] {
  const [old, next] = mapPair(servers, (server) =>
    abilityBy(waysOfCupsClient(server, "cancel-job", clients, choice, FOR_OWN_JOB)),
  );
  const isLost = old.easiest && next.possibly === "impossible" && works(servers[1], "print", clients, choice);
  return isLost ? [{ ...tightening(old, next), task: "cancel-job", own: true }] : [];
}

function accessOnQueue(server: Server, path: string, clients: readonly Client[]): TaskAccess {
  const queue = server.queues && queueNameOf({ method: "POST", path });
  return {
    usual: abilityBy(waysOfCupsClient(server, "print", clients, { path, queue })),
    any: abilityBy(waysOfAnyClient(server, "print", clients, { queue })),
  };
}

export function shiftsOf(servers: Pair<Server>, clients: readonly Client[], { path, policy }: ShiftScope): Shift[] {
  const shifts = (task: TaskName, accessOn: (server: Server) => TaskAccess): Shift[] =>
    changesOf(task, mapPair(servers, accessOn)).map((change) => ({ ...change, task }));
  if (path !== undefined) return shifts("print", (server) => accessOnQueue(server, path, clients));
  return [
    ...TASK_NAMES.flatMap((task) => shifts(task, (server) => accessTo(server, task, clients, { policy }))),
    ...lossOfOwnJobs(servers, clients, { policy }),
  ];
}

export function directionOfShift({ kind }: Shift): Direction {
  return kind === "gained" ? "gained" : "lost";
}

/** Equal for shifts that are told in the same words, but for the task and the clients. */
export function gistOf({ kind, ability, people, detour, client }: Shift): string {
  const needs = (one: Ability, whom: People[]): unknown[] =>
    one.need === "nothing" ? [] : [one.need, one.easiest?.pass.who.identity.auth, whom];
  const action = detour?.easiest && "action" in detour.easiest.way ? detour.easiest.way.action : undefined;
  const route = action && (action.form ? "form" : (action.operation && "operation") || action.path);
  const left = kind !== "gained" && detour && needs(detour, detour.people);
  return JSON.stringify([kind, needs(ability, people), route, left, client]);
}
