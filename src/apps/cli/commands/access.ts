import type { Command } from "commander";
import { type AccessTable, accessTable, COLUMN_KEYS } from "../../../access/matrix/access-table/access-table.js";
import { tableLines } from "../../../access/matrix/access-table/access-table-text.js";
import { cellOf } from "../../../access/matrix/access-table/cell-text.js";
import type { CommonFlags } from "../../../node/io/find/settings.js";
import { readForHeavyWork } from "../../../node/io/memory.js";
import { displayName } from "../../../node/io/read-file.js";
import { withPathInErrors } from "../../../node/io/system.js";
import { outputLines } from "../../../node/io/terminal.js";
import { choiceOption, withCommonFlags, withMachineFlags } from "../flags.js";
import { fileOrOwn } from "../own-file.js";
import { readOneServer } from "../read-server.js";
import { remarkOnRelease, settingsFor } from "../release-remark.js";
import { outputJson } from "../report.js";
import { describeUsage, type Finish, OWN_FILE } from "../usage.js";

/** A key for comparing the tables of two releases. It has the cells and whether cupsd starts, and no notes. */
function tableKey({ rows, accepted }: AccessTable): string {
  const cells = rows.flatMap((row) => COLUMN_KEYS.map((column) => cellOf(row, column)));
  return JSON.stringify([accepted, cells]);
}

async function accessCommand(
  file: string | undefined,
  flags: CommonFlags & { format: "text" | "json" | "markdown"; policy?: string; queue?: string },
): Promise<number> {
  const settings = settingsFor(flags);
  const { path } = fileOrOwn(file, settings);
  const given = settings.withLinksThatAreUp(await settings.optionsFor(path));
  const { source, options: fileOptions } = await readOneServer(readForHeavyWork(given), given, settings);
  const options = { ...fileOptions, policy: flags.policy, queue: flags.queue };
  const tableOn = (cups: string | undefined): AccessTable => accessTable(source, { ...options, cups });
  const table = withPathInErrors(displayName(path), () => tableOn(options.cups));
  if (flags.format === "json") outputJson(table);
  else outputLines(tableLines(table, flags.format));
  remarkOnRelease(options, source.length, (cups) => tableKey(tableOn(cups)), tableKey(table));
  return 0;
}

export function defineAccess(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "print who can do what",
    "/etc/cups/cupsd.conf",
    "cupsd.conf --interface eth0=192.168.1.2/24 --format markdown",
  )
    .argument("[file]", OWN_FILE)
    .option("--queue <name>", "a printer or class in the printers.conf or classes.conf beside the file")
    .option("--policy <name>", "the printer's policy (default: the queue's, or the default one)")
    .addOption(choiceOption("--format <format>", "how to print", ["text", "json", "markdown"]));
  withCommonFlags(withMachineFlags(command)).action(async (file, flags) => finish(await accessCommand(file, flags)));
}
