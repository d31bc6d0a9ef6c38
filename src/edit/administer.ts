// Finds the blocks that an edit for the task "administer" changes. Those are the Limits that guard the managing of
// printers, each as a whole, and the Locations of the administration pages, the config and the logs.
//
// For example, in the file that CUPS ships a new Require goes to two Limits, <Location /admin/conf> and
// <Location /admin/log>, and also to <Location /admin> where that has a Require.

import { LocationIndex } from "../access/decide/server/location-index.js";
import { limitIn } from "../access/decide/server/server.js";
import { ANY_OPERATION, codeOf, operationName } from "../config/catalog/operations/operations.js";
import { SUPPORTED_OPERATIONS } from "../config/catalog/operations/supported-operations.js";
import {
  ADMINISTRATIVE_TASKS,
  isNeededByUsers,
  operationsToEditFor,
  TASKS,
} from "../config/catalog/operations/tasks.js";
import type { AccessRules, Model, Policy } from "../config/model/model.js";
import { defaultPolicyOf } from "../config/model/read/default-policy.js";
import { groupBy, unique } from "../util/collections.js";
import { asciiLower } from "../util/words.js";
import { AUTH_DIRECTIVES } from "./intent.js";
import { refuseBlockWithTask, type Scope } from "./scope.js";

const ADMIN_PATH = "/admin";
const PRINT_JOB = codeOf("Print-Job");

/** True if a block admits only certain users or groups. A job's owner may be anybody. */
function isForNamedUsers({ names }: AccessRules): boolean {
  return names.length > 0 && names.every(({ name }) => asciiLower(name) !== "@owner");
}

/** True if ordinary users print or look after their jobs through this Limit. */
function servesOrdinaryUsers(policy: Policy, limit: AccessRules): boolean {
  if (isForNamedUsers(limit) && limitIn(policy, PRINT_JOB) !== limit) return false;
  return [...SUPPORTED_OPERATIONS.keys()].some((code) => isNeededByUsers(code) && limitIn(policy, code) === limit);
}

/** The words of each Limit to edit. Operations leave their Limit only if editing it would lock ordinary users out. */
function limitsToEdit(policy: Policy): string[] {
  const operations = ADMINISTRATIVE_TASKS.flatMap(operationsToEditFor);
  return [...groupBy(operations, (code) => limitIn(policy, code))].map(([limit, codes]) => {
    if (!limit || servesOrdinaryUsers(policy, limit)) return codes.map(operationName).join(" ");
    const listed = limit.section.targets.flatMap(({ code }) => code ?? []);
    // A scope finds its Limit by its first word, and an earlier Limit may list some of the others too.
    const first = listed.find((code) => codes.includes(code)) ?? ANY_OPERATION;
    const wordOf = (code: number): string =>
      limit.section.targets.find((target) => target.code === code)?.word.text ?? operationName(code);
    return unique([first, ...listed])
      .map(wordOf)
      .join(" ");
  });
}

/** The paths of the Locations to edit. One that the file lacks is left out if the edit of /admin covers it. */
function locationsToEdit(model: Model, directive: string): string[] {
  const index = new LocationIndex(model);
  const rulesAt = (path: string): AccessRules | undefined => index.forPrefix(path, "GET");
  // Where /admin asks for no particular user, the Limits alone decide who may manage printers.
  const editsAdmin = !AUTH_DIRECTIVES.includes(directive) || (rulesAt(ADMIN_PATH)?.names.length ?? 0) > 0;
  const filePaths = ADMINISTRATIVE_TASKS.flatMap((task) => TASKS[task].files?.location ?? []);
  if (!editsAdmin) return filePaths;
  return [ADMIN_PATH, ...filePaths.filter((path) => rulesAt(path) !== rulesAt(ADMIN_PATH))];
}

/** The blocks to edit for a directive. With a `policy`, only the Limits of that one. */
export function administrationScopes(model: Model, directive: string, scope: Scope): Scope[] {
  refuseBlockWithTask(scope);
  const policy = model.policies.get(asciiLower(scope.policy ?? "")) ?? defaultPolicyOf(model);
  const limits = limitsToEdit(policy).map((limit) => ({ policy: scope.policy, limit }));
  if (scope.policy !== undefined) return limits;
  return [...limits, ...locationsToEdit(model, directive).map((location) => ({ location }))];
}
