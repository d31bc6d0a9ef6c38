// From goals to edits: find an obstacle, try the edits that may remove it on a copy, and go on until none is left.

import { assuming, type Server } from "../../access/decide/server/server.js";
import { type ClientClass, THIS_MACHINE_CLASS } from "../../access/matrix/classes/client-classes.js";
import { ExpectedUsers } from "../../access/matrix/expect/expected-users.js";
import { classesSplitBy } from "../../access/matrix/expect/unmet.js";
import { TASK_NAMES, type TaskName } from "../../config/catalog/operations/guards.js";
import type { Queue, Queues } from "../../config/model/queues.js";
import type { HostMeaning } from "../../config/values/host-pattern.js";
import type { Edit } from "../../edit/checked-edit.js";
import type { Draft } from "../../edit/draft.js";
import { outerSections } from "../../edit/scope.js";
import { createInterner, memoize, uniqueBy } from "../../util/collections.js";
import { asciiLower } from "../../util/words.js";
import { letIn } from "./allow-access.js";
import { onlyUsersEdits, passwordEdits, passwordForJobEdits, usualRequireFor } from "./ask-for-password.js";
import { lastBlocksOf } from "./block.js";
import type { Candidate } from "./candidate.js";
import { keepOutEdits } from "./deny-access.js";
import { remedyFor } from "./edit-text.js";
import { type Goal, type Obstacle, taskOfGoal } from "./goal.js";
import { findObstacle, isHeard, lastCheckOf } from "./obstacle.js";
import type { Remedy } from "./step.js";
import { Trial } from "./trial.js";
import { hasUnaskedLoss, unaskedGain } from "./unwanted-gains.js";

export interface Suggestion {
  remedies: Remedy[];
  /** The file with the edits made. */
  draft: Draft;
}

/** What is in the way of each goal today; and the cure, or else what could not be removed. */
export interface Diagnosis {
  obstacles: Obstacle[];
  cure?: Suggestion;
  remaining?: { server: Server; obstacle: Obstacle };
  /** The search was given up, since a cure would take more than `MOST_STEPS` steps. */
  isTooLong?: boolean;
}

export interface SuggestOptions {
  /** Where nothing else reaches the goals, clients may lose tasks that no goal names. Never local printing. */
  mayTakeAway?: boolean;
  /** Whether the file may be left like this. */
  accepts?: (draft: Draft) => boolean;
}

/** Each step reads the whole file again. */
const MOST_STEPS = 40;

export const TOO_MANY_STEPS = `No fix was looked for, since it would take more than ${MOST_STEPS} steps.`;

/** The search so far. */
interface State {
  copy: Trial;
  goals: readonly Goal[];
  /** That of `copy`, with the queues as the advised commands of CUPS leave them. */
  server: Server;
  /** Each with the edits that it took. */
  steps: readonly { candidate: Candidate; made: readonly Edit[] }[];
}

function keyOf(obstacle: Obstacle | undefined): string {
  const { stage, reason, hostRule: hostTerm } = (obstacle && lastCheckOf(obstacle)) ?? {};
  const { probe, verdict } = obstacle ?? {};
  const gist = [probe?.action, probe?.tls, probe?.identity, obstacle?.member, verdict?.decision, verdict?.queueRefusal];
  return JSON.stringify([gist, stage, reason, hostTerm?.pattern.word.text]);
}

class SuggestionSearch {
  private readonly start: State;
  private readonly hosts: readonly HostMeaning[];
  private split: readonly ClientClass[] | undefined;

  constructor(
    server: Server,
    goals: readonly Goal[],
    private readonly options: SuggestOptions,
  ) {
    const copy = memoize(server, Trial.of);
    const named = goals.flatMap(({ hosts, except = [] }) => [...hosts, ...except]);
    this.start = { copy, goals, server: copy.server, steps: [] };
    this.hosts = named;
  }

  private get classes(): readonly ClientClass[] {
    this.split ??= classesSplitBy([this.start.server], this.hosts);
    return this.split;
  }

  diagnose(): Diagnosis {
    const obstacles = this.start.goals.flatMap((goal) => this.obstacleTo(goal, this.start) ?? []);
    if (obstacles.length === 0) return { obstacles };
    if (this.leastSteps(obstacles) > MOST_STEPS) return { obstacles, isTooLong: true };
    let state = this.start;
    for (let obstacle = obstacles[0]; obstacle; obstacle = this.firstObstacle(state)) {
      if (state.steps.length >= MOST_STEPS) return { obstacles, isTooLong: true };
      const next = this.stepPast(obstacle, state);
      if (!next) return { obstacles, remaining: { server: state.server, obstacle } };
      state = next;
    }
    const shortest = state.goals.some(({ outcome }) => outcome !== "can") ? this.withFewestSteps(state) : state;
    return { obstacles, cure: this.cureOf(shortest) };
  }

  /** Each block takes a step, and so does each client that has to be let into one. */
  private leastSteps(obstacles: readonly Obstacle[]): number {
    const idOf = createInterner<unknown>();
    const stepOf = (obstacle: Obstacle): string => {
      const { rules, admitted } = lastCheckOf(obstacle) ?? {};
      return `${idOf(rules)} ${admitted === false && obstacle.probe.client.address?.bits}`;
    };
    return uniqueBy(obstacles, stepOf).length;
  }

  private obstacleTo(goal: Goal, { server }: State, classes?: readonly ClientClass[]): Obstacle | undefined {
    return findObstacle(server, goal, classes ?? (goal.request ? [] : this.classes));
  }

  private firstObstacle(state: State): Obstacle | undefined {
    for (const goal of state.goals) {
      const obstacle = this.obstacleTo(goal, state);
      if (obstacle) return obstacle;
    }
    const gainIn = (one: Trial): Obstacle | undefined =>
      unaskedGain(one.server, this.start.goals, one.gainsOf(this.classes));
    const gain = gainIn(state.copy);
    // A name that is added to Require gives only that user something, and was asked for.
    const { edits } = state.copy;
    const last = edits.findLastIndex(({ action, name }) => action !== "add" || name !== "Require");
    if (!gain || last === edits.length - 1) return gain;
    return gainIn(this.start.copy.with(edits.slice(0, last + 1)) as Trial) && gain;
  }

  private candidatesFor(obstacle: Obstacle, { server }: State): Candidate[] {
    const { goal } = obstacle;
    if (goal.outcome === "can") return [letIn(server, obstacle)];
    if (goal.outcome === "cannot") return keepOutEdits(server, obstacle, this.classes).map((edits) => ({ edits }));
    const users = goal.users && new ExpectedUsers(server, goal.users);
    const require = goal.require ?? usualRequireFor(taskOfGoal(goal));
    const candidates = lastBlocksOf(server, obstacle).map((block) => ({
      edits: users ? onlyUsersEdits(server, block, users) : passwordEdits(server, block, require),
    }));
    const earlier = this.options.mayTakeAway ? passwordForJobEdits(server, obstacle.probe.action) : [];
    const withEarlier = earlier.length > 0 ? candidates.map(({ edits }) => ({ edits: [...earlier, ...edits] })) : [];
    return [...candidates, ...withEarlier];
  }

  private after(state: State, candidate: Candidate): State | undefined {
    const { request, queue, edits } = candidate;
    const copy = state.copy.with(withBlocksCreated(state.copy, edits));
    if (!copy || this.options.accepts?.(copy.draft) === false) return undefined;
    const goals = request
      ? state.goals.map((goal) => (goal.request ? { ...goal, request: { ...goal.request, ...request } } : goal))
      : state.goals;
    const known = state.server.queues;
    const queues = queue && known ? withChangedQueue(known, queue) : known;
    const server = queues === copy.server.queues ? copy.server : assuming(copy.server, { queues });
    const made = copy.edits.slice(state.copy.edits.length);
    return { copy, goals, server, steps: [...state.steps, { candidate, made }] };
  }

  private stepPast(obstacle: Obstacle, state: State): State | undefined {
    const met = state.goals.filter((goal) => goal.outcome === "can" && !this.obstacleTo(goal, state));
    const loses = ({ copy }: State, classes: readonly ClientClass[], tasks: readonly TaskName[]): boolean =>
      hasUnaskedLoss([this.start.server, copy.server], state.goals, classes, tasks);
    let lastResort: State | undefined;
    for (const candidate of this.candidatesFor(obstacle, state)) {
      const next = this.after(state, candidate);
      if (!next || !this.isPast(obstacle, state, next)) continue;
      if (met.some((goal) => this.obstacleTo(goal, next))) continue;
      if (obstacle.goal.outcome === "can") return next;
      if (!obstacle.goal.users && loses(next, [THIS_MACHINE_CLASS], ["print"])) continue;
      if (obstacle.goal.outcome === "password" || !loses(next, [...this.classes, THIS_MACHINE_CLASS], TASK_NAMES))
        return next;
      lastResort = next;
    }
    return this.options.mayTakeAway ? lastResort : undefined;
  }

  private isPast(obstacle: Obstacle, before: State, after: State): boolean {
    if (!isHeard(before.server, obstacle)) return after.goals !== before.goals || isHeard(after.server, obstacle);
    if (after.copy === before.copy) return after.goals !== before.goals || after.server.queues !== before.server.queues;
    return keyOf(this.obstacleTo(obstacle.goal, after, [obstacle.clients])) !== keyOf(obstacle);
  }

  /** A later step that keeps clients out may make an earlier one needless. */
  private withFewestSteps(found: State): State {
    let best = found;
    for (const { candidate: needless } of found.steps.slice(0, -1).filter(({ candidate }) => !candidate.advice)) {
      let state: State | undefined = this.start;
      for (const { candidate } of best.steps) if (candidate !== needless) state = state && this.after(state, candidate);
      if (state && !this.firstObstacle(state)) best = state;
    }
    return best;
  }

  private cureOf({ steps, copy: { draft } }: State): Suggestion {
    const { draft: original, server } = this.start.copy;
    const remedies = steps.flatMap(({ candidate: { advice }, made }) => [
      ...(advice ? [advice] : []),
      ...made.map((edit) => remedyFor(original, server, edit, advice !== undefined)),
    ]);
    return { remedies, draft };
  }
}

function withChangedQueue(queues: Queues, queue: Queue): Queues {
  const { unseen, swallowed } = queues;
  return Object.assign(new Map(queues).set(asciiLower(queue.name), queue), { unseen, swallowed });
}

/** `unset` creates no Location or Policy, so a copy is made for it first. */
function withBlocksCreated({ draft, server }: Trial, edits: readonly Edit[]): readonly Edit[] {
  const [first] = edits;
  if (first?.action !== "unset" || outerSections(draft, first).length > 0) return edits;
  const { location, policy, limit } = first;
  const rules = location === undefined ? undefined : server.locations.forRequest(location, "GET");
  return [{ action: "set", name: "Order", value: rules?.order ?? "deny,allow", location, policy, limit }, ...edits];
}

/** The edits reach all of the goals, and give nobody a task that the goals do not ask for. */
export function suggest(server: Server, goals: readonly Goal[], options: SuggestOptions = {}): Diagnosis {
  return new SuggestionSearch(server, goals, options).diagnose();
}
