// The candidate for a "can" goal. cupsd checks a request in stages: the listener, the Host header, then the address and
// the user in the Location and again in the Limit, and last the queue. A candidate only gets the request past the stage
// that refused it. If a later stage refuses it too, the search finds that as its next obstacle.

import type { BlockCheck } from "../../access/decide/checks/verdict.js";
import type { Server } from "../../access/decide/server/server.js";
import { codeOf } from "../../config/catalog/operations/operations.js";
import type { AccessRules } from "../../config/model/model.js";
import { addressCandidate } from "./allow-address.js";
import { hostHeaderCandidate, listenerCandidate, requestAdvice } from "./allow-connection.js";
import { queueCandidate } from "./allow-queue.js";
import { userCandidate } from "./allow-user.js";
import { SET_DEFAULT_AUTH_BASIC } from "./ask-for-password.js";
import { decidingBlocks, editInBlock, limitToEdit } from "./block-to-edit.js";
import { type Candidate, NO_CHANGE } from "./candidate.js";
import type { Obstacle } from "./goal.js";
import { acceptsNoPassword, hasListener, lastCheckOf } from "./obstacle.js";

/** lp cannot switch to TLS or give a password once it has sent the document, so Create-Job has to ask for the same. */
function askAtCreateJob(
  server: Server,
  { parsedRequest }: Obstacle,
  { reason }: BlockCheck,
  rules: AccessRules,
): Candidate {
  const block = limitToEdit(server, { ...parsedRequest.action, operation: codeOf("Create-Job") });
  if (reason === "encryption") return { edits: [editInBlock(block, "set", "Encryption", "Required")] };
  return { edits: [editInBlock(block, "set", "AuthType", rules.authType)] };
}

export function allowCandidate(server: Server, obstacle: Obstacle): Candidate {
  const { parsedRequest, verdict } = obstacle;
  if (!hasListener(server, parsedRequest)) return listenerCandidate(server, parsedRequest);
  if (verdict.specialCase === "bad-host") return hostHeaderCandidate(parsedRequest);
  if (verdict.specialCase === "no-web-interface")
    return { edits: [{ action: "set", name: "WebInterface", value: "Yes" }] };
  if (verdict.queueRefusal) return queueCandidate(server, parsedRequest, verdict.queueRefusal);

  const check = lastCheckOf(obstacle);
  // No block refused the request. cupsd refuses it under any configuration.
  if (!check || check.decision === "allow") return NO_CHANGE;
  const [block] = decidingBlocks(server, obstacle);
  const { rules, reason } = check;
  if (!rules || (!check.admitted && reason !== "not-named")) return addressCandidate(server, block, obstacle);
  if (obstacle.giveUpReason === "document-sent" && (reason === "encryption" || reason === "no-credentials"))
    return askAtCreateJob(server, obstacle, check, rules);
  if (reason === "encryption" || verdict.specialCase === "upgrade")
    return requestAdvice("Connect with TLS (ipps: or https:), which needs no change to the file.", { tls: true });
  if (acceptsNoPassword(server, obstacle, parsedRequest.identity)) return { edits: [SET_DEFAULT_AUTH_BASIC] };
  return userCandidate(server, block, obstacle, check, rules);
}
