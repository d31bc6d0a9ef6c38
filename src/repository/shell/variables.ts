import type { MappedText } from "../source/mapped-text.js";
import { type Condition, type Conditions, includesCondition, negate } from "../target/conditions.js";

export interface ShellValue {
  text: MappedText;
  /** The variables that can change this value from outside the script, as X can that of ${X:-default}. */
  inputs: readonly string[];
}

/** A variable that was assigned under a condition. Undefined stands for a value that the script does not set. */
interface ConditionalValue {
  condition: Condition;
  ifMet: StoredValue;
  otherwise: StoredValue;
}

type StoredValue = ShellValue | ConditionalValue | undefined;

/** A shell's variables, each with the value that it has in each branch of the script. */
export class ShellVariables {
  private readonly values: Map<string, StoredValue>;

  constructor(inherited?: ShellVariables) {
    this.values = new Map(inherited?.values);
  }

  set(name: string, value: ShellValue | undefined, conditions: Conditions = []): void {
    const otherwise = this.values.get(name);
    let stored: StoredValue = value;
    // The first condition ends up outermost. Where any of them fails, the variable keeps its old value.
    for (const condition of [...conditions].reverse()) stored = { condition, ifMet: stored, otherwise };
    this.values.set(name, stored);
  }

  /** A variable's value where `known` holds, or else the first undecided condition on which the value depends. */
  get(name: string, known: Conditions): ShellValue | { dependsOn: Condition } | undefined {
    let value = this.values.get(name);
    while (value && "condition" in value) {
      if (includesCondition(known, value.condition)) value = value.ifMet;
      else if (includesCondition(known, negate(value.condition))) value = value.otherwise;
      else return { dependsOn: value.condition };
    }
    return value;
  }
}
