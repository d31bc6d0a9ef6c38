// The interface between the shell and the built-in commands and external programs that it runs.

import type { ShellDialect } from "../programs/printing.js";
import type { MappedText } from "../source/mapped-text.js";
import { type FileLine, withConditions } from "../target/file-lines.js";
import type { TargetSystem } from "../target/target-system.js";
import type { ExitStatus } from "./exit-status.js";
import type { ScriptRun } from "./script-run.js";
import type { Streams } from "./streams.js";
import type { ShellVariables } from "./variables.js";

/** The part of a `Shell` that a command may use. */
export interface ShellContext {
  readonly target: TargetSystem;
  readonly dialect: ShellDialect;
  readonly variables: ShellVariables;
  /** The current folder, or "" where it is not known. */
  workingFolder: string;
  /** Starts a shell that inherits the variables, the functions and the working folder. */
  child(dialect: ShellDialect): ShellContext;
  runFile(script: MappedText, name: string, args?: readonly MappedText[], streams?: Streams): void;
  runScript(script: MappedText, streams?: Streams, name?: string, args?: readonly MappedText[]): ExitStatus;
  /** Runs the function, built-in command or program that the first word names. */
  dispatch(command: ExpandedCommand): ExitStatus;
  /** Runs `work` as a call of a script or a function. Gives undefined where `callee` is running already. */
  withinCall<T>(callee: unknown, work: () => T): T | undefined;
}

/** A simple command with its words expanded. */
export interface ExpandedCommand {
  shell: ShellContext;
  words: readonly MappedText[];
  run: ScriptRun;
  streams: Streams;
  /** The command's status where its outcome is not known. `isExpectedToSucceed` says that it fails only by accident. */
  unknownStatus(isExpectedToSucceed: boolean): ExitStatus;
  /** Set where a word depends on a variable that may be set from outside. */
  hasInputs: boolean;
}

/** Writes lines to the command's standard output, under the conditions under which the command runs. */
export function printLines({ shell, streams }: ExpandedCommand, lines: readonly FileLine[]): void {
  for (const line of withConditions(lines, shell.target.conditions)) streams.output.push(line);
}
