// A later step of a search may make an earlier one needless. To be sure of that, all the other steps have to be made
// again on the file. This file rules it out cheaply for most steps, by looking at the one request that a step was for.
//
// For example, a step removes `Allow all` from <Location /admin/log>, because a stranger could GET a log. If no later
// step edits that Location, the stranger could still do so without the step, which is therefore needed.

import { decide } from "../../access/decide/checks/decide.js";
import type { Server } from "../../access/decide/server/server.js";
import { haveSameDecisions } from "../../access/diff/requests/same-decisions.js";
import { type Candidate, endsSatisfyAny } from "./candidate.js";
import type { Obstacle } from "./goal.js";
import { hasListener } from "./obstacle.js";
import { applyCandidate, type SearchState } from "./search-state.js";

/** A step as the search took it. */
export interface TakenStep {
  obstacle: Obstacle;
  candidate: Candidate;
  before: SearchState;
  after: SearchState;
}

/** True if a later step changes something that the answer to an obstacle's request depends on. */
function mayRemove(later: TakenStep, { goal, parsedRequest }: Obstacle): boolean {
  // Asking for a password does not keep a client out, since somebody there may have one.
  const onlyAsksForPassword = later.obstacle.goal.outcome === "password" && !later.candidate.edits.some(endsSatisfyAny);
  if (goal.outcome === "cannot" && onlyAsksForPassword) return false;
  return !haveSameDecisions([later.before.server, later.after.server], parsedRequest.action);
}

/** Key for a server's answer to an obstacle's request, with the reason if it is a refusal. */
function answerKey(server: Server, { parsedRequest }: Obstacle): string {
  if (!hasListener(server, parsedRequest)) return "no listener";
  const { decision, checks, queueRefusal } = decide(server, parsedRequest);
  const refusal = decision === "allow" ? [] : [checks.at(-1)?.stage, checks.at(-1)?.reason, queueRefusal];
  return [decision, ...refusal].join();
}

/** True if the step's obstacle would remain without the step, in spite of the later ones. */
export function isSurelyNeeded({ obstacle, before }: TakenStep, laterSteps: readonly TakenStep[]): boolean {
  // Advice such as "connect with TLS" replaces the request itself.
  if (laterSteps.some(({ candidate }) => candidate.changedRequest)) return false;
  let state: SearchState | undefined = before;
  for (const later of laterSteps) {
    if (state && mayRemove(later, obstacle)) state = applyCandidate(state, later.candidate);
  }
  return state !== undefined && answerKey(state.server, obstacle) === answerKey(before.server, obstacle);
}
