import { accessTable } from "../../access/table.js";
import { tableLines } from "../../access/table-text.js";
import { inertJson } from "../../lint/reporters/reporter.js";
import { accessOptionsFor, type MachineFlags } from "../machine.js";
import { displayName, readConfig } from "../read.js";
import { about } from "../system.js";
import { output, outputLines } from "../terminal.js";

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
