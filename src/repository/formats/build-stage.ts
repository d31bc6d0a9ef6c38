import type { ShellDialect } from "../programs/printing.js";
import type { Shell } from "../shell/shell.js";
import type { MappedText } from "../source/mapped-text.js";
import type { TargetSystem } from "../target/target-system.js";

/** The image that one FROM of a Dockerfile and the instructions after it build. */
export interface BuildStage {
  target: TargetSystem;
  /** Holds the variables of ENV and ARG, and the WORKDIR. Each RUN is a child of this shell. */
  environment: Shell;
  dialect: ShellDialect;
  entrypoint: readonly MappedText[];
  command: readonly MappedText[];
  isBaseOfAnother: boolean;
}

/** Docker finds a stage by its name, in any case, or by its number. */
export function findStage(stages: readonly BuildStage[], name: string): BuildStage | undefined {
  return stages.find(({ target }, index) => target.name.toLowerCase() === name.toLowerCase() || String(index) === name);
}
