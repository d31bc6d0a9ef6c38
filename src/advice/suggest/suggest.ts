// Turns goals, such as "10.0.0.0/8 can print", into edits of cupsd.conf. The search is greedy, and never backtracks:
//
// 1. Find an obstacle: a request whose answer contradicts a goal (find-obstacle.ts).
// 2. List the candidates that may remove it, the best first (allow-access.ts, deny-access.ts, ask-for-password.ts).
// 3. Apply each to a copy of the file (trial.ts). Keep the first that gets past the obstacle and does no harm: it
//    breaks no "can" goal that was met, and takes no task from other clients (unwanted-losses.ts).
// 4. Repeat until all goals are met. If the edits gave somebody more than was asked for, that is the next obstacle
//    (unwanted-gains.ts).
// 5. Drop the steps that later ones made needless (needed-steps.ts).
//
// For example, take the goal above and the default cupsd.conf. The first obstacle is that cupsd listens only on
// localhost, which `Port 631` removes. The second is that <Location /> refuses the client, which `Allow 10.0.0.0/8`
// removes. Then printing works and nobody has gained too much, so those two edits are the suggestion.

import type { Server } from "../../access/decide/server/server.js";
import { type ClientClass, THIS_MACHINE_CLASS } from "../../access/matrix/classes/client-classes.js";
import { clientClassesSplitBy } from "../../access/matrix/expect/unmet.js";
import { TASK_NAMES, type TaskName } from "../../config/catalog/operations/supported-operations.js";
import type { Edit } from "../../edit/checked-edit.js";
import type { Draft } from "../../edit/draft.js";
import { createInterner, memoize, type NonEmpty, uniqueBy } from "../../util/collections.js";
import { allowCandidate } from "./allow-access.js";
import { passwordCandidates } from "./ask-for-password.js";
import { type Candidate, endsSatisfyAny } from "./candidate.js";
import { denyCandidates } from "./deny-access.js";
import { remedyFor } from "./edit-text.js";
import { findObstacle } from "./find-obstacle.js";
import type { Goal, Obstacle } from "./goal.js";
import { isSurelyNeeded } from "./needed-steps.js";
import { hasListener, lastCheckOf, obstacleKey } from "./obstacle.js";
import { applyCandidate, type SearchState, type SearchStep } from "./search-state.js";
import type { Remedy } from "./step.js";
import { Trial } from "./trial.js";
import { findUnwantedGain } from "./unwanted-gains.js";
import { hasUnwantedLoss } from "./unwanted-losses.js";

export interface Suggestion {
  /** The steps for the user to take, in order. */
  remedies: Remedy[];
  /** The file with the edits made. */
  draft: Draft;
}

/** An obstacle that no candidate removed. `server` has the edits that were made up to that point. */
export interface BlockedSearch {
  server: Server;
  obstacle: Obstacle;
}

/** The result of a search. If there are obstacles, exactly one of the optional fields is set. */
export interface SuggestResult {
  /** One for each goal that the unedited file does not meet. */
  obstacles: Obstacle[];
  /** Set if the search met all goals. */
  suggestion?: Suggestion;
  /** Set if the search met an obstacle that it could not remove. */
  blockedBy?: BlockedSearch;
  /** Set if the search gave up, because it would take more than MAX_STEPS steps. */
  exceedsStepLimit?: boolean;
}

export interface SuggestOptions {
  /** As a last resort, clients may lose tasks that no goal names. This does not extend to printing on this machine. */
  allowsLosses?: boolean;
  /** A further condition that the file has to meet after each step. */
  accepts?: (draft: Draft) => boolean;
}

/** The search is bounded, since each step parses the whole file again. */
const MAX_STEPS = 40;

export const STEP_LIMIT_MESSAGE = `No fix was looked for, since it would take more than ${MAX_STEPS} steps.`;

/** A lower bound for the search: each block takes a step, and so does each client that a block refuses by address. */
function minimumSteps(obstacles: readonly Obstacle[]): number {
  const idOf = createInterner<unknown>();
  const stepKey = (obstacle: Obstacle): string => {
    const check = lastCheckOf(obstacle);
    const refusedClient = check?.admitted === false ? String(obstacle.parsedRequest.client.address?.bits) : "";
    return `${idOf(check?.rules)} ${refusedClient}`;
  };
  return uniqueBy(obstacles, stepKey).length;
}

function addsRequiredName({ action, name }: Edit): boolean {
  return action === "add" && name === "Require";
}

class SuggestionSearch {
  private readonly start: SearchState;
  private splitClasses: readonly ClientClass[] | undefined;

  constructor(
    server: Server,
    goals: readonly Goal[],
    private readonly options: SuggestOptions,
  ) {
    const trial = memoize(server, Trial.of);
    this.start = { steps: [], trial, server: trial.server, goals };
  }

  run(): SuggestResult {
    const obstacles = this.start.goals.flatMap((goal) => this.obstacleTo(goal, this.start) ?? []);
    if (obstacles.length === 0) return { obstacles };
    if (minimumSteps(obstacles) > MAX_STEPS) return { obstacles, exceedsStepLimit: true };

    let state = this.start;
    let obstacle = obstacles[0];
    while (obstacle) {
      if (state.steps.length >= MAX_STEPS) return { obstacles, exceedsStepLimit: true };
      const next = this.removeObstacle(obstacle, state);
      if (!next) return { obstacles, blockedBy: { server: state.server, obstacle } };
      state = next;
      obstacle = this.nextObstacle(state);
    }

    // Only a step that restricts access can make another needless.
    const restricts = state.goals.some(({ outcome }) => outcome !== "can");
    if (restricts) state = this.withoutNeedlessSteps(state);
    return { obstacles, suggestion: this.toSuggestion(state) };
  }

  /**
   * All network clients, split by the file's lists and the goals' hosts. This is costly, so it is done on first use.
   */
  private get classes(): readonly ClientClass[] {
    if (!this.splitClasses) {
      const goalHosts = this.start.goals.flatMap(({ hosts, except = [] }) => [...hosts, ...except]);
      this.splitClasses = clientClassesSplitBy([this.start.server], goalHosts);
    }
    return this.splitClasses;
  }

  private obstacleTo(goal: Goal, { server }: SearchState): Obstacle | undefined {
    // A goal with a request of its own needs no classes.
    return findObstacle(server, goal, goal.request ? [] : this.classes);
  }

  private nextObstacle(state: SearchState): Obstacle | undefined {
    for (const goal of state.goals) {
      const obstacle = this.obstacleTo(goal, state);
      if (obstacle) return obstacle;
    }
    const unwantedGain = this.unwantedGainIn(state.trial);
    if (!unwantedGain) return undefined;
    // A name that is added to Require gives access only to a user whom a goal asked for. If the last edits are of that
    // kind, a gain only counts if there was one before them.
    const { edits } = state.trial;
    const earlierEdits = edits.slice(0, edits.findLastIndex((edit) => !addsRequiredName(edit)) + 1);
    if (earlierEdits.length === edits.length) return unwantedGain;
    const earlierTrial = this.start.trial.withEdits(earlierEdits) as Trial;
    return this.unwantedGainIn(earlierTrial) ? unwantedGain : undefined;
  }

  private unwantedGainIn(trial: Trial): Obstacle | undefined {
    if (trial === this.start.trial) return undefined;
    return findUnwantedGain([this.start.server, trial.server], this.start.goals, this.classes);
  }

  private candidatesFor(obstacle: Obstacle, server: Server, metGoals: readonly Goal[]): Candidate[] {
    switch (obstacle.goal.outcome) {
      case "can":
        return [allowCandidate(server, obstacle)];
      case "cannot":
        return denyCandidates(server, obstacle, this.classes, metGoals);
      case "password":
        return passwordCandidates(server, obstacle, this.options.allowsLosses === true);
    }
  }

  private apply(state: SearchState, candidate: Candidate, goal: Goal): SearchState | undefined {
    const next = applyCandidate(state, candidate, goal);
    if (!next || this.options.accepts?.(next.trial.draft) === false) return undefined;
    return next;
  }

  /** Takes one step. Returns undefined if no candidate will do. */
  private removeObstacle(obstacle: Obstacle, state: SearchState): SearchState | undefined {
    const { outcome, users } = obstacle.goal;
    const metGoals = state.goals.filter((goal) => goal.outcome === "can" && !this.obstacleTo(goal, state));
    const losesAny = (next: SearchState, classes: readonly ClientClass[], tasks: readonly TaskName[]): boolean =>
      hasUnwantedLoss([this.start.server, next.trial.server], state.goals, classes, tasks);

    let lastResort: SearchState | undefined;
    let toRepair: SearchState | undefined;
    for (const candidate of this.candidatesFor(obstacle, state.server, metGoals)) {
      const next = this.apply(state, candidate, obstacle.goal);
      if (!next || !madeProgress(obstacle, state, next)) continue;
      if (metGoals.some((goal) => this.obstacleTo(goal, next))) {
        // `Satisfy all` also shuts out wanted clients that passed by their address or their password alone. No other
        // edit can take its place, so it may break a "can" goal, which the next steps then meet again.
        if (candidate.edits.some(endsSatisfyAny)) toRepair ??= next;
        continue;
      }
      if (outcome === "can") return next;
      // Printing on this machine has to keep working, unless the goal itself says who may.
      if (!users && losesAny(next, [THIS_MACHINE_CLASS], ["print"])) continue;
      if (outcome === "password") return next;
      if (!losesAny(next, [...this.classes, THIS_MACHINE_CLASS], TASK_NAMES)) return next;
      lastResort = next;
    }
    return this.options.allowsLosses ? (lastResort ?? toRepair) : undefined;
  }

  /** A step that keeps clients out may make an earlier one needless, so the steps are replayed without each in turn. */
  private withoutNeedlessSteps(solution: SearchState): SearchState {
    let best = solution;
    for (const { candidate } of solution.steps.slice(0, -1)) {
      // A step that the user takes outside the file, such as a command, is always kept.
      if (candidate.advice) continue;
      const position = best.steps.findIndex((step) => step.candidate === candidate);
      const [step, ...laterSteps] = best.steps.slice(position) as NonEmpty<SearchStep>;
      const obstacleBefore = (goal: Goal): Obstacle | undefined => this.obstacleTo(goal, step.before);
      if (isSurelyNeeded(step, laterSteps, obstacleBefore)) continue;
      const shorter = this.replay(step.before, laterSteps);
      if (shorter && !this.nextObstacle(shorter)) best = shorter;
    }
    return best;
  }

  private replay(from: SearchState, steps: readonly SearchStep[]): SearchState | undefined {
    let state: SearchState | undefined = from;
    for (const { candidate, goal } of steps) state &&= this.apply(state, candidate, goal);
    return state;
  }

  /** The steps are worded against the original file, since those are the lines that the user sees. */
  private toSuggestion({ steps, trial }: SearchState): Suggestion {
    const original = this.start.trial;
    const remedies = steps.flatMap(({ candidate, appliedEdits }) => {
      const { advice } = candidate;
      const edits = appliedEdits.map((edit) => remedyFor(original.draft, original.server, edit, advice !== undefined));
      return advice ? [advice, ...edits] : edits;
    });
    return { remedies, draft: trial.draft };
  }
}

/** True if the obstacle is gone, or if its clients now meet a different one. */
function madeProgress(obstacle: Obstacle, before: SearchState, after: SearchState): boolean {
  // A step replaces the goals only when it advises another request, such as one with TLS.
  const changedRequest = after.goals !== before.goals;
  if (!hasListener(before.server, obstacle.parsedRequest))
    return changedRequest || hasListener(after.server, obstacle.parsedRequest);
  if (after.trial === before.trial) return changedRequest || after.server.queues !== before.server.queues;
  const next = findObstacle(after.server, obstacle.goal, [obstacle.clients]);
  return !next || obstacleKey(next) !== obstacleKey(obstacle);
}

/** Searches for edits that meet all the goals, and give nobody a task that the goals do not ask for. */
export function suggest(server: Server, goals: readonly Goal[], options: SuggestOptions = {}): SuggestResult {
  return new SuggestionSearch(server, goals, options).run();
}
