import { format } from "../../change/format/format.js";
import { discover } from "../../host/discover.js";
import { displayName, readConfig, STDIN } from "../../host/read-file.js";
import { type CommonFlags, Settings } from "../../host/settings.js";
import { about } from "../../host/system.js";
import { outputLines, tell } from "../../host/terminal.js";
import { updateFiles } from "../../host/transaction.js";
import { CupsconfError } from "../../text/error.js";
import { sameBytes } from "../../text/source.js";
import { outputConfig } from "../deliver.js";

export interface FmtFlags extends CommonFlags {
  check?: boolean;
  write?: boolean;
}

export async function fmtCommand(paths: string[], flags: FmtFlags): Promise<number> {
  const settings = new Settings(flags);
  const files = await discover(paths, settings);
  if (files.length > 1 && !flags.check && !flags.write)
    throw new CupsconfError("invalid-option", "For several files, give --write or --check.");
  let exitCode = 0;
  for (const path of files) {
    try {
      const options = await settings.optionsFor(path);
      const formatted = (source: Uint8Array): Uint8Array => about(displayName(path), () => format(source, options));
      const source = readConfig(path);
      const result = formatted(source);
      if (!flags.check && (!flags.write || path === STDIN)) outputConfig(result);
      else if (!sameBytes(source, result)) {
        if (flags.check) exitCode ||= 1;
        else updateFiles([path], ([now = source]) => [formatted(now)]);
        outputLines([`${flags.check ? "would change" : "changed"} ${displayName(path)}`]);
      }
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      tell(`cupsconf: ${error.message}`);
      exitCode = 2;
    }
  }
  return exitCode;
}
