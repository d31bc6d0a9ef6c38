// Finds the requests for which cupsd asks for a Basic password on a plain connection.

import type { AccessRules } from "../../../config/model/model.js";
import type { Action } from "../../decide/request/request.js";
import { asksForUser, authTypeOf, type Server } from "../../decide/server/server.js";
import type { ClientClass } from "../classes/client-classes.js";
import { ANONYMOUS } from "../classes/identity-classes.js";
import { blocksInUse, requestsTo } from "./block-requests.js";
import { type Cell, cellsOf, type Find } from "./cells.js";

const selectChallengedWithoutTls: Find = (row) => {
  const result = row.answerTo(ANONYMOUS, false);
  return result.decision === "authenticate" ? { who: ANONYMOUS, needsTls: false, answer: result } : undefined;
};

export function isAskedInClear(server: Server, action: Action, clients: ClientClass): boolean {
  if (server.wantsTlsForPasswords) return false;
  return cellsOf(server, action, selectChallengedWithoutTls, [clients]).length > 0;
}

function asksForBasic(server: Server, rules: AccessRules): boolean {
  const authType = authTypeOf(server, rules);
  // A Location that requires a user and has no AuthType challenges with DefaultAuthType.
  const usesDefault = authType === "None" && rules.section.place !== "policy-limit";
  const challenge = usesDefault ? server.defaultAuthType : authType;
  return challenge === "Basic" && asksForUser(rules, authType);
}

/** The cells in which a network client's password crosses the network unencrypted. */
export function* clearPasswords(server: Server): Iterable<Cell> {
  if (server.wantsTlsForPasswords) return;
  for (const rules of blocksInUse(server)) {
    if (!asksForBasic(server, rules)) continue;
    for (const action of requestsTo(server, rules)) yield* cellsOf(server, action, selectChallengedWithoutTls);
  }
}
