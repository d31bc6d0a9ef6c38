// Shifts as sentences, the most dangerous first.

import type { TaskName } from "../../../config/catalog/operations/guards.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { createInterner, groupBy, type NonEmpty, unique, uniqueBy } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import type { AccessRequest } from "../../decide/request/request.js";
import { queueNameOf } from "../../decide/server/server.js";
import type { ClientClass } from "../../matrix/classes/client-classes.js";
import {
  briefClientsAmong,
  type ClientDescription,
  ON_THIS_MACHINE,
  uniqueClients,
} from "../../matrix/classes/client-description.js";
import { clientLabels, listClients } from "../../matrix/classes/client-text.js";
import { describeAuthLevel, describeProof } from "../../matrix/tasks/permission-text.js";
import { requestOf, type TaskPermission } from "../../matrix/tasks/task-permission.js";
import type { Direction } from "../requests/request-comparison.js";
import { mostDangerousFirst } from "./change-order.js";
import { directionOfChange, permissionChangeKey } from "./permission-changes.js";
import type { LocatedPermissionChange } from "./task-comparison.js";

/** What some clients can now do, or no longer can. */
export interface TaskChange {
  direction: Direction;
  /** The clients, such as "the local network" or "10.0.0.0/8". */
  from: string[];
  tasks: TaskName[];
  /** For a gain: what the clients have to show. A name is one that cupsd believes. */
  needs?: "nothing" | "name" | "password";
  /** The same as a sentence. */
  message: string;
  /** A request that passes in one of the files only. */
  example: AccessRequest;
}

/** The shifts of one sentence. */
type ChangeGroup = NonEmpty<LocatedPermissionChange>;

function clientsOfGroup(group: ChangeGroup): ClientDescription[] {
  const ofNetwork = [...groupBy(group, ({ among }) => among)].flatMap(([among, changes]) => {
    const classes = unique(changes.flatMap(({ clients }) => clients ?? []));
    return classes.length > 0 ? briefClientsAmong(classes, among) : [];
  });
  const hasThisMachine = group.some(({ clients }) => !clients);
  return uniqueClients(hasThisMachine ? [ON_THIS_MACHINE, ...ofNetwork] : ofNetwork);
}

function describeDoings(group: ChangeGroup, joiner: "and" | "or"): string {
  const queues = unique(
    group.flatMap(({ scope: { path } }) => (path ? [queueNameOf({ method: "POST", path }) ?? path] : [])),
  );
  if (queues.length > 0) return `print to ${joinList(queues.map(truncate), joiner, 3)}`;
  const doings = uniqueBy(group, ({ task, own }) => `${task} ${own}`);
  const has = (task: TaskName): boolean => doings.some((doing) => doing.task === task && !doing.own);
  const joinsJobTasks = has("cancel-job") && has("change-job");
  const phrases = doings.flatMap(({ task, own }) => {
    const { phrase, jobVerb } = TASKS[task];
    if (own) return [`${jobVerb} their own jobs`];
    if (!joinsJobTasks || !jobVerb) return [phrase];
    // "cancel or change other people's jobs" stands for both tasks.
    return task === "change-job" ? [`${TASKS["cancel-job"].jobVerb} or ${phrase}`] : [];
  });
  return joinList(phrases, joiner);
}

function describeRoute({ easiest }: TaskPermission): string {
  const action = easiest && "action" in easiest.way ? easiest.way.action : undefined;
  if (action?.form) return "the web interface";
  return action?.operation ? "another program" : `a request for ${truncate(action?.path ?? "/")}`;
}

/** What follows the subject. Where the shifts differ in their people, it does not say which are whose. */
function describePredicate(group: ChangeGroup, isPlural: boolean): string {
  const [{ kind, task, ability, people, detour, client }] = group;
  const isAlike = group.every((one) => JSON.stringify(one.people) === JSON.stringify(people));
  const proof = isAlike
    ? describeProof(ability, people)
    : `the ${ability.need === "name" ? "name" : "password"} of certain users`;
  const need =
    ability.need === "nothing" ? "with no password" : `${ability.need === "name" ? "by claiming" : "with"} ${proof}`;
  const policies = unique(group.flatMap(({ scope }) => scope.policy ?? [])).map(truncate);
  const where = policies.length > 0 ? ` on queues with the policy ${joinList(policies, "or", 3)}` : "";
  const doings = describeDoings(group, kind === "gained" || kind === "stricter" ? "and" : "or") + where;
  if (kind === "gone-for") return `can no longer ${doings} ${need}`;
  if (kind === "gained") {
    const route = detour ? ` (through ${describeRoute(detour)}${client ? `; ${TASKS[task].client} fails` : ""})` : "";
    return `can now ${doings}${client === "works" ? ` with ${TASKS[task].client}` : ""}, ${need}${route}`;
  }
  const left = detour
    ? ` with CUPS's own commands, but still can through ${describeRoute(detour)}, ${describeAuthLevel(detour)}`
    : "";
  return kind === "gone"
    ? `can no longer ${doings}${left}`
    : `now ${isPlural ? "need" : "needs"} ${proof} to ${doings}${left}`;
}

function toTaskChange(group: ChangeGroup): TaskChange {
  const [{ kind, ability, shown }] = group;
  const clients = clientsOfGroup(group);
  const style = kind === "gained" ? "plain" : "collective";
  const subject = listClients(clients, { style, startsSentence: true, most: 4 });
  const message = `${subject} ${describePredicate(group, clients.length > 1)}.`;
  const needs = ability.need === "nothing" || ability.need === "name" ? ability.need : "password";
  return {
    direction: directionOfChange(group[0]),
    from: clientLabels(clients),
    tasks: unique(group.map(({ task }) => task)),
    ...(kind === "gained" && { needs }),
    message,
    example: requestOf(shown.easiest as NonNullable<TaskPermission["easiest"]>),
  };
}

function joined(groups: Iterable<ChangeGroup>, keyOf: (group: ChangeGroup) => string): ChangeGroup[][] {
  return [...groupBy(groups, keyOf).values()];
}

/** The clients of one task that shifts alike go together, and then the tasks that have the same clients. */
function sentencesOf(shifts: readonly LocatedPermissionChange[]): ChangeGroup[] {
  const idOf = createInterner<ClientClass | undefined>();
  const keyOf = (shift: LocatedPermissionChange): string =>
    `${permissionChangeKey(shift)} ${shift.scope.path} ${shift.scope.policy} ${shift.client && shift.task}`;
  const byTask = groupBy(shifts, (shift) => `${keyOf(shift)} ${shift.task} ${shift.own}`).values();
  const byClients = joined(byTask, (group) => `${keyOf(group[0])} ${group.map(({ clients }) => idOf(clients))}`);
  return mostDangerousFirst(byClients.map((alike) => alike.flat() as ChangeGroup));
}

export function taskChanges(shifts: readonly LocatedPermissionChange[]): TaskChange[] {
  return sentencesOf(shifts).map(toTaskChange);
}

/** CUPS's own file grants this to whoever may print, so beside printing it needs few words. */
function comesWithPrinting({ kind, task, scope, ability, people, detour }: LocatedPermissionChange): boolean {
  if (kind !== "gained" || TASKS[task].everyday || scope.policy !== undefined) return false;
  if (TASKS[task].jobVerb) return ability.need === "name";
  const isAdministrator = people.every(({ system, names, groups }) => system && names.length + groups.length === 0);
  return ability.need === "password" && isAdministrator && (detour !== undefined || task === "read-document");
}

function describeExtras(extras: readonly LocatedPermissionChange[]): string {
  const [byName = [], byPassword = []] = ["name", "password"].map((need) =>
    unique(extras.filter(({ ability }) => ability.need === need).map(({ task }) => task)),
  );
  const verbs = byName.map((task) => TASKS[task].jobVerb);
  const phrases = byPassword.map((task) => TASKS[task].briefPhrase);
  return `It can also ${[
    ...(verbs.length > 0 ? [`${verbs.join(" or ")} jobs by claiming a name`] : []),
    ...(phrases.length > 0 ? [`${joinList(phrases, "and")} with an administrator's password`] : []),
  ].join(", and ")}.`;
}

/** Adds what comes with printing to the sentence about printing that has the same clients. */
function withExtras(groups: readonly ChangeGroup[]): TaskChange[] {
  const clientsKey = (group: ChangeGroup): string => JSON.stringify(clientsOfGroup(group));
  const isPrinting = ({ kind, task, scope }: LocatedPermissionChange): boolean =>
    kind === "gained" && task === "print" && scope.path === undefined && scope.policy === undefined;
  const printing = new Map(groups.filter((group) => group.some(isPrinting)).map((group) => [clientsKey(group), group]));
  const leaderOf = (group: ChangeGroup): ChangeGroup =>
    (group.every(comesWithPrinting) && printing.get(clientsKey(group))) || group;
  return [...groupBy(groups, leaderOf)].map(([leader, members]) => {
    const change = toTaskChange(leader);
    const extras = members.filter((group) => group !== leader).flat();
    if (extras.length === 0) return change;
    const tasks = unique([...change.tasks, ...extras.map(({ task }) => task)]);
    return { ...change, tasks, message: `${change.message} ${describeExtras(extras)}` };
  });
}

/** The same for a reader. Many sentences that differ only in whom and which queue they name become one. */
export function briefTaskChanges(shifts: readonly LocatedPermissionChange[]): TaskChange[] {
  const kindOf = (group: ChangeGroup): string => {
    const [first] = group;
    const { scope, detour } = first;
    const gist = permissionChangeKey({ ...first, people: [], detour: detour && { ...detour, people: [] } });
    return `${gist} ${unique(group.map(({ task, own }) => `${task} ${own}`))} ${!scope.path} ${!scope.policy}`;
  };
  const kinds = joined(sentencesOf(shifts), kindOf);
  return withExtras(kinds.flatMap((alike) => (alike.length > 2 ? [alike.flat() as ChangeGroup] : alike)));
}
