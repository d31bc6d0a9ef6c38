// Turns the `expect` setting into goals, and finds one suggestion that meets as many of them as possible.

import type { Server } from "../../access/decide/server/server.js";
import {
  type Clause,
  type Expectations,
  expectationsIn,
  readNetwork,
  type TaskExpectation,
} from "../../access/matrix/expect/expectations.js";
import { classesSplitBy } from "../../access/matrix/expect/unmet.js";
import { newlyUnmetValue } from "../../access/matrix/expect/unmet-values.js";
import { operationsDoing, type TaskName } from "../../config/catalog/operations/guards.js";
import { ANY_OPERATION } from "../../config/catalog/operations/operations.js";
import { completesJob, TASKS, type TaskRequest } from "../../config/catalog/operations/tasks.js";
import type { Draft } from "../../edit/draft.js";
import { truncate } from "../../util/escape.js";
import { createClientTest, EVERYBODY, type Goal, taskOfGoal } from "./goal.js";
import { joinLikeLimits } from "./like-limits.js";
import { type BlockedSearch, type Diagnosis, type Suggestion, suggest } from "./suggest.js";

/** One clause of `expect`, as a goal. */
interface ExpectationGoal extends Goal {
  /** The clause's path in `expect`, such as "print.from". */
  key: string;
}

/** A clause for which the search found no edits, and the reason. */
interface SkippedClause {
  key: string;
  task: TaskName | undefined;
  remaining: BlockedSearch | undefined;
  isTooLong: boolean | undefined;
}

export interface PartialSuggestion {
  /** Meets all clauses that were not skipped. Undefined if those need no edits. */
  cure: Suggestion | undefined;
  givenUp: SkippedClause[];
}

/** The goals that restrict a task come before the one that opens it. */
function goalsOfExpectation(expectation: TaskExpectation): ExpectationGoal[] {
  const { task, from = [], onlyFrom, password, users } = expectation;
  const goals: ExpectationGoal[] = [];
  const add = (clause: Clause, goal: Omit<Goal, "subject">): void => {
    goals.push({ ...goal, subject: { task, target: {} }, key: `${expectation.keyOf(clause)}.${clause}` });
  };
  if (onlyFrom) add("onlyFrom", { outcome: "cannot", hosts: EVERYBODY, except: onlyFrom.map(readNetwork) });
  if (users || password) add(users ? "users" : "password", { outcome: "password", hosts: EVERYBODY, users });
  if (from.length > 0) add("from", { outcome: "can", hosts: from.map(readNetwork), users });
  return goals;
}

/** True if CUPS's own client for `task` sends a request that also does `other`. */
function impliesTask(task: TaskName, other: TaskName): boolean {
  // Send-Document can change another person's job, but lp only sends it for its own.
  const doesOther = ({ operation = ANY_OPERATION }: TaskRequest): boolean =>
    operationsDoing(other).includes(operation) && !completesJob(operation);
  return task === other || TASKS[task].requests.some(doesOther);
}

/** True if some client of `network` is in none of the `allowed` networks. */
function reachesOutside(server: Server, network: string, allowed: readonly string[]): boolean {
  const hosts = [readNetwork(network)];
  const except = allowed.map(readNetwork);
  const isOutside = createClientTest(server, { hosts, except });
  return classesSplitBy([server], [...hosts, ...except]).some(({ client }) => isOutside(client));
}

/** Describes the first network that one expectation's `from` lets in and another's `onlyFrom` keeps out. */
export function contradictionIn(server: Server, expect: Expectations): string | undefined {
  const expectations = expectationsIn(expect);
  for (const opening of expectations) {
    for (const closing of expectations) {
      const { onlyFrom } = closing;
      if (!onlyFrom || !impliesTask(opening.task, closing.task)) continue;
      const network = opening.from?.find((text) => reachesOutside(server, text, onlyFrom));
      if (!network) continue;
      const conflict = `${opening.keyOf("from")}.from has ${truncate(network)}, which ${closing.keyOf("onlyFrom")}.onlyFrom leaves out`;
      const implication = ` Whoever can ${TASKS[opening.task].phrase} can ${TASKS[closing.task].phrase}.`;
      return `expect contradicts itself: ${conflict}.${opening.task === closing.task ? "" : implication}`;
    }
  }
  return undefined;
}

/**
 * After a failed search, skips the goal that it got stuck on, or else the last one that opens a task, or else the last.
 */
function chooseGoalToSkip(unmet: readonly ExpectationGoal[], result: Diagnosis): ExpectationGoal | undefined {
  const stuckOn = unmet.find((goal) => goal === result.remaining?.obstacle.goal);
  return stuckOn ?? unmet.findLast(({ outcome }) => outcome === "can") ?? unmet.at(-1);
}

/**
 * Searches with all clauses as goals, and after each failure searches again with one clause fewer. The clauses that
 * already hold are goals too, so that meeting one expectation breaks no other.
 */
export function suggestForExpectations(server: Server, expect: Expectations): PartialSuggestion {
  const keepsExpectedValues = ({ model }: Draft): boolean => !newlyUnmetValue(server.model, model, expect);
  const skipped: SkippedClause[] = [];
  let goals = expectationsIn(expect).flatMap(goalsOfExpectation);
  while (true) {
    const result = suggest(server, goals, { mayTakeAway: true, accepts: keepsExpectedValues });
    if (result.cure) {
      const draft = joinLikeLimits(server.model, result.cure.draft);
      return { cure: { ...result.cure, draft }, givenUp: skipped };
    }

    const unmet = goals.filter((goal) => result.obstacles.some((obstacle) => obstacle.goal === goal));
    const toSkip = chooseGoalToSkip(unmet, result);
    if (!toSkip) return { cure: undefined, givenUp: skipped };
    const task = taskOfGoal(toSkip);
    skipped.push({ key: toSkip.key, task, remaining: result.remaining, isTooLong: result.isTooLong });
    // A task that could not be restricted must not be opened to more clients either.
    const openingSameTask = unmet.filter((goal) => goal.outcome === "can" && taskOfGoal(goal) === task);
    goals = goals.filter((goal) => goal !== toSkip && !openingSameTask.includes(goal));
  }
}
