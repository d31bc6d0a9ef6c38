// Facts about an obstacle, for choosing its edits and for describing it.

import type { BlockCheck, Verdict } from "../../access/decide/checks/verdict.js";
import type { Identity, ParsedRequest } from "../../access/decide/request/request.js";
import { listenerFor } from "../../access/decide/server/listeners.js";
import type { Server } from "../../access/decide/server/server.js";
import type { Obstacle } from "./goal.js";

/** The check, of a Location or a Limit, that the request got to last. */
export function lastCheckOf({ verdict }: Obstacle): BlockCheck | undefined {
  return verdict.checks.at(-1);
}

/** True if some listener accepts the connection. */
export function hasListener(server: Server, parsedRequest: Omit<ParsedRequest, "action">): boolean {
  return listenerFor(server, parsedRequest.client, parsedRequest.tls, parsedRequest) !== undefined;
}

export function lacksCredentials(verdict: Verdict): boolean {
  const reason = verdict.checks.at(-1)?.reason;
  return reason === "no-credentials" || reason === "other-credentials";
}

/** True if the user had a password, but the block asks for one under DefaultAuthType None, which accepts none. */
export function acceptsNoPassword(
  server: Server,
  refusal: Pick<Obstacle, "verdict" | "giveUpReason">,
  { user, auth }: Identity,
): boolean {
  const hadPassword = refusal.giveUpReason === "no-scheme" || (user !== undefined && auth !== "none");
  return server.defaultAuthType === "None" && lacksCredentials(refusal.verdict) && hadPassword;
}

/** Key for a request and the reason for its answer. If the key changes after an edit, the edit made progress. */
export function obstacleKey(obstacle: Obstacle): string {
  const { parsedRequest, verdict, failingUser } = obstacle;
  const check = lastCheckOf(obstacle);
  const request = [parsedRequest.action, parsedRequest.tls, parsedRequest.identity, failingUser];
  const answer = [verdict.decision, verdict.queueRefusal];
  const cause = [check?.stage, check?.reason, check?.hostRule?.pattern.word.text];
  return JSON.stringify([request, answer, cause]);
}
