// A test whose outcome we cannot know goes both ways. Each line of a deployed file records which ways it needs.

/** One way that a test goes. Tests with the same code go the same way. */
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

/** The ways in which `conditions` can fail, of which at most one applies: not a; a and not b; and so on. */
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

/** Thrown by a step whose result depends on an open test. `TargetSystem.runStep` then runs it once for each way. */
export class UndecidedCondition extends Error {
  constructor(readonly condition: Condition) {
    super(`The step depends on ${condition.code}.`);
  }
}
