// The candidate for a request that passes the address check of a block, and is refused because of its user.

import { nameIndex } from "../../access/decide/checks/name-check.js";
import { type BlockCheck, responsibleEntryOf } from "../../access/decide/checks/verdict.js";
import { authTypeOf, type Server } from "../../access/decide/server/server.js";
import { DEFAULT_SYSTEM_GROUPS } from "../../config/catalog/directives/files.js";
import { codeOf } from "../../config/catalog/operations/operations.js";
import type { AccessRules } from "../../config/model/model.js";
import { quoteName } from "../../config/values/require.js";
import type { Edit } from "../../edit/checked-edit.js";
import { truncate } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import { REQUIRE_OWNER } from "./ask-for-password.js";
import { type BlockToEdit, editInBlock, preserveAdminEdits } from "./block-to-edit.js";
import { type Candidate, NO_CHANGE } from "./candidate.js";
import { type Obstacle, taskOfGoal } from "./goal.js";
import { describeRequiredUsers, type Remedy, stepAt } from "./step.js";

/**
 * Besides Create-Job, which decides who may print, lp sends these operations. Each needs no stricter Require than this.
 */
const REQUIRE_FOR_PRINTING: ReadonlyMap<number | undefined, string> = new Map([
  [codeOf("Send-Document"), REQUIRE_OWNER],
  [codeOf("Get-Printer-Attributes"), "valid-user"],
]);

/** These groups have rights beyond CUPS, so another SystemGroup, such as lpadmin, is the better one to join. */
const POWERFUL_GROUPS = ["root", "sys"];

/** If the block requires @SYSTEM, the usual answer is to add the user to that group, and to leave the file alone. */
function joinSystemGroupAdvice(server: Server, rules: AccessRules, user: string): Remedy | undefined {
  const systemRule = nameIndex(server, rules).system;
  if (!systemRule) return undefined;
  const knownGroups = server.knownSystemGroups;
  const groups = knownGroups ?? DEFAULT_SYSTEM_GROUPS;
  const group = groups.find((name) => !POWERFUL_GROUPS.includes(name)) ?? groups[0] ?? "";
  const caveat = knownGroups ? "which is a SystemGroup" : "if that is the SystemGroup in cups-files.conf";
  const message = `Add ${truncate(user)} to the group ${truncate(group)}, ${caveat}.`;
  return { ...stepAt(server, systemRule.entry, message), command: ["usermod", "-aG", group, user] };
}

/** Advice to come as a user whom the block accepts. The search then goes on with any such user. */
function otherUserAdvice(server: Server, check: BlockCheck, rules: AccessRules): Candidate {
  const authType = authTypeOf(server, rules);
  const credentials = authType === "None" ? "" : `, with ${authType} credentials`;
  const message =
    check.unmatchedUser === undefined
      ? `Sign in as ${describeRequiredUsers(rules)}${credentials}, which needs no change.`
      : `Make ${truncate(check.unmatchedUser)} ${describeRequiredUsers(rules)}.`;
  return {
    edits: [],
    advice: stepAt(server, responsibleEntryOf(check), message),
    changedRequest: { identity: undefined },
  };
}

/** The Require value that adds a word of `Require user` to a block. `Require group` takes no @, except in @SYSTEM. */
function requireValueFor(word: string, { level }: AccessRules): string {
  if (level !== "group") return `user ${quoteName(word)}`;
  return `group ${quoteName(word.replace(/^@(?!SYSTEM$)/i, ""))}`;
}

export function userCandidate(
  server: Server,
  block: BlockToEdit,
  { goal, parsedRequest, failingUser }: Obstacle,
  check: BlockCheck,
  rules: AccessRules,
): Candidate {
  const requireEdits = (action: Edit["action"], value: string): Edit[] => [
    ...preserveAdminEdits(server, block),
    editInBlock(block, action, "Require", value),
  ];

  const limitRefusesPrinting = taskOfGoal(goal) === "print" && check.stage === "policy" && check.reason === "not-named";
  const looserRequire = limitRefusesPrinting ? REQUIRE_FOR_PRINTING.get(parsedRequest.action.operation) : undefined;
  if (looserRequire) return { edits: [editInBlock(block, "set", "Require", looserRequire)] };

  if (failingUser !== undefined) return { edits: requireEdits("add", requireValueFor(failingUser, rules)) };

  if (!goal.request) {
    // The goal names no user. A list of particular users or groups is the administrator's choice, and stays.
    const hasOnlyDefaultNames = rules.names.every(({ name }) => ["@system", "@owner"].includes(asciiLower(name)));
    return hasOnlyDefaultNames ? { edits: requireEdits("set", "valid-user") } : NO_CHANGE;
  }

  const user = check.unmatchedUser;
  if (user === undefined || rules.level === "group") return otherUserAdvice(server, check, rules);
  // The names differ if cupsd replaced the one that was sent, as it does with RemoteRoot.
  const advice = user === parsedRequest.identity.user ? joinSystemGroupAdvice(server, rules, user) : undefined;
  return { edits: requireEdits("add", `user ${quoteName(user)}`), advice };
}
