// Where the outcome of a test cannot be known, both branches are followed. Each line of a deployed file records the
// conditions under which it exists.

/** One outcome of a test, such as `[ -n "$SHARE" ]` being true. Tests with the same `code` have the same outcome. */
export interface Condition {
  code: string;
  holds: boolean;
}

/** Conditions that all have to be met. With none, something always happens. */
export type Conditions = readonly Condition[];

export function negate({ code, holds }: Condition): Condition {
  return { code, holds: !holds };
}

export function includesCondition(conditions: Conditions, { code, holds }: Condition): boolean {
  return conditions.some((condition) => condition.code === code && condition.holds === holds);
}

export function excludeEachOther(some: Conditions, others: Conditions): boolean {
  return some.some((condition) => includesCondition(others, negate(condition)));
}

/** The conditions of `conditions` that `known` does not settle already. */
export function undecidedConditions(conditions: Conditions, known: Conditions): Conditions {
  return conditions.filter((condition) => !includesCondition(known, condition));
}

export function combineConditions(some: Conditions, others: Conditions): Conditions {
  return [...some, ...undecidedConditions(others, some)];
}

/**
 * The branches in which `conditions` fail, which exclude each other. For a and b they are "not a", and "a and not b".
 */
export function failingBranches(conditions: Conditions): Conditions[] {
  return conditions.map((condition, index) => [...conditions.slice(0, index), negate(condition)]);
}

/** A condition as the shell would write it. */
export function conditionCode({ code, holds }: Condition): string {
  return holds ? code : `! ${code}`;
}

/** One condition that holds where all of `conditions` do. */
export function asOneCondition(conditions: Conditions): Condition {
  const [first] = conditions;
  if (first && conditions.length === 1) return first;
  return { code: conditions.map(conditionCode).join(" && "), holds: true };
}

export function conditionsKey(conditions: Conditions): string {
  return JSON.stringify(conditions.map(({ code, holds }) => [code, holds]));
}

/**
 * Thrown by a step whose result depends on an undecided test. `StepRunner.runStep` then runs the step in each branch.
 */
export class UndecidedCondition extends Error {
  constructor(readonly condition: Condition) {
    super(`The step depends on ${condition.code}.`);
  }
}
