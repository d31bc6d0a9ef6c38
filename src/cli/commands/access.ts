import { displayName, readConfig } from "../../host/read-file.js";
import { about } from "../../host/system.js";
import { output, outputLines } from "../../host/terminal.js";
import { inertJson } from "../../lint/reporters/reporter.js";
import { accessTable } from "../../survey/access-table.js";
import { tableLines } from "../../survey/access-table-text.js";
import { accessOptionsFor, type MachineFlags } from "../machine.js";

export async function accessCommand(
  path: string,
  flags: MachineFlags & { format: "text" | "json" | "markdown"; policy?: string },
): Promise<number> {
  const options = await accessOptionsFor(path, flags);
  const table = about(displayName(path), () => accessTable(readConfig(path), { ...options, policy: flags.policy }));
  if (flags.format === "json") output(`${inertJson(table, 2)}\n`);
  else outputLines(tableLines(table, flags.format));
  return 0;
}
