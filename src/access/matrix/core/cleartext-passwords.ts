// Finds the requests for which cupsd asks for a Basic password on a plain connection.

import type { AccessRules } from "../../../config/model/model.js";
import type { RequestAction } from "../../decide/request/request.js";
import { authTypeOf, requiresUserName, type Server } from "../../decide/server/server.js";
import type { ClientClass } from "../classes/client-classes.js";
import { ANONYMOUS } from "../classes/identity-classes.js";
import { blocksInUse, requestsMeetingBlock } from "./block-requests.js";
import { type Cell, type OutcomeSelector, selectCells } from "./cells.js";

const selectChallengedWithoutTls: OutcomeSelector = (row) => {
  const result = row.resultFor(ANONYMOUS, false);
  return result.decision === "authenticate" ? { identityClass: ANONYMOUS, needsTls: false, result } : undefined;
};

export function asksForCleartextPassword(server: Server, action: RequestAction, clients: ClientClass): boolean {
  if (server.requiresTlsForPasswords) return false;
  return selectCells(server, action, selectChallengedWithoutTls, [clients]).length > 0;
}

function asksForBasic(server: Server, rules: AccessRules): boolean {
  const authType = authTypeOf(server, rules);
  // A Location that requires a user and has no AuthType challenges with DefaultAuthType.
  const usesDefault = authType === "None" && rules.section.place !== "policy-limit";
  const challenge = usesDefault ? server.defaultAuthType : authType;
  return challenge === "Basic" && requiresUserName(rules, authType);
}

/** The cells in which a network client's password crosses the network unencrypted. */
export function* cleartextPasswordCells(server: Server): Iterable<Cell> {
  if (server.requiresTlsForPasswords) return;
  for (const rules of blocksInUse(server)) {
    if (!asksForBasic(server, rules)) continue;
    for (const action of requestsMeetingBlock(server, rules))
      yield* selectCells(server, action, selectChallengedWithoutTls);
  }
}
