// Words a group of permission changes, such as "The local network can now print and list jobs, with no password."

import type { TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { describeParts } from "../../../config/catalog/operations/task-parts.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { unique, uniqueBy } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { truncate } from "../../../util/escape.js";
import { queueNameOf } from "../../decide/server/server.js";
import type { ClientDescription } from "../../matrix/classes/client-description.js";
import { listClients } from "../../matrix/classes/client-text.js";
import type { AuthLevel } from "../../matrix/classes/identity-classes.js";
import { describeAuthLevel, describeProof } from "../../matrix/tasks/permission-text.js";
import type { TaskPermission } from "../../matrix/tasks/task-permission.js";
import type { ChangeGroup } from "./change-groups.js";
import { easiestAction, taskKey } from "./permission-changes.js";
import type { ScopedPermissionChange } from "./task-comparison.js";

/** Such as "print and list jobs", or "print to office or lab". */
function describeTasks(group: ChangeGroup, conjunction: "and" | "or"): string {
  const paths = group.flatMap(({ scope }) => (scope.path ? [scope.path] : []));
  const queues = unique(paths.map((path) => queueNameOf({ method: "POST", path }) ?? path));
  if (queues.length > 0) return `print to ${joinList(queues.map(truncate), conjunction, 3)}`;

  const changes = uniqueBy(group, taskKey);
  const hasTask = (task: TaskName): boolean =>
    changes.some((change) => change.task === task && !change.isOwnJob && !change.partialOperations);
  const hasBothJobTasks = hasTask("cancel-job") && hasTask("change-job");
  const phrases = changes.flatMap(({ task, isOwnJob, partialOperations }) => {
    if (partialOperations) return describeParts(task, partialOperations);
    const { phrase, jobVerb } = TASKS[task];
    if (isOwnJob) return [`${jobVerb} their own jobs`];
    if (!hasBothJobTasks || !jobVerb) return [phrase];
    // "cancel or change other people's jobs" stands for both tasks.
    return task === "change-job" ? [`${TASKS["cancel-job"].jobVerb} or ${phrase}`] : [];
  });
  return joinList(phrases, conjunction);
}

function describePolicies(group: ChangeGroup): string {
  const policies = unique(group.flatMap(({ scope }) => scope.policy ?? [])).map(truncate);
  return policies.length > 0 ? ` on queues with the policy ${joinList(policies, "or", 3)}` : "";
}

function describeRoute(workaround: TaskPermission): string {
  const action = easiestAction(workaround);
  if (action?.form) return "the web interface";
  return action?.operation ? "another program" : `a request for ${truncate(action?.path ?? "/")}`;
}

/** Such as "an administrator's password". If the changes are for different people, it does not list them. */
function describeCredentials(group: ChangeGroup): string {
  const [{ permission, people }] = group;
  const hasSamePeople = group.every((change) => JSON.stringify(change.people) === JSON.stringify(people));
  if (hasSamePeople) return describeProof(permission, people);
  return `the ${permission.authLevel === "name" ? "name" : "password"} of certain users`;
}

/** Such as "with no password" or "with an administrator's password". */
function describeHow(group: ChangeGroup): string {
  const [{ permission }] = group;
  if (permission.authLevel === "nothing") return "with no password";
  const preposition = permission.authLevel === "name" ? "by claiming" : "with";
  return `${preposition} ${describeCredentials(group)}`;
}

function describeGain(group: ChangeGroup, tasks: string): string {
  const [{ task, workaround, cupsClient }] = group;
  const program = TASKS[task].client;
  const withProgram = cupsClient === "works" ? ` with ${program}` : "";
  const failure = cupsClient ? `; ${program} fails` : "";
  const route = workaround ? ` (through ${describeRoute(workaround)}${failure})` : "";
  return `can now ${tasks}${withProgram}, ${describeHow(group)}${route}`;
}

/** The end of a sentence about a loss, if another route is still open. */
function describeRemainingRoute(workaround: TaskPermission | undefined): string {
  if (!workaround) return "";
  const route = describeRoute(workaround);
  return ` with CUPS's own commands, but still can through ${route}, ${describeAuthLevel(workaround)}`;
}

/** The part of the sentence that follows the clients. */
function describePredicate(group: ChangeGroup, isPlural: boolean): string {
  const [{ kind, workaround }] = group;
  const conjunction = kind === "gained" || kind === "stricter" ? "and" : "or";
  const tasks = describeTasks(group, conjunction) + describePolicies(group);
  switch (kind) {
    case "gained":
      return describeGain(group, tasks);
    case "lost":
      return `can no longer ${tasks}${describeRemainingRoute(workaround)}`;
    case "lost-for-some":
      return `can no longer ${tasks} ${describeHow(group)}`;
    case "stricter": {
      const verb = isPlural ? "need" : "needs";
      return `now ${verb} ${describeCredentials(group)} to ${tasks}${describeRemainingRoute(workaround)}`;
    }
  }
}

export function describeChangeGroup(group: ChangeGroup, clients: ClientDescription[]): string {
  const style = group[0].kind === "gained" ? "plain" : "collective";
  const subject = listClients(clients, { style, startsSentence: true, maxItems: 4 });
  return `${subject} ${describePredicate(group, clients.length > 1)}.`;
}

/** Words the gains that come with printing, such as "It can also cancel jobs by claiming a name." */
export function describeGainsWithPrinting(gains: readonly ScopedPermissionChange[]): string {
  const tasksNeeding = (level: AuthLevel): TaskName[] =>
    unique(gains.filter(({ permission }) => permission.authLevel === level).map(({ task }) => task));
  const verbs = tasksNeeding("name").map((task) => TASKS[task].jobVerb);
  const phrases = tasksNeeding("password").map((task) => TASKS[task].briefPhrase);
  const clauses: string[] = [];
  if (verbs.length > 0) clauses.push(`${verbs.join(" or ")} jobs by claiming a name`);
  if (phrases.length > 0) clauses.push(`${joinList(phrases, "and")} with an administrator's password`);
  return `It can also ${clauses.join(", and ")}.`;
}
