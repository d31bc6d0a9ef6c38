import type { Command } from "commander";
import { assertCupsFile, loadModelUnchecked } from "../../../config/model/load/load.js";
import type { CommonFlags } from "../../../node/io/find/settings.js";
import { displayName, readBytes, STDIN } from "../../../node/io/read-file.js";
import { withPathInErrors } from "../../../node/io/system.js";
import { outputConfig, printMessage } from "../../../node/io/terminal.js";
import { type ChangeRequest, changeFiles } from "../../../node/io/write/change-files.js";
import { importJson } from "../../../rewrite/merge/import-json.js";
import { refuseNewlyUnmet } from "../../../rewrite/verify.js";
import { badOption } from "../../../util/error.js";
import { LIMITS } from "../../../util/limits.js";
import { decode } from "../../../util/source.js";
import { reportChanges, type WriteFlags, writeOptionsOf } from "../deliver.js";
import { withCommonFlags, withWidenFlag, withWriteFlags } from "../flags.js";
import { settingsFor } from "../release-remark.js";
import { describeUsage, type Finish } from "../usage.js";

export interface ImportFlags extends CommonFlags, WriteFlags {
  onto?: string;
  force?: boolean;
  widen?: boolean;
}

async function importCommand(path: string, flags: ImportFlags): Promise<number> {
  const { onto, force, widen } = flags;
  if (onto === undefined && (flags.dryRun || flags.check || flags.backup || widen === false))
    throw badOption("--dry-run, --check, --backup and --no-widen go with --onto.");
  if (path === STDIN && onto === STDIN) throw badOption("Standard input can be the JSON or the file, not both.");
  const json = readBytes(path, LIMITS.jsonBytes);
  if (onto === undefined) {
    const { bytes, warnings } = withPathInErrors(displayName(path), () =>
      importJson(json, { cups: flags.cups && settingsFor(flags).release(flags.cups), kind: flags.kind, force }),
    );
    for (const warning of warnings) printMessage(`${displayName(path)}: ${warning}`);
    outputConfig(bytes);
    return 0;
  }
  const options = await settingsFor(flags).optionsFor(onto);
  let remarks: string[] = [];
  const request: ChangeRequest = { paths: [options.path], options, approach: "chosen", ...writeOptionsOf(flags) };
  const changed = await changeFiles(request, (source) => {
    withPathInErrors(displayName(onto), () => assertCupsFile(decode(source), options));
    const { bytes, warnings, notes } = withPathInErrors(displayName(path), () =>
      importJson(json, { ...options, force, widen, onto: source }),
    );
    const before = loadModelUnchecked(decode(source), options);
    const after = loadModelUnchecked(decode(bytes), options);
    if (!force) withPathInErrors(displayName(onto), () => refuseNewlyUnmet(before, after, options.expect));
    remarks = [...warnings.map((warning) => `${displayName(path)}: ${warning}`), ...notes];
    return [bytes];
  });
  const exitCode = reportChanges(onto, changed, flags);
  for (const remark of remarks) printMessage(remark);
  return exitCode;
}

export function defineImport(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "turn exported JSON into a config",
    "print.cupsd.json > cupsd.conf",
    "print.cupsd.json --onto cupsd.conf",
  )
    .argument("<json>")
    .option("--onto <file>", "change this file to match, by the smallest edit")
    .option("--force", "continue although cupsd would refuse or misread a value");
  withCommonFlags(withWidenFlag(withWriteFlags(command)), "the release (default: the one in the JSON)").action(
    async (json, flags) => finish(await importCommand(json, flags)),
  );
}
