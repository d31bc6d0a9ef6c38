import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import type { Changed, FileChange } from "../host/change-files.js";
import { displayName, STDIN } from "../host/read-file.js";
import { outputConfig, outputLines } from "../host/terminal.js";
import { toBytes } from "../text/source.js";
import { printable } from "../text/words.js";

export interface WriteFlags {
  dryRun?: boolean;
  check?: boolean;
  backup?: boolean;
}

export function outputDiff({ path, before, after }: FileChange): void {
  // One character for each byte, so that the patch applies whatever the encoding.
  const raw = (bytes: Uint8Array): string => Buffer.from(bytes).toString("latin1");
  const name = raw(toBytes(printable(displayName(path)), "utf-8"));
  const patch = createTwoFilesPatch(
    before ? name : "/dev/null",
    name,
    before ? raw(before) : "",
    raw(after),
    undefined,
    undefined,
    { context: 3, headerOptions: FILE_HEADERS_ONLY },
  );
  outputConfig(Buffer.from(patch, "latin1"));
}

export function writesNothing({ dryRun, check }: WriteFlags): boolean {
  return Boolean(dryRun || check);
}

/** The common end of every command that changes files: says what changed, and returns the exit code. */
export function reportChanges(path: string, { changes, content }: Changed, flags: WriteFlags): number {
  if (flags.dryRun) for (const change of changes) outputDiff(change);
  else if (flags.check) outputLines([`${changes.length > 0 ? "would change" : "unchanged"} ${displayName(path)}`]);
  else if (path === STDIN) outputConfig(content);
  else outputLines(changes.length > 0 ? changes.map((change) => `changed ${change.path}`) : [`unchanged ${path}`]);
  return flags.check && changes.length > 0 ? 1 : 0;
}
