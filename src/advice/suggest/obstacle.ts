// Facts about an obstacle, for choosing its edits and for describing it.

import type { Check, Verdict } from "../../access/decide/checks/verdict.js";
import type { Identity, Probe } from "../../access/decide/request/request.js";
import { listenerFor } from "../../access/decide/server/listeners.js";
import type { Server } from "../../access/decide/server/server.js";
import type { Obstacle } from "./goal.js";

/** The check, of a Location or a Limit, that the request got to last. */
export function lastCheckOf({ verdict }: Obstacle): Check | undefined {
  return verdict.checks.at(-1);
}

/** True if some listener accepts the connection. */
export function hasListener(server: Server, probe: Omit<Probe, "action">): boolean {
  return listenerFor(server, probe.client, probe.tls, probe) !== undefined;
}

export function lacksCredentials(verdict: Verdict): boolean {
  const reason = verdict.checks.at(-1)?.reason;
  return reason === "no-credentials" || reason === "other-credentials";
}

/** True if the user had a password, but the block asks for one under DefaultAuthType None, which accepts none. */
export function acceptsNoPassword(
  server: Server,
  refusal: Pick<Obstacle, "verdict" | "stuck">,
  { user, auth }: Identity,
): boolean {
  const hadPassword = refusal.stuck === "no-scheme" || (user !== undefined && auth !== "none");
  return server.defaultAuthType === "None" && lacksCredentials(refusal.verdict) && hadPassword;
}

/** Key for a request and the reason for its answer. If the key changes after an edit, the edit made progress. */
export function obstacleKey(obstacle: Obstacle): string {
  const { probe, verdict, failingUser } = obstacle;
  const check = lastCheckOf(obstacle);
  const request = [probe.action, probe.tls, probe.identity, failingUser];
  const answer = [verdict.decision, verdict.queueRefusal];
  const cause = [check?.stage, check?.reason, check?.hostRule?.pattern.word.text];
  return JSON.stringify([request, answer, cause]);
}
