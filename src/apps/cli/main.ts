// The command line. program.ts lists the commands, and each file in commands/ defines one with commander: its help, its
// flags (flags.ts has the shared ones) and its action. An action reads files through node/io, calls the library, prints
// the result and gives an exit code. This file runs one command, and turns any error into a message and exit code 2.
//
// For example, `cupsconf get cupsd.conf LogLevel` loads only commands/get.ts, which prints the value and exits with 0.

import { Command, CommanderError } from "commander";
import type { CommonFlags } from "../../node/io/find/settings.js";
import { STDIN } from "../../node/io/read-file.js";
import { openArchiveIfAny } from "../../node/io/roots/given-root.js";
import { VERSION } from "../../node/io/start/package.js";
import { output, printMessage } from "../../node/io/terminal.js";
import { badOption, CupsconfError } from "../../util/error.js";
import { remarkOnRepeats } from "./flags.js";
import { COMMANDS, CONVENTIONS, PURPOSE } from "./program.js";

const FOOTER = `
Examples:
  cupsconf lint /etc/cups --cups debian-12
  cupsconf set cupsd.conf LogLevel debug
  cupsconf explain cupsd.conf --from 192.168.1.50 --path /admin

${CONVENTIONS.join("\n")}`;

/** The commands to load. A run needs only its own, but the main help and the completion scripts list them all. */
function commandsNeededFor(firstArgument: string): string[] {
  const needsOnlyItself = Object.hasOwn(COMMANDS, firstArgument) && firstArgument !== "completion";
  return needsOnlyItself ? [firstArgument] : Object.keys(COMMANDS);
}

/** Runs one command and returns its exit code. */
export async function main(argv: string[], packageRoot: string): Promise<number> {
  let exitCode = 0;
  const program = new Command("cupsconf")
    .description(PURPOSE)
    .version(VERSION)
    .addHelpText("after", FOOTER)
    .showHelpAfterError("Add --help for the options and examples.")
    .configureOutput({ writeOut: output, writeErr: (text) => printMessage(text.trimEnd()) })
    .exitOverride();
  program.hook("preAction", async (_, command) => {
    const { root } = command.opts<CommonFlags>();
    if (root === STDIN && command.args.includes(STDIN))
      throw badOption("Standard input can be the image or a file, not both.");
    if (root !== undefined) command.setOptionValue("archive", await openArchiveIfAny(root));
  });
  const finish = (code: number): void => {
    exitCode = code;
  };
  for (const name of commandsNeededFor(argv[0] ?? "")) {
    const define = await COMMANDS[name]?.();
    define?.(program.command(name), finish, packageRoot);
  }
  for (const command of program.commands) remarkOnRepeats(command);
  try {
    await program.parseAsync(argv, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (error instanceof CupsconfError) printMessage(error.message.replace(/^/gm, "cupsconf: "));
    else
      printMessage(
        `cupsconf: This is a bug in cupsconf. Please report it.\n${error instanceof Error ? error.stack : error}`,
      );
    return 2;
  }
}
