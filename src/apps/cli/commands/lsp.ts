import { type Command, Option } from "commander";
import { parseReleaseFlag } from "../flags.js";
import { describeUsage } from "../usage.js";

export function defineLsp(command: Command): void {
  describeUsage(command, "run the language server on standard input and output", "", "--cups debian-12")
    .option("--cups <release>", "the release where neither .cupsconfrc.json nor the editor names one", parseReleaseFlag)
    // Editors pass these two flags to any language server.
    .addOption(new Option("--stdio").hideHelp())
    .addOption(new Option("--clientProcessId <id>").hideHelp())
    .action(async (flags) => (await import("../../lsp/server.js")).serve(flags.cups));
}
