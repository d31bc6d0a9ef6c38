// The order in which the changes of permissions are reported.

import { TASKS } from "../../../config/catalog/operations/tasks.js";
import type { NonEmpty } from "../../../util/collections.js";
import { needsNoPassword } from "../../matrix/tasks/task-permission.js";
import type { ScopedPermissionChange } from "./task-comparison.js";

/** How alarming a change is, from the least to the most. Within a level, the task's own danger decides. */
const CONCERNS = [
  "loss",
  "routine",
  "administrators-by-workaround",
  "everyday-task-for-anybody",
  "more-administrators",
  "jobs-for-anybody",
  "administration-for-any-account",
  "administration-for-anybody",
] as const;

function concernOf({ kind, task, permission, workaround }: ScopedPermissionChange): (typeof CONCERNS)[number] {
  if (kind !== "gained") return "loss";
  const isOpenToAnybody = permission.authLevel === "nothing";
  if (TASKS[task].isForUsers) return isOpenToAnybody ? "everyday-task-for-anybody" : "routine";
  // The default cupsd.conf accepts the name of a job's owner without a password, so needing only a name is routine.
  if (TASKS[task].jobVerb) return isOpenToAnybody ? "jobs-for-anybody" : "routine";
  if (needsNoPassword(permission.authLevel)) return "administration-for-anybody";
  if (permission.authLevel === "any-password") return "administration-for-any-account";
  // An administrator can post any operation to a path that is open for printing, so such a gain is to be expected.
  return workaround || task === "read-document" ? "administrators-by-workaround" : "more-administrators";
}

/**
 * Sorts the more dangerous change first. All losses are equal, and a gain for the network precedes one for this
 * machine.
 */
function compareDanger(a: ScopedPermissionChange, b: ScopedPermissionChange): number {
  const byConcern = CONCERNS.indexOf(concernOf(b)) - CONCERNS.indexOf(concernOf(a));
  if (byConcern !== 0 || a.kind !== "gained") return byConcern;
  const byTask = TASKS[b.task].danger - TASKS[a.task].danger;
  if (byTask !== 0) return byTask;
  const networkRank = ({ clients }: ScopedPermissionChange): number => (clients ? 1 : 0);
  return networkRank(b) - networkRank(a);
}

function mostDangerous(group: Readonly<NonEmpty<ScopedPermissionChange>>): ScopedPermissionChange {
  return group.reduce((worst, change) => (compareDanger(change, worst) < 0 ? change : worst));
}

/** Sorts groups of changes by the most dangerous change of each. */
export function mostDangerousFirst<Group extends NonEmpty<ScopedPermissionChange>>(groups: readonly Group[]): Group[] {
  const ranked = groups.map((group) => ({ group, worst: mostDangerous(group) }));
  return ranked.sort((a, b) => compareDanger(a.worst, b.worst)).map(({ group }) => group);
}
