import { displayName, STDIN } from "../../node/io/read-file.js";
import { outputConfig, outputLines } from "../../node/io/terminal.js";
import type { Changed, FileChange } from "../../node/io/write/change-files.js";
import { unifiedDiff } from "../../node/io/write/unified-diff.js";

export interface WriteFlags {
  dryRun?: boolean;
  check?: boolean;
  backup?: boolean;
}

export function outputDiff(change: FileChange): void {
  outputConfig(unifiedDiff(change));
}

export function writesNothing({ dryRun, check }: WriteFlags): boolean {
  return Boolean(dryRun || check);
}

/** Prints what a command changed, or would change, and returns its exit code. */
export function reportChanges(path: string, { changes, content }: Changed, flags: WriteFlags): number {
  if (flags.dryRun) for (const change of changes) outputDiff(change);
  else if (flags.check) outputLines([`${changes.length > 0 ? "would change" : "unchanged"} ${displayName(path)}`]);
  else if (path === STDIN) outputConfig(content);
  else outputLines(changes.length > 0 ? changes.map((change) => `changed ${change.path}`) : [`unchanged ${path}`]);
  return flags.check && changes.length > 0 ? 1 : 0;
}

export function writeOptionsOf(flags: WriteFlags): Pick<WriteFlags, "dryRun" | "backup"> {
  return { dryRun: writesNothing(flags), backup: flags.backup };
}
