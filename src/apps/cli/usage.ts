import type { Command } from "commander";

/** Sets the exit code of the run. */
export type Finish = (exitCode: number) => void;

/** Gives a command its help, its flags and its action. */
export type Define = (command: Command, finish: Finish, packageRoot: string) => void;

export const OWN_FILE = "the default is the cupsd.conf of this machine, or of --root";

/** The example command lines of each command, for the manual page. */
export const EXAMPLES: WeakMap<Command, string[]> = new WeakMap();

export function describeUsage(command: Command, description: string, ...examples: string[]): Command {
  const lines = examples.map((example) => `cupsconf ${command.name()} ${example}`.trimEnd());
  EXAMPLES.set(command, lines);
  return command
    .description(description)
    .addHelpText("after", `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`);
}
