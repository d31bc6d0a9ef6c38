// A later step of a search may make an earlier one needless. To be sure of that, all the other steps have to be made
// again on the file. For most steps, the one request that the step was for shows far more cheaply that it is needed.
//
// For example, a step removes `Allow all` from <Location /admin/log>, because a stranger could GET a log. If no later
// step edits that Location, the stranger could still do so without the step, which is therefore needed.

import { decide } from "../../access/decide/checks/decide.js";
import type { RequestAction } from "../../access/decide/request/request.js";
import type { Server } from "../../access/decide/server/server.js";
import { haveSameDecisions } from "../../access/diff/requests/same-decisions.js";
import { LOCAL_CLIENTS } from "../../access/matrix/classes/client-classes.js";
import { allowsSomebody, routesOfActions } from "../../access/matrix/tasks/task-permission.js";
import { scopeOfBlock } from "../../edit/scope.js";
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

function createsBlock({ before, after }: TakenStep): boolean {
  return after.server.model.sections.length > before.server.model.sections.length;
}

/** True if a step edits a Location that covers the path of an obstacle's request, or the Limit that it met. */
function editsCoveringBlock({ candidate }: TakenStep, { parsedRequest, verdict }: Obstacle): boolean {
  const { path, form = path } = parsedRequest.action;
  const limit = verdict.checks.find(({ stage }) => stage === "policy")?.rules;
  const limitScope = limit && scopeOfBlock(limit.section);
  return candidate.edits.some((edit) => {
    if (edit.location !== undefined) return path.startsWith(edit.location) || form.startsWith(edit.location);
    return limitScope !== undefined && edit.policy === limitScope.policy && edit.limit === limitScope.limit;
  });
}

/** True if a step asks for a password that somebody can give. Such a step keeps no client out. */
function onlyAsksForPassword({ obstacle, candidate, after }: TakenStep, action: RequestAction): boolean {
  if (obstacle.goal.outcome !== "password" || candidate.edits.some(endsSatisfyAny)) return false;
  // This machine passes every address check, so only the password decides for it.
  return allowsSomebody(routesOfActions(after.server, [action], LOCAL_CLIENTS));
}

/** True if a later step changes what the request of `step` meets, in a way that could do the work of `step`. */
function mayMakeNeedless(later: TakenStep, step: TakenStep): boolean {
  const { goal, parsedRequest } = step.obstacle;
  const { action } = parsedRequest;
  const affectsWithStep = !haveSameDecisions([later.before.server, later.after.server], action);
  // Without a block that the step created, its request would meet another one.
  const affectsWithoutStep = createsBlock(step) && editsCoveringBlock(later, step.obstacle);
  if (!affectsWithStep && !affectsWithoutStep) return false;
  return goal.outcome !== "cannot" || !onlyAsksForPassword(later, action);
}

/** Key for a server's answer to an obstacle's request, with the reason if it is a refusal. */
function answerKey(server: Server, { parsedRequest }: Obstacle): string {
  if (!hasListener(server, parsedRequest)) return "no listener";
  const { decision, checks, queueRefusal } = decide(server, parsedRequest);
  const refusal = decision === "allow" ? [] : [checks.at(-1)?.stage, checks.at(-1)?.reason, queueRefusal];
  return [decision, ...refusal].join();
}

/** True if the answer to the obstacle's request is enough to show that a goal is not met. */
function requestProvesGoalUnmet({ obstacle, before }: TakenStep): boolean {
  // An obstacle whose goal is not in `goals` is access that an edit gave by accident. Whether that is unwanted depends
  // on all the routes to its task.
  const isUnwantedGain = !before.goals.includes(obstacle.goal);
  // Why a CUPS client gives up also depends on the requests that it has sent before.
  return !isUnwantedGain && obstacle.giveUpReason === undefined;
}

/** True if the step's obstacle would remain without the step, in spite of the later ones. */
export function isSurelyNeeded(step: TakenStep, laterSteps: readonly TakenStep[]): boolean {
  // Advice such as "connect with TLS" replaces the request itself.
  if (!requestProvesGoalUnmet(step) || laterSteps.some(({ candidate }) => candidate.changedRequest)) return false;
  const { obstacle, before } = step;
  let state: SearchState | undefined = before;
  for (const later of laterSteps) {
    if (state && mayMakeNeedless(later, step)) state = applyCandidate(state, later.candidate);
  }
  return state !== undefined && answerKey(state.server, obstacle) === answerKey(before.server, obstacle);
}
