import { type Command, Option } from "commander";
import { discover } from "../../../node/io/find/discover.js";
import type { CommonFlags } from "../../../node/io/find/settings.js";
import { readForHeavyWork } from "../../../node/io/memory.js";
import { displayName, STDIN } from "../../../node/io/read-file.js";
import { withPathInErrors } from "../../../node/io/system.js";
import { outputConfig, outputLines, printMessage } from "../../../node/io/terminal.js";
import { type ChangeRequest, changeFiles } from "../../../node/io/write/change-files.js";
import { format } from "../../../rewrite/format/format.js";
import { badOption, CupsconfError } from "../../../util/error.js";
import { outputDiff } from "../deliver.js";
import { withCommonFlags, withTemplateFlags } from "../flags.js";
import { settingsFor } from "../release-remark.js";
import { describeUsage, type Finish } from "../usage.js";

export interface FmtFlags extends CommonFlags {
  check?: boolean;
  diff?: boolean;
  write?: boolean;
}

async function fmtCommand(paths: string[], given: FmtFlags): Promise<number> {
  const flags = { ...given, check: given.check || given.diff };
  const settings = settingsFor(flags);
  const { files, remarks } = await discover(paths, settings);
  for (const remark of remarks) printMessage(remark);
  if (files.length > 1 && !flags.check && !flags.write)
    throw badOption("For several files, give --write, --check or --diff.");
  let exitCode = 0;
  for (const path of files) {
    try {
      const options = await settings.optionsFor(path);
      const formatted = (source: Uint8Array): Uint8Array =>
        withPathInErrors(displayName(path), () => format(source, options));
      if (!flags.check && (!flags.write || path === STDIN)) {
        outputConfig(formatted(readForHeavyWork(options)));
        continue;
      }
      const request: ChangeRequest = { paths: [options.path], options, approach: "swept", dryRun: flags.check };
      const { changes } = await changeFiles(request, (source) => [formatted(source)]);
      if (changes.length === 0) continue;
      if (flags.check) exitCode ||= 1;
      if (flags.diff) changes.forEach(outputDiff);
      else outputLines([`${flags.check ? "would change" : "changed"} ${displayName(path)}`]);
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      printMessage(`cupsconf: ${error.message}`);
      exitCode = 2;
    }
  }
  return exitCode;
}

export function defineFmt(command: Command, finish: Finish): void {
  describeUsage(command, "fix indentation, spacing and letter case", "cupsd.conf", "--write", "--check /etc/cups")
    .argument("[paths...]", "as for lint")
    .addOption(new Option("--check", "write nothing, and exit 1 if a file would change").conflicts("write"))
    .addOption(new Option("--diff", "like --check, and print a unified diff").conflicts("write"))
    .option("--write", "change the files, instead of printing one");
  withCommonFlags(withTemplateFlags(command)).action(async (paths, flags) => finish(await fmtCommand(paths, flags)));
}
