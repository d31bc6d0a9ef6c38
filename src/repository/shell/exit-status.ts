import type { Condition } from "../target/conditions.js";
import { conditionCode, negate } from "../target/conditions.js";
import { containsPlaceholder } from "../target/placeholders.js";

/** The status of a command whose outcome is not known. The command succeeds where `condition` holds. */
interface UndecidedStatus {
  condition: Condition;
  /**
   * Set for a command that is not a test, such as apt-get. A command after it and && is taken to run unconditionally.
   */
  isExpectedToSucceed?: boolean;
}

/** The outcome of a command: true for success, false for failure, or undecided. */
export type ExitStatus = boolean | UndecidedStatus;

export function undecidedStatus(code: string, isExpectedToSucceed = false): UndecidedStatus {
  return { condition: { code, holds: true }, isExpectedToSucceed };
}

export function negateStatus(status: ExitStatus): ExitStatus {
  return typeof status === "boolean" ? !status : { condition: negate(status.condition) };
}

function codeOf({ condition }: UndecidedStatus): string {
  return conditionCode(condition);
}

/** The status of `first && second`, where `first` is undecided. */
export function bothSucceed(first: UndecidedStatus, second: ExitStatus): ExitStatus {
  if (second === true) return first;
  if (second === false) return false;
  // The second is expected to succeed, so `test && command || other` is an if with an else.
  if (second.isExpectedToSucceed && !first.isExpectedToSucceed) return first;
  return undecidedStatus(
    `${codeOf(first)} && ${codeOf(second)}`,
    first.isExpectedToSucceed && second.isExpectedToSucceed,
  );
}

/** The status of `first || second`, where `first` is undecided. */
export function eitherSucceeds(first: UndecidedStatus, second: ExitStatus): ExitStatus {
  if (second === true) return true;
  if (second === false) return first;
  return undecidedStatus(
    `${codeOf(first)} || ${codeOf(second)}`,
    first.isExpectedToSucceed || second.isExpectedToSucceed,
  );
}

/** The result of the `test` command for these words. Undefined unless they compare values that are wholly known. */
export function evaluateTest(words: readonly string[]): boolean | undefined {
  if (words.some(containsPlaceholder)) return undefined;
  const [first = "", second = "", third = ""] = words;
  if (first === "!") {
    const inner = evaluateTest(words.slice(1));
    return inner === undefined ? undefined : !inner;
  }
  if (words.length === 1) return first !== "";
  if (words.length === 2 && first === "-n") return second !== "";
  if (words.length === 2 && first === "-z") return second === "";
  if (words.length !== 3 || /[*?[]/.test(third)) return undefined;
  if (second === "=" || second === "==") return first === third;
  if (second === "!=") return first !== third;
  const areNumbers = /^\d+$/.test(first) && /^\d+$/.test(third);
  if (areNumbers && second === "-eq") return Number(first) === Number(third);
  if (areNumbers && second === "-ne") return Number(first) !== Number(third);
  return undefined;
}

/** One run of a command. A command whose words depend on undecided conditions runs once for each branch. */
export interface CommandOutcome {
  /** The conditions of this run's branch. */
  conditions: readonly Condition[];
  status: ExitStatus;
}

/** The one status of a command from all its runs. `testCode` names the command where the status stays unknown. */
export function combineOutcomes(outcomes: readonly CommandOutcome[], testCode: () => string): ExitStatus {
  const statuses = outcomes.map(({ status }) => status);
  const [first = true] = statuses;
  if (statuses.every((status) => status === first)) return first;
  // A test that succeeds in one branch of a condition and fails in the other is that condition.
  const condition = outcomes.find(({ status }) => status === true)?.conditions[0];
  if (condition && statuses.length === 2 && statuses.includes(false)) return { condition };
  const isExpectedToSucceed = statuses.every((status) =>
    typeof status === "boolean" ? status : status.isExpectedToSucceed,
  );
  return undecidedStatus(testCode(), isExpectedToSucceed);
}
