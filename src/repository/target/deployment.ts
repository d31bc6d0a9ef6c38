import { CupsconfError } from "../../util/error.js";
import { LIMITS, limitExceeded } from "../../util/limits.js";
import type { SourceFiles } from "../source/source-files.js";
import { Placeholders } from "./placeholders.js";

export type SedOutcome =
  | { type: "output"; text: string }
  | { type: "no-gnu-sed" }
  /** `reason` is a whole sentence. */
  | { type: "failed"; reason: string };

/** The services of this computer that are needed to work out a deployment. */
export interface DeploymentTools {
  /** Runs GNU sed in its sandbox, on standard input, under limits of time and memory. */
  runSed(args: readonly string[], input: string): SedOutcome;
  /** Throws a CupsconfError if `work`, which runs a repository's regular expressions, takes too long. */
  withTimeLimit<T>(work: () => T): T;
}

const WORK_LIMITS = {
  commands: { max: LIMITS.deploymentCommands, unit: "commands" },
  sedRuns: { max: LIMITS.deploymentSedRuns, unit: "runs of sed" },
  characters: { max: LIMITS.deploymentCharacters, unit: "characters of text" },
} as const;

/** The reading of one deployment file, with all the scripts that it runs. */
export class Deployment {
  readonly placeholders = new Placeholders();
  /** The repository's scripts that were followed from here, and so are not read again by themselves. */
  readonly followedScripts = new Set<string>();
  private readonly reads = new Map<string, number>();
  private readonly spent = { commands: 0, sedRuns: 0, characters: 0 };

  /** `cups` is the release that a flag or the settings name. `fallbackCups` counts if the file names none either. */
  constructor(
    readonly path: string,
    readonly sources: SourceFiles,
    readonly tools: DeploymentTools,
    readonly cups: string | undefined,
    readonly fallbackCups?: string,
  ) {}

  /** Numbers the values that a variable is given by `read`, each of which is another unknown. */
  countRead(variable: string): number {
    const count = (this.reads.get(variable) ?? 0) + 1;
    this.reads.set(variable, count);
    return count;
  }

  /** Counts work, and throws past the limit, so that no script can run away. */
  spend(kind: keyof typeof WORK_LIMITS, amount = 1): void {
    this.spent[kind] += amount;
    const { max, unit } = WORK_LIMITS[kind];
    if (this.spent[kind] > max) throw limitExceeded(`Following it takes more than ${max} ${unit}`);
  }
}

export function isPastLimit(error: unknown): error is CupsconfError {
  return error instanceof CupsconfError && error.code === "limit-exceeded";
}

/** Runs the steps of a deployment until they end or reach a limit. The step that reached it has left a gap. */
export function untilPastLimit(steps: () => void): void {
  try {
    steps();
  } catch (error) {
    if (!isPastLimit(error)) throw error;
  }
}
