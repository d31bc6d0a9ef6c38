import type { Action } from "../../access/decide/request/request.js";
import type { Server } from "../../access/decide/server/server.js";
import type { ExpectedUsers } from "../../access/matrix/expect/expected-users.js";
import { GUARDS, operationsDoing, type TaskName } from "../../config/catalog/operations/guards.js";
import { codeOf } from "../../config/catalog/operations/operations.js";
import { operationsSetFor, TASKS } from "../../config/catalog/operations/tasks.js";
import { firstNetworkListener } from "../../config/model/settings/binding.js";
import { quoteName } from "../../config/values/require.js";
import type { Edit } from "../../edit/checked-edit.js";
import { unique } from "../../util/collections.js";
import { asciiLower } from "../../util/words.js";
import { type BlockToEdit, editIn, limitToEdit, limitToGuard, locationToEdit } from "./block.js";

const ADMINISTRATORS = "user @SYSTEM";
export const OWNERS = "user @OWNER @SYSTEM";

export const BASIC_BY_DEFAULT: Edit = { action: "set", name: "DefaultAuthType", value: "Basic" };

export function usualRequireFor(task: TaskName | undefined): string {
  if (!task || TASKS[task].everyday) return "valid-user";
  return TASKS[task].othersJob ? OWNERS : ADMINISTRATORS;
}

/** Has a block require some users, unless it names its own. */
function requireEdits(block: BlockToEdit, users: string): Edit[] {
  const { rules } = block;
  const namesUsers = rules !== undefined && rules.level !== "anonymous" && rules.names.length > 0;
  return [
    ...(namesUsers ? [] : [editIn(block, "set", "Require", users)]),
    ...(rules?.satisfy === "any" ? [editIn(block, "set", "Satisfy", "all")] : []),
  ];
}

/** Has a block ask for a password, which must not then cross the network in the clear. */
export function passwordEdits(server: Server, block: BlockToEdit, users: string | undefined): Edit[] {
  const { rules, scope } = block;
  const lacksDefault = server.defaultAuthType === "None";
  // A Policy cannot name its own type: the Location, or else the default, decides which credentials count.
  const needsDefault = lacksDefault && (scope.policy !== undefined || rules?.authType === "Default");
  const lacksType = !rules || rules.authType === "None";
  const needsTls = !server.wantsTlsForPasswords && firstNetworkListener(server.model) !== undefined;
  return [
    ...(needsDefault ? [BASIC_BY_DEFAULT] : []),
    ...(lacksType ? [editIn(block, "set", "AuthType", lacksDefault && !needsDefault ? "Basic" : "Default")] : []),
    ...(users === undefined ? [] : requireEdits(block, users)),
    ...(needsTls ? [{ action: "set", name: "DefaultEncryption", value: "Required" } as const] : []),
  ];
}

/** Has a block let only some users through, with their password. Of those whom it names, these stay. */
export function onlyUsersEdits(server: Server, block: BlockToEdit, users: ExpectedUsers): Edit[] {
  const { rules } = block;
  const names = rules && rules.level !== "anonymous" ? rules.names : [];
  const words = names.map(({ name }) => (rules?.level === "group" && !name.startsWith("@") ? `@${name}` : name));
  const kept = words.filter((word) => users.names(word));
  const isSame = kept.length === words.length && kept.some((word) => asciiLower(word) !== "@owner");
  const wanted = kept.some((word) => asciiLower(word) !== "@owner") ? kept : [...kept, ...users.words];
  const require = editIn(block, "set", "Require", `user ${unique(wanted).map(quoteName).join(" ")}`);
  const strict = rules?.satisfy === "any" ? [editIn(block, "set", "Satisfy", "all")] : [];
  return [...passwordEdits(server, block, undefined), ...(isSame ? [] : [require]), ...strict];
}

/** lp cannot give a password that is first asked for with the document, so Create-Job has to ask for it too. */
export function passwordForJobEdits(server: Server, action: Action): Edit[] {
  if (!operationsDoing("change-job").includes(action.operation ?? 0)) return [];
  const block = limitToEdit(server, { ...action, operation: codeOf("Create-Job") }, operationsSetFor("print"));
  return passwordEdits(server, block, undefined);
}

/** Gives the block of a request the terms that it has in CUPS's own file. */
export function guardEdits(server: Server, action: Action): Edit[] {
  const stock = GUARDS.get(action.operation ?? 0)?.stock;
  if (!stock) return passwordEdits(server, locationToEdit(server, { ...action, form: undefined }), ADMINISTRATORS);
  const block = limitToGuard(server, action);
  if (stock === "named-owner") return requireEdits(block, OWNERS);
  return passwordEdits(server, block, stock === "proved-owner" ? OWNERS : ADMINISTRATORS);
}
