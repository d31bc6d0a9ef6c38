import type { Command } from "commander";
import { findRelease, verdictSubject } from "../../../config/catalog/releases/releases.js";
import { kindOf } from "../../../config/model/load/read-options.js";
import { type CommonFlags, cupsFilesBeside } from "../../../node/io/find/settings.js";
import { STDIN } from "../../../node/io/read-file.js";
import { withPathInErrors } from "../../../node/io/system.js";
import { outputLines, printMessage } from "../../../node/io/terminal.js";
import { type ChangeRequest, changeFiles } from "../../../node/io/write/change-files.js";
import { type Migration, migrate } from "../../../rewrite/migrate/migrate.js";
import type { MigrationNote } from "../../../rewrite/migrate/plan.js";
import { badOption } from "../../../util/error.js";
import { escapeControls } from "../../../util/escape.js";
import { reportChanges, type WriteFlags, writeOptionsOf } from "../deliver.js";
import { parseReleaseFlag, withCommonFlags, withWriteFlags } from "../flags.js";
import { settingsFor } from "../release-remark.js";
import { describeUsage, type Finish } from "../usage.js";

export interface MigrateFlags extends CommonFlags, WriteFlags {
  to: string;
}

async function migrateCommand(path: string, flags: MigrateFlags): Promise<number> {
  if (path === STDIN) throw badOption("migrate may change two files, so it needs a path and not standard input.");
  const settings = settingsFor(flags);
  const options = await settings.optionsFor(path);
  const to = settings.release(flags.to);
  const cupsFilesPath = cupsFilesBeside(path);
  let migration: Migration<Uint8Array> | undefined;
  const kind = kindOf(options);
  const paths: ChangeRequest["paths"] =
    kind === "cupsd.conf" ? [options.path, settings.root.resolve(cupsFilesPath).path] : [options.path];
  const request: ChangeRequest = { paths, options, approach: "swept", ...writeOptionsOf(flags) };
  const changed = await changeFiles(request, (source, [cupsFiles]) => {
    migration = withPathInErrors(path, () => migrate(source, { ...options, cupsFiles, to }));
    return [migration.output, migration.cupsFiles];
  });
  const exitCode = reportChanges(path, changed, flags);
  const { changes = [], decisions = [], misreadings = [], accepted } = migration ?? {};
  const show = ({ file, line, message }: MigrationNote): string =>
    `  ${file === kind ? path : cupsFilesPath}${line === null ? "" : `:${line}`}: ${message}`;
  const lines = [
    ...(changes.length > 0 ? ["Changes:", ...changes.map(show)] : []),
    ...(decisions.length > 0 ? ["For you to decide:", ...decisions.map(show)] : []),
    ...(misreadings.length > 0 ? ["Not changed, and misread by that release:", ...misreadings.map(show)] : []),
    `${verdictSubject(findRelease(to))} ${accepted ? "accepts" : "still refuses"} the result.`,
  ];
  if (flags.dryRun) printMessage(lines.map(escapeControls).join("\n"));
  else outputLines(lines);
  return decisions.length > 0 ? 1 : exitCode;
}

export function defineMigrate(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "prepare a file for another release",
    "/etc/cups/cupsd.conf --to debian-12 --dry-run",
    "cupsd.conf --cups 2.2.7 --to 2.4 --backup",
  )
    .argument("<file>")
    .requiredOption("--to <release>", "the release to move to", parseReleaseFlag);
  withCommonFlags(withWriteFlags(command), "the release that runs the file now").action(async (file, flags) =>
    finish(await migrateCommand(file, flags)),
  );
}
