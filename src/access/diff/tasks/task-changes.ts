// Turns permission changes into the TaskChanges of a report, the most dangerous first.

import type { TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { groupBy, unique } from "../../../util/collections.js";
import type { AccessRequest } from "../../decide/request/request.js";
import { clientLabels } from "../../matrix/classes/client-text.js";
import type { UserSet } from "../../matrix/classes/identity-classes.js";
import { type AllowedRoute, accessRequestOf } from "../../matrix/tasks/task-permission.js";
import type { Direction } from "../direction.js";
import { type ChangeGroup, clientsOfGroup, groupIntoSentences, mergeSimilarSentences } from "./change-groups.js";
import { directionOfChange } from "./permission-changes.js";
import { describeChangeGroup, describeGainsWithPrinting } from "./task-change-text.js";
import { isWholeServer, type ScopedPermissionChange } from "./task-comparison.js";

/** Tasks that some clients have gained or lost. */
export interface TaskChange {
  direction: Direction;
  /** The clients, such as "the local network" or "10.0.0.0/8". */
  from: string[];
  tasks: TaskName[];
  /** For a gain: the credentials that the clients need. "name" is a user name that cupsd accepts without a password. */
  needs?: "nothing" | "name" | "password";
  /** The change as a sentence. */
  message: string;
  /** A request that passes in one of the files only. */
  example: AccessRequest;
}

function toTaskChange(group: ChangeGroup): TaskChange {
  const [first] = group;
  const level = first.permission.authLevel;
  const needs = level === "nothing" || level === "name" ? level : "password";
  const clients = clientsOfGroup(group);
  return {
    direction: directionOfChange(first),
    from: clientLabels(clients),
    tasks: unique(group.map(({ task }) => task)),
    ...(first.kind === "gained" && { needs }),
    message: describeChangeGroup(group, clients),
    // Somebody passes on the more permissive server, or there would be no change.
    example: accessRequestOf(first.looserPermission.easiest as AllowedRoute),
  };
}

export function taskChanges(changes: readonly ScopedPermissionChange[]): TaskChange[] {
  return groupIntoSentences(changes).map(toTaskChange);
}

function isPrintingGain({ kind, task, scope }: ScopedPermissionChange): boolean {
  return kind === "gained" && task === "print" && isWholeServer(scope);
}

function isAnyAdministrator({ system, names, groups }: UserSet): boolean {
  return system && names.length === 0 && groups.length === 0;
}

/** True for a gain that the default cupsd.conf gives to every client that may print. */
function comesWithPrinting(change: ScopedPermissionChange): boolean {
  const { kind, task, scope, permission, people, workaround } = change;
  if (change.partialOperations) return false;
  if (kind !== "gained" || TASKS[task].isForUsers || scope.policy !== undefined) return false;
  if (TASKS[task].jobVerb) return permission.authLevel === "name";
  const needsAdministrator = permission.authLevel === "password" && people.every(isAnyAdministrator);
  return needsAdministrator && (workaround !== undefined || task === "read-document");
}

/**
 * A shorter list than `taskChanges`, for people to read. Similar sentences are merged, and the gains that come with
 * printing are appended to the sentence in which the same clients gain printing.
 */
export function summarizeTaskChanges(changes: readonly ScopedPermissionChange[]): TaskChange[] {
  const groups = mergeSimilarSentences(groupIntoSentences(changes));
  const clientsKey = (group: ChangeGroup): string => JSON.stringify(clientsOfGroup(group));
  const printingGroups = groups.filter((group) => group.some(isPrintingGain));
  const printingByClients = new Map(printingGroups.map((group) => [clientsKey(group), group]));
  const mainGroupOf = (group: ChangeGroup): ChangeGroup => {
    if (!group.every(comesWithPrinting)) return group;
    return printingByClients.get(clientsKey(group)) ?? group;
  };
  return [...groupBy(groups, mainGroupOf)].map(([mainGroup, members]) => {
    const change = toTaskChange(mainGroup);
    const appended = members.filter((group) => group !== mainGroup).flat();
    if (appended.length === 0) return change;
    const tasks = unique([...change.tasks, ...appended.map(({ task }) => task)]);
    return { ...change, tasks, message: `${change.message} ${describeGainsWithPrinting(appended)}` };
  });
}
