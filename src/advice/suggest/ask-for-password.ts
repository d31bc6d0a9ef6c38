// The edits that make a block ask for a password, or restrict it to some users.

import type { RequestAction } from "../../access/decide/request/request.js";
import type { Server } from "../../access/decide/server/server.js";
import { ExpectedUsers } from "../../access/matrix/expect/expected-users.js";
import { ANY_OPERATION, codeOf } from "../../config/catalog/operations/operations.js";
import {
  operationsDoing,
  SUPPORTED_OPERATIONS,
  type TaskName,
} from "../../config/catalog/operations/supported-operations.js";
import { operationsToEditFor, TASKS } from "../../config/catalog/operations/tasks.js";
import type { AccessRules } from "../../config/model/model.js";
import { firstNetworkListener } from "../../config/model/settings/binding.js";
import { quoteName } from "../../config/values/require.js";
import type { Edit } from "../../edit/checked-edit.js";
import { unique } from "../../util/collections.js";
import { asciiLower } from "../../util/words.js";
import {
  type BlockToEdit,
  decidingBlocks,
  editInBlock,
  limitToEdit,
  limitToGuard,
  locationToEdit,
  satisfyAllEdits,
} from "./block-to-edit.js";
import type { Candidate } from "./candidate.js";
import { type Obstacle, taskOfGoal } from "./goal.js";

const REQUIRE_ADMINISTRATOR = "user @SYSTEM";
export const REQUIRE_OWNER = "user @OWNER @SYSTEM";

export const SET_DEFAULT_AUTH_BASIC: Edit = { action: "set", name: "DefaultAuthType", value: "Basic" };

/** The Require value that an administrator would normally write for a task. */
function usualRequireFor(task: TaskName | undefined): string {
  if (!task || TASKS[task].isForUsers) return "valid-user";
  return TASKS[task].actsOnOthersJob ? REQUIRE_OWNER : REQUIRE_ADMINISTRATOR;
}

/** The names that a block requires, as words of `Require user`. `Require group staff` gives "@staff". */
function requiredUsers(rules: AccessRules | undefined): string[] {
  if (!rules || rules.level === "anonymous") return [];
  return rules.names.map(({ name }) => (rules.level === "group" && !name.startsWith("@") ? `@${name}` : name));
}

/** Writes a Require line, unless the block already names its users. */
function requireEdits(block: BlockToEdit, require: string): Edit[] {
  const namesUsers = requiredUsers(block.rules).length > 0;
  const edits = namesUsers ? [] : [editInBlock(block, "set", "Require", require)];
  return [...edits, ...satisfyAllEdits(block)];
}

/**
 * Makes a block ask for a password, and makes sure that the password does not cross the network unencrypted. `require`
 * is the Require value for a block that names no users. If it is undefined, Require is left alone.
 */
export function passwordEdits(server: Server, block: BlockToEdit, require: string | undefined): Edit[] {
  const { rules, scope } = block;
  const edits: Edit[] = [];
  const hasDefaultType = server.defaultAuthType !== "None";
  // A Policy cannot choose its own type: the Location, or else the default, decides which credentials cupsd accepts.
  const reliesOnDefault = scope.policy !== undefined || rules?.authType === "Default";
  if (reliesOnDefault && !hasDefaultType) edits.push(SET_DEFAULT_AUTH_BASIC);
  if (!rules || rules.authType === "None")
    edits.push(editInBlock(block, "set", "AuthType", hasDefaultType || reliesOnDefault ? "Default" : "Basic"));
  if (require !== undefined) edits.push(...requireEdits(block, require));
  if (!server.requiresTlsForPasswords && firstNetworkListener(server.model) !== undefined)
    edits.push({ action: "set", name: "DefaultEncryption", value: "Required" });
  return edits;
}

/**
 * Restricts a block to the expected users, with their password. If the block already names some of them, it keeps just
 * those, so that nobody gains access. Otherwise it gets them all.
 */
function onlyUsersEdits(server: Server, block: BlockToEdit, expected: ExpectedUsers): Edit[] {
  const current = requiredUsers(block.rules);
  const kept = current.filter((word) => expected.coversRequireWord(word));
  const keepsSomebody = kept.some((word) => asciiLower(word) !== "@owner");
  const isUnchanged = keepsSomebody && kept.length === current.length;
  const edits = passwordEdits(server, block, undefined);
  if (!isUnchanged) {
    const users = unique(keepsSomebody ? kept : [...kept, ...expected.words]);
    edits.push(editInBlock(block, "set", "Require", `user ${users.map(quoteName).join(" ")}`));
  }
  return [...edits, ...satisfyAllEdits(block)];
}

/**
 * For an operation that changes a job, makes Create-Job ask for a password too. Send-Document is such an operation,
 * and lp cannot give a password that is first asked for when it sends the document.
 */
function createJobPasswordEdits(server: Server, action: RequestAction): Edit[] {
  const { operation = ANY_OPERATION } = action;
  if (!operationsDoing("change-job").includes(operation)) return [];
  const block = limitToEdit(server, { ...action, operation: codeOf("Create-Job") }, operationsToEditFor("print"));
  return passwordEdits(server, block, undefined);
}

/**
 * The candidates for a "password" goal, the best first. With `mayAffectPrinting`, printing may come to need one too.
 */
export function passwordCandidates(server: Server, obstacle: Obstacle, mayAffectPrinting: boolean): Candidate[] {
  const { goal, parsedRequest } = obstacle;
  const users = goal.users && ExpectedUsers.of(server, goal.users);
  const require = goal.require ?? usualRequireFor(taskOfGoal(goal));
  const candidates = decidingBlocks(server, obstacle).map((block) => ({
    edits: users ? onlyUsersEdits(server, block, users) : passwordEdits(server, block, require),
  }));
  const createJobEdits = mayAffectPrinting ? createJobPasswordEdits(server, parsedRequest.action) : [];
  if (createJobEdits.length === 0) return candidates;
  const withCreateJob = candidates.map(({ edits }) => ({ edits: [...createJobEdits, ...edits] }));
  return [...candidates, ...withCreateJob];
}

/** Makes the Location of a request ask for the password of the users whom `example` requires, or of an administrator. */
export function guardLikeEdits(server: Server, action: RequestAction, example: AccessRules): Edit[] {
  const users = requiredUsers(example).map(quoteName);
  const require = users.length > 0 ? `user ${users.join(" ")}` : REQUIRE_ADMINISTRATOR;
  return passwordEdits(server, locationToEdit(server, action), require);
}

/** Protects a request as the default cupsd.conf does. A request that is no IPP operation is kept for administrators. */
export function defaultProtectionEdits(server: Server, action: RequestAction): Edit[] {
  const { operation = ANY_OPERATION } = action;
  const defaultUsers = SUPPORTED_OPERATIONS.get(operation)?.stockUsers;
  if (!defaultUsers)
    return passwordEdits(server, locationToEdit(server, { ...action, form: undefined }), REQUIRE_ADMINISTRATOR);
  const block = limitToGuard(server, action);
  if (defaultUsers === "named-owner") return requireEdits(block, REQUIRE_OWNER);
  return passwordEdits(server, block, defaultUsers === "proved-owner" ? REQUIRE_OWNER : REQUIRE_ADMINISTRATOR);
}
