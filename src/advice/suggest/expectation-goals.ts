// Turns the `expect` setting into goals, and finds one suggestion that meets as many of them as possible.

import type { Server } from "../../access/decide/server/server.js";
import {
  type Clause,
  type Expectations,
  parseExpectedNetwork,
  type TaskExpectation,
  taskExpectationsOf,
} from "../../access/matrix/expect/expectations.js";
import { clientClassesSplitBy } from "../../access/matrix/expect/unmet.js";
import { createNewlyUnmetFinder } from "../../access/matrix/expect/unmet-values.js";
import { ANY_OPERATION } from "../../config/catalog/operations/operations.js";
import { operationsDoing, type TaskName } from "../../config/catalog/operations/supported-operations.js";
import { completesJob, TASKS, type TaskRequest } from "../../config/catalog/operations/tasks.js";
import type { Draft } from "../../edit/draft.js";
import { truncate } from "../../util/escape.js";
import { ALL_HOSTS, createClientTest, type Goal, taskOfGoal } from "./goal.js";
import { mergeDuplicateLimits } from "./merge-limits.js";
import { type BlockedSearch, type Suggestion, type SuggestResult, suggest } from "./suggest.js";

/** One clause of `expect`, as a goal. */
interface ExpectationGoal extends Goal {
  /** The clause's path in `expect`, such as "print.from". */
  key: string;
}

/** A clause for which the search found no edits, and the reason. */
interface SkippedClause {
  key: string;
  task: TaskName | undefined;
  blockedBy: BlockedSearch | undefined;
  exceedsStepLimit: boolean | undefined;
}

export interface ExpectationResult {
  /** Meets all clauses that were not skipped. Undefined if those need no edits. */
  suggestion: Suggestion | undefined;
  skippedClauses: SkippedClause[];
}

/** The goals that restrict a task come before the one that opens it. */
function goalsOfExpectation(expectation: TaskExpectation): ExpectationGoal[] {
  const { task, from = [], onlyFrom, password, users } = expectation;
  const goals: ExpectationGoal[] = [];
  const add = (clause: Clause, goal: Omit<Goal, "subject">): void => {
    goals.push({ ...goal, subject: { task, target: {} }, key: `${expectation.keyOf(clause)}.${clause}` });
  };
  if (onlyFrom) add("onlyFrom", { outcome: "cannot", hosts: ALL_HOSTS, except: onlyFrom.map(parseExpectedNetwork) });
  if (users || password) add(users ? "users" : "password", { outcome: "password", hosts: ALL_HOSTS, users });
  if (from.length > 0) add("from", { outcome: "can", hosts: from.map(parseExpectedNetwork), users });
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
  const hosts = [parseExpectedNetwork(network)];
  const except = allowed.map(parseExpectedNetwork);
  const isOutside = createClientTest(server, { hosts, except });
  return clientClassesSplitBy([server], [...hosts, ...except]).some(({ client }) => isOutside(client));
}

/** Describes the first network that one expectation's `from` lets in and another's `onlyFrom` keeps out. */
export function describeContradiction(server: Server, expect: Expectations): string | undefined {
  const expectations = taskExpectationsOf(expect);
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
function chooseGoalToSkip(unmet: readonly ExpectationGoal[], result: SuggestResult): ExpectationGoal | undefined {
  const stuckOn = unmet.find((goal) => goal === result.blockedBy?.obstacle.goal);
  return stuckOn ?? unmet.findLast(({ outcome }) => outcome === "can") ?? unmet.at(-1);
}

/**
 * Searches with all clauses as goals, and after each failure searches again with one clause fewer. The clauses that
 * already hold are goals too, so that meeting one expectation breaks no other.
 */
export function suggestForExpectations(server: Server, expect: Expectations): ExpectationResult {
  const findNewlyUnmetValue = createNewlyUnmetFinder(server.model, expect);
  const keepsExpectedValues = ({ model }: Draft): boolean => !findNewlyUnmetValue(model);
  const skipped: SkippedClause[] = [];
  let goals = taskExpectationsOf(expect).flatMap(goalsOfExpectation);
  while (true) {
    const result = suggest(server, goals, { allowsLosses: true, accepts: keepsExpectedValues });
    if (result.suggestion) {
      const draft = mergeDuplicateLimits(server.model, result.suggestion.draft);
      return { suggestion: { ...result.suggestion, draft }, skippedClauses: skipped };
    }

    const unmet = goals.filter((goal) => result.obstacles.some((obstacle) => obstacle.goal === goal));
    const toSkip = chooseGoalToSkip(unmet, result);
    if (!toSkip) return { suggestion: undefined, skippedClauses: skipped };
    const task = taskOfGoal(toSkip);
    skipped.push({ key: toSkip.key, task, blockedBy: result.blockedBy, exceedsStepLimit: result.exceedsStepLimit });
    // A task that could not be restricted must not be opened to more clients either.
    const openingSameTask = unmet.filter((goal) => goal.outcome === "can" && taskOfGoal(goal) === task);
    goals = goals.filter((goal) => goal !== toSkip && !openingSameTask.includes(goal));
  }
}
