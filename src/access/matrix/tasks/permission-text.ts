import type { TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { describeParts, doOnlyParts } from "../../../config/catalog/operations/task-parts.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { joinList } from "../../../util/english.js";
import type { UserSet } from "../classes/identity-classes.js";
import { CREDENTIAL_NOUNS, describeUserSets } from "../classes/people.js";
import type { GrantedAccess } from "./task-permission.js";

/** Words a task to follow "can". If `operations` do only parts of the task, it words those parts instead. */
export function describeTaskOrParts(task: TaskName, operations: readonly number[] = []): string {
  return doOnlyParts(task, operations) ? joinList(describeParts(task, operations)) : TASKS[task].phrase;
}

/** Words what the users have to present, such as "the password of an administrator". */
export function describeProof({ easiest }: Pick<GrantedAccess, "easiest">, userSets: readonly UserSet[]): string {
  const scheme = easiest?.outcome.identityClass.identity.auth ?? "none";
  return `the ${CREDENTIAL_NOUNS[scheme]} of ${describeUserSets(userSets)}`;
}

/** Words a permission's auth level, such as "with no password" or "by claiming the name of the owner". */
export function describeAuthLevel(
  permission: GrantedAccess,
  userSets: readonly UserSet[] = permission.userSets,
): string {
  if (permission.authLevel === "nothing") return "with no password";
  const preposition = permission.authLevel === "name" ? "by claiming" : "with";
  return `${preposition} ${describeProof(permission, userSets)}`;
}
