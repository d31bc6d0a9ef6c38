// The requests in which cupsd asks for a password over a plain connection.

import type { AccessRules } from "../../../config/model/model.js";
import type { Action } from "../../decide/request/request.js";
import { asksForUser, authTypeOf, type Server } from "../../decide/server/server.js";
import type { ClientClass } from "../classes/client-classes.js";
import { ANONYMOUS } from "../classes/identity-classes.js";
import { blocksInUse, requestsTo } from "./block-requests.js";
import { type Cell, cellsOf, type Find } from "./cells.js";

/** Whoever is asked for a Basic password on a plain connection. */
const ASKED_IN_CLEAR: Find = (row) => {
  const answer = row.answerTo(ANONYMOUS, false);
  return answer.decision === "authenticate" ? { who: ANONYMOUS, needsTls: false, answer } : undefined;
};

export function isAskedInClear(server: Server, action: Action, clients: ClientClass): boolean {
  return !server.wantsTlsForPasswords && cellsOf(server, action, ASKED_IN_CLEAR, [clients]).length > 0;
}

/** The requests in which the password of a network client crosses the network unencrypted. */
export function* clearPasswords(server: Server): Iterable<Cell> {
  const asksForBasic = (rules: AccessRules): boolean => {
    const type = authTypeOf(server, rules);
    const asked = type === "None" && rules.section.place !== "policy-limit" ? server.defaultAuthType : type;
    return asked === "Basic" && asksForUser(rules, type);
  };
  const asking = server.wantsTlsForPasswords ? [] : blocksInUse(server).filter(asksForBasic);
  for (const rules of asking)
    for (const action of requestsTo(server, rules)) yield* cellsOf(server, action, ASKED_IN_CLEAR);
}
