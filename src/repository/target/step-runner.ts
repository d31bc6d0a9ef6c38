// Runs the steps of a deployment file, and records what they did. A step that cannot be worked out calls `addGap`.
// Where a test cannot be decided, each branch runs through `where`, and the lines that it writes keep its condition.

import { CupsconfError } from "../../util/error.js";
import type { Conditions } from "./conditions.js";
import { combineConditions, conditionsKey, excludeEachOther, negate, UndecidedCondition } from "./conditions.js";
import type { Deployment } from "./deployment.js";
import { isPastLimit } from "./deployment.js";
import type { GapCause } from "./gap.js";

/**
 * The limit on the undecided tests that one step may depend on. Each doubles the number of times that the step runs.
 */
const MAX_UNDECIDED_CONDITIONS = 6;
/** Matches a step that names a directive or a cupsctl switch about access, or that copies a file. */
const MAY_AFFECT_ACCESS =
  /Listen|Port\b|Allow|Deny|Order|Auth|Require|Satisfy|Encryption|Policy|WebInterface|Server(?:Alias|Name)|SystemGroup|remote.a|share.p|cancel.any|\b(?:cp|mv|install) /i;
/** An edit that changed nothing. */
export interface MissedEdit {
  origin: number;
  path: string;
  /** The pattern that it looked for, and the text that it would have written. */
  pattern: string;
  text: string;
}

export class StepRunner {
  /** The conditions under which the current step runs. */
  conditions: Conditions = [];
  gaps: { origin: number; cause: GapCause }[] = [];
  missedEdits: MissedEdit[] = [];
  /** Commands that the real program refuses. `reason` is a whole sentence. */
  rejectedCommands: { origin: number; reason: string }[] = [];
  /** The text of each step that bears on a config, for `Gap.evidence`. */
  evidence: string[] = [];
  /** The text of every command. The evidence of a gap includes those that name a file whose content is not known. */
  commands: string[] = [];
  /** The variables whose values, which may be set from outside, went into a step that changed a config. */
  variablesUsed = new Set<string>();
  /** The scripts of the system that a step has run. */
  scriptsRun = new Set<string>();
  /** Counts the changes of configs and the gaps, so that a caller can see whether its step made any. */
  changeCount = 0;

  constructor(readonly deployment: Deployment) {}

  /** Runs `work` under more conditions. Gives undefined, and runs nothing, where they cannot hold. */
  where<T>(conditions: Conditions, work: () => T): T | undefined {
    const outer = this.conditions;
    if (excludeEachOther(outer, conditions)) return undefined;
    this.conditions = combineConditions(outer, conditions);
    try {
      return work();
    } finally {
      this.conditions = outer;
    }
  }

  /**
   * Runs a step. If it throws UndecidedCondition, it runs again in each branch of that test. A step that fails is a
   * gap.
   */
  runStep(origin: number, step: () => void, depth = 0): void {
    try {
      this.deployment.spend("commands");
      step();
    } catch (error) {
      if (error instanceof UndecidedCondition && depth < MAX_UNDECIDED_CONDITIONS) {
        for (const branch of [error.condition, negate(error.condition)])
          this.where([branch], () => this.runStep(origin, step, depth + 1));
      } else if (error instanceof UndecidedCondition) {
        this.addGap(origin, { type: "failure", reason: "Its effect depends on too many conditions." });
      } else if (error instanceof CupsconfError) {
        this.addGap(origin, { type: "failure", reason: error.message });
        if (isPastLimit(error)) throw error;
      } else throw error;
    }
  }

  addGap(origin: number, cause: GapCause): void {
    this.changeCount++;
    // Past a limit every enclosing step fails too, and only the innermost is reported.
    const last = this.gaps.at(-1)?.cause;
    const isRepeat = cause.type === "failure" && last?.type === "failure" && last.reason === cause.reason;
    if (!isRepeat) this.gaps.push({ origin, cause });
  }

  /** Notes a step that changed a config, with the variables from outside that went into it. */
  noteStep(text: string, inputs: Iterable<string>): void {
    const shown = this.deployment.placeholders.reveal(text);
    this.evidence.push(conditionsKey(this.conditions) + shown);
    if (MAY_AFFECT_ACCESS.test(shown)) for (const input of inputs) this.variablesUsed.add(input);
  }

  /** Gives `copy` the records of the steps so far. */
  protected copyRecordsTo(copy: StepRunner): void {
    copy.gaps = [...this.gaps];
    copy.missedEdits = [...this.missedEdits];
    copy.rejectedCommands = [...this.rejectedCommands];
    copy.scriptsRun = new Set(this.scriptsRun);
    copy.commands = [...this.commands];
    copy.evidence = [...this.evidence];
    copy.variablesUsed = new Set(this.variablesUsed);
  }
}
