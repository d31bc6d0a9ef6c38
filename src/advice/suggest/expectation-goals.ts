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
import { completesJob, TASKS, type TaskRequest } from "../../config/catalog/operations/tasks.js";
import type { Draft } from "../../edit/draft.js";
import { truncate } from "../../util/escape.js";
import { clientsOfGoal, EVERYBODY, type Goal, taskOfGoal } from "./goal.js";
import { joinLikeLimits } from "./like-limits.js";
import { type Diagnosis, type Suggestion, suggest } from "./suggest.js";

/** One clause of `expect`, as a goal. */
interface ExpectedGoal extends Goal {
  /** Such as "print.from". */
  key: string;
}

function goalsOf({ task, from = [], onlyFrom, password, users, keyOf }: TaskExpectation): ExpectedGoal[] {
  const goals: ExpectedGoal[] = [];
  const add = (clause: Clause, goal: Omit<Goal, "subject">): void =>
    void goals.push({ ...goal, subject: { task, target: {} }, key: `${keyOf(clause)}.${clause}` });
  if (onlyFrom) add("onlyFrom", { outcome: "cannot", hosts: EVERYBODY, except: onlyFrom.map(readNetwork) });
  if (users ?? password) add(users ? "users" : "password", { outcome: "password", hosts: EVERYBODY, users });
  if (from.length > 0) add("from", { outcome: "can", hosts: from.map(readNetwork), users });
  return goals;
}

/** Whether whoever does `task` with CUPS's own client sends a request that does `other`. */
function implies(task: TaskName, other: TaskName): boolean {
  // lp adds a document only to its own job.
  const doesOther = ({ operation = 0 }: TaskRequest): boolean =>
    operationsDoing(other).includes(operation) && !completesJob(operation);
  return task === other || TASKS[task].requests.some(doesOther);
}

/** Names a network that one expectation lets in and another keeps out. */
export function contradictionIn(server: Server, expect: Expectations): string | undefined {
  for (const { task, from = [], keyOf } of expectationsIn(expect)) {
    for (const { task: other, onlyFrom, keyOf: otherKeyOf } of expectationsIn(expect)) {
      if (!onlyFrom || !implies(task, other)) continue;
      const except = onlyFrom.map(readNetwork);
      const isLeftOut = (text: string): boolean => {
        const hosts = [readNetwork(text)];
        const isBetween = clientsOfGoal(server, { hosts, except });
        return classesSplitBy([server], [...hosts, ...except]).some(({ client }) => isBetween(client));
      };
      const network = from.find(isLeftOut);
      const cause = task === other ? "" : ` Whoever can ${TASKS[task].phrase} can ${TASKS[other].phrase}.`;
      if (network)
        return `expect contradicts itself: ${keyOf("from")}.from has ${truncate(network)}, which ${otherKeyOf("onlyFrom")}.onlyFrom leaves out.${cause}`;
    }
  }
  return undefined;
}

/** The cure for as much of `expect` as can be met, and why the rest cannot. */
export interface PartialSuggestion {
  cure: Suggestion | undefined;
  givenUp: ({ key: string; task: TaskName | undefined } & Pick<Diagnosis, "remaining" | "isTooLong">)[];
}

/** What holds already stays a goal, so that meeting one expectation breaks no other. */
export function suggestForExpectations(server: Server, expect: Expectations): PartialSuggestion {
  const accepts = ({ model }: Draft): boolean => !newlyUnmetValue(server.model, model, expect);
  const givenUp: PartialSuggestion["givenUp"] = [];
  for (let goals = expectationsIn(expect).flatMap(goalsOf); ; ) {
    const { obstacles, cure, remaining, isTooLong } = suggest(server, goals, { mayTakeAway: true, accepts });
    const unmet = goals.filter((goal) => obstacles.some((obstacle) => obstacle.goal === goal));
    const opening = unmet.findLast(({ outcome }) => outcome === "can");
    const blamed = unmet.find((goal) => goal === remaining?.obstacle.goal) ?? opening ?? unmet.at(-1);
    if (cure) return { cure: { ...cure, draft: joinLikeLimits(server.model, cure.draft) }, givenUp };
    if (!blamed) return { cure, givenUp };
    givenUp.push({ key: blamed.key, task: taskOfGoal(blamed), remaining, isTooLong });
    // Nobody is let in to a task that could not be guarded.
    goals = goals.filter(
      (goal) =>
        goal !== blamed && !(goal.outcome === "can" && unmet.includes(goal) && taskOfGoal(goal) === taskOfGoal(blamed)),
    );
  }
}
