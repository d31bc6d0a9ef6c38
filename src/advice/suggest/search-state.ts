// The state of the search for a suggestion, and how one candidate changes it.

import { type Server, withFacts } from "../../access/decide/server/server.js";
import type { Queue, Queues } from "../../config/model/queues.js";
import type { Edit } from "../../edit/checked-edit.js";
import { outerSections } from "../../edit/scope.js";
import { asciiLower } from "../../util/words.js";
import type { Candidate } from "./candidate.js";
import type { Goal } from "./goal.js";
import type { Trial } from "./trial.js";

export interface SearchStep {
  /** The goal that the step was taken for. */
  goal: Goal;
  candidate: Candidate;
  /** The edits that were really made: without those that changed nothing, and with any that created a block. */
  appliedEdits: readonly Edit[];
  /** The state that the step was taken in. */
  before: SearchState;
  serverAfter: Server;
}

/** The situation once the user has taken all the steps so far. */
export interface SearchState {
  steps: readonly SearchStep[];
  /** The file with the edits of the steps. */
  trial: Trial;
  /** The server of `trial`, with its queues as the advised commands leave them. */
  server: Server;
  /** The goals, with their requests changed as advised. */
  goals: readonly Goal[];
}

/**
 * Unlike `set` and `add`, `unset` creates no Location or Policy. If one is needed, setting its Order creates it first.
 */
function withBlockCreated({ draft, server }: Trial, edits: readonly Edit[]): readonly Edit[] {
  const [first] = edits;
  if (first?.action !== "unset" || outerSections(draft, first).length > 0) return edits;
  const { location, policy, limit } = first;
  const rules = location === undefined ? undefined : server.locations.forRequest(location, "GET");
  const create: Edit = { action: "set", name: "Order", value: rules?.order ?? "deny,allow", location, policy, limit };
  return [create, ...edits];
}

function withChangedRequest(goals: readonly Goal[], change: Candidate["changedRequest"]): readonly Goal[] {
  if (!change) return goals;
  return goals.map((goal) => (goal.request ? { ...goal, request: { ...goal.request, ...change } } : goal));
}

function withChangedQueue(queues: Queues | undefined, queue: Queue | undefined): Queues | undefined {
  if (!queues || !queue) return queues;
  const byName = new Map(queues).set(asciiLower(queue.name), queue);
  return Object.assign(byName, { unreadTags: queues.unreadTags, nestedTags: queues.nestedTags });
}

/**
 * Returns undefined if the editor refuses one of the candidate's edits. The trial, the goals and the queues stay the
 * same objects unless the candidate changes them, so a caller can compare them by identity.
 */
export function applyCandidate(state: SearchState, candidate: Candidate, goal: Goal): SearchState | undefined {
  const trial = state.trial.withEdits(withBlockCreated(state.trial, candidate.edits));
  if (!trial) return undefined;
  const goals = withChangedRequest(state.goals, candidate.changedRequest);
  const queues = withChangedQueue(state.server.queues, candidate.changedQueue);
  const server = queues === trial.server.queues ? trial.server : withFacts(trial.server, { queues });
  const appliedEdits = trial.edits.slice(state.trial.edits.length);
  const step: SearchStep = { goal, candidate, appliedEdits, before: state, serverAfter: server };
  return { steps: [...state.steps, step], trial, server, goals };
}
