import type { FileSetup, Settings } from "../../node/io/find/settings.js";
import { printMessage } from "../../node/io/terminal.js";
import { readWhole, type WholeConfig } from "../../node/one-server.js";

/** Reads the one config that a file is or builds, and says on standard error what the result takes for granted. */
export async function readOneServer(
  source: Uint8Array,
  options: FileSetup,
  settings: Settings,
  keepsBranches = false,
): Promise<WholeConfig> {
  const whole = await readWhole(source, options, settings, keepsBranches);
  for (const remark of whole.remarks) printMessage(remark);
  return whole;
}
