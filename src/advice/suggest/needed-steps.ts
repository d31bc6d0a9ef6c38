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
import { endsSatisfyAny } from "./candidate.js";
import type { Goal, Obstacle } from "./goal.js";
import { hasListener } from "./obstacle.js";
import { applyCandidate, type SearchState, type SearchStep } from "./search-state.js";

function createsBlock({ before, serverAfter }: SearchStep): boolean {
  return serverAfter.model.sections.length > before.server.model.sections.length;
}

/** True if a step edits a Location that covers the path of an obstacle's request, or the Limit that it met. */
function editsCoveringBlock({ candidate }: SearchStep, { parsedRequest, verdict }: Obstacle): boolean {
  const { path, form = path } = parsedRequest.action;
  const limit = verdict.checks.find(({ stage }) => stage === "policy")?.rules;
  const limitScope = limit && scopeOfBlock(limit.section);
  return candidate.edits.some((edit) => {
    if (edit.location !== undefined) return path.startsWith(edit.location) || form.startsWith(edit.location);
    return limitScope !== undefined && edit.policy === limitScope.policy && edit.limit === limitScope.limit;
  });
}

/** True if a step asks for a password that somebody can give. Such a step keeps no client out. */
function onlyAsksForPassword({ goal, candidate, serverAfter }: SearchStep, action: RequestAction): boolean {
  if (goal.outcome !== "password" || candidate.edits.some(endsSatisfyAny)) return false;
  // This machine passes every address check, so only the password decides for it.
  return allowsSomebody(routesOfActions(serverAfter, [action], LOCAL_CLIENTS));
}

/** True if a later step changes what an obstacle's request meets, in a way that could do the work of `step`. */
function mayRemove(obstacle: Obstacle, later: SearchStep, step: SearchStep): boolean {
  const { goal, parsedRequest } = obstacle;
  const { action } = parsedRequest;
  const mattersIfStepKept = !haveSameDecisions([later.before.server, later.serverAfter], action);
  // Without a block that the step created, its request would meet another one.
  const mattersIfStepDropped = createsBlock(step) && editsCoveringBlock(later, obstacle);
  if (!mattersIfStepKept && !mattersIfStepDropped) return false;
  return goal.outcome !== "cannot" || !onlyAsksForPassword(later, action);
}

/** Key for a server's answer to an obstacle's request, with the reason if it is a refusal. */
function answerKey(server: Server, { parsedRequest }: Obstacle): string {
  if (!hasListener(server, parsedRequest)) return "no listener";
  const { decision, checks, queueRefusal } = decide(server, parsedRequest);
  const refusal = decision === "allow" ? [] : [checks.at(-1)?.stage, checks.at(-1)?.reason, queueRefusal];
  return [decision, ...refusal].join();
}

/** The later steps that may remove an obstacle in place of `step`. Undefined if that cannot be told. */
function stepsThatMayRemove(
  obstacle: Obstacle | undefined,
  step: SearchStep,
  laterSteps: readonly SearchStep[],
): SearchStep[] | undefined {
  // Why a CUPS client gives up also depends on the requests that it has sent before.
  if (!obstacle || obstacle.giveUpReason !== undefined) return undefined;
  return laterSteps.filter((later) => mayRemove(obstacle, later, step));
}

/** True if an obstacle's request gets the same answer once some steps are taken. */
function remainsAfter(obstacle: Obstacle, before: SearchState, steps: readonly SearchStep[]): boolean {
  let state: SearchState | undefined = before;
  for (const { candidate, goal } of steps) state &&= applyCandidate(state, candidate, goal);
  return state !== undefined && answerKey(state.server, obstacle) === answerKey(before.server, obstacle);
}

/**
 * True if some goal would be unmet without the step. False only means that a replay has to decide. `obstacleBefore`
 * checks a goal in the state that the step was taken in.
 */
export function isSurelyNeeded(
  step: SearchStep,
  laterSteps: readonly SearchStep[],
  obstacleBefore: (goal: Goal) => Obstacle | undefined,
): boolean {
  const { goals } = step.before;
  // A goal that is not in `goals` takes back access that an edit gave by accident. Whether that access is unwanted
  // depends on all the routes to its task.
  if (!goals.includes(step.goal)) return false;
  // Advice such as "connect with TLS" replaces the request itself.
  if (laterSteps.some(({ candidate }) => candidate.changedRequest)) return false;

  const ownObstacle = obstacleBefore(step.goal);
  const substitutes = stepsThatMayRemove(ownObstacle, step, laterSteps);
  if (ownObstacle && substitutes && remainsAfter(ownObstacle, step.before, substitutes)) return true;

  // All goals are met in the end. So if no later step touches an obstacle to another goal, this step has removed it.
  const isMetOnlyByStep = (goal: Goal): boolean => {
    const others = stepsThatMayRemove(obstacleBefore(goal), step, laterSteps);
    return others !== undefined && others.length === 0;
  };
  const laterGoals = goals.slice(goals.indexOf(step.goal) + 1);
  return laterGoals.some(isMetOnlyByStep);
}
