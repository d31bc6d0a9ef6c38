// The order in which the changes of permissions are reported.

import { TASKS } from "../../../config/catalog/operations/tasks.js";
import type { NonEmpty } from "../../../util/collections.js";
import { needsNoPassword } from "../../matrix/tasks/task-permission.js";
import type { LocatedPermissionChange } from "./task-comparison.js";

/** How alarming a change is, from the least to the most. Within a level, the task's own danger decides. */
const CONCERNS = [
  "loss",
  "routine",
  "administrators-by-detour",
  "everyday-task-for-anybody",
  "more-administrators",
  "jobs-for-anybody",
  "administration-for-any-account",
  "administration-for-anybody",
] as const;

function concernOf({ kind, task, ability: { need }, detour }: LocatedPermissionChange): (typeof CONCERNS)[number] {
  if (kind !== "gained") return "loss";
  if (TASKS[task].everyday) return need === "nothing" ? "everyday-task-for-anybody" : "routine";
  // CUPS's own file believes the name of a job's owner.
  if (TASKS[task].jobVerb) return need === "nothing" ? "jobs-for-anybody" : "routine";
  if (needsNoPassword(need)) return "administration-for-anybody";
  if (need === "any-password") return "administration-for-any-account";
  // Whoever may print can also post an administrator's operations, so that alone is little news.
  return detour || task === "read-document" ? "administrators-by-detour" : "more-administrators";
}

/** Sorts the more dangerous change first. All losses are equal, and a gain of the network beats one of this machine. */
function compareDanger(a: LocatedPermissionChange, b: LocatedPermissionChange): number {
  const byConcern = CONCERNS.indexOf(concernOf(b)) - CONCERNS.indexOf(concernOf(a));
  if (byConcern !== 0 || a.kind !== "gained") return byConcern;
  const byTask = TASKS[b.task].danger - TASKS[a.task].danger;
  return byTask || Number(b.clients !== undefined) - Number(a.clients !== undefined);
}

function mostDangerous(group: Readonly<NonEmpty<LocatedPermissionChange>>): LocatedPermissionChange {
  return group.reduce((worst, change) => (compareDanger(change, worst) < 0 ? change : worst));
}

/** Sorts groups of changes by the most dangerous change of each. */
export function mostDangerousFirst<Group extends NonEmpty<LocatedPermissionChange>>(groups: readonly Group[]): Group[] {
  const ranked = groups.map((group) => ({ group, worst: mostDangerous(group) }));
  return ranked.sort((a, b) => compareDanger(a.worst, b.worst)).map(({ group }) => group);
}
