import { displayName, readBytes, STDIN } from "../../host/read-file.js";
import { type CommonFlags, Settings } from "../../host/settings.js";
import { about } from "../../host/system.js";
import { tell } from "../../host/terminal.js";
import { importJson } from "../../json/import.js";
import { CupsconfError } from "../../text/error.js";
import { LIMITS } from "../../text/limits.js";
import { deliver, outputConfig, type WriteFlags } from "../deliver.js";

export interface ImportFlags extends CommonFlags, WriteFlags {
  onto?: string;
  force?: boolean;
}

export async function importCommand(path: string, flags: ImportFlags): Promise<number> {
  const { onto, force } = flags;
  if (onto === undefined && (flags.dryRun || flags.check || flags.backup))
    throw new CupsconfError("invalid-option", "--dry-run, --check and --backup go with --onto.");
  if (path === STDIN && onto === STDIN)
    throw new CupsconfError("invalid-option", "Standard input can be the JSON or the file, not both.");
  const json = readBytes(path, LIMITS.jsonBytes);
  if (onto === undefined) {
    const { bytes, warnings } = about(displayName(path), () =>
      importJson(json, { cups: flags.cups, kind: flags.kind, force }),
    );
    for (const warning of warnings) tell(`${displayName(path)}: ${warning}`);
    outputConfig(bytes);
    return 0;
  }
  const { cups, kind } = await new Settings(flags).optionsFor(onto);
  return deliver([onto], flags, ([source]) => [
    about(displayName(path), () =>
      importJson(json, { cups, kind: onto === STDIN ? flags.kind : kind, force, onto: source }),
    ).bytes,
  ]);
}
