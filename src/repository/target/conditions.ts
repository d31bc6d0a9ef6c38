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
  return conditions.some((one) => one.code === code && one.holds === holds);
}

export function excludeEachOther(some: Conditions, others: Conditions): boolean {
  return some.some((one) => includesCondition(others, negate(one)));
}

/** The conditions of `conditions` that `known` does not settle already. */
export function undecidedConditions(conditions: Conditions, known: Conditions): Conditions {
  return conditions.filter((one) => !includesCondition(known, one));
}

export function combineConditions(some: Conditions, others: Conditions): Conditions {
  return [...some, ...undecidedConditions(others, some)];
}

/** The ways in which `conditions` can fail, of which at most one applies: not a; a and not b; and so on. */
export function failingBranches(conditions: Conditions): Conditions[] {
  return conditions.map((one, at) => [...conditions.slice(0, at), negate(one)]);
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
