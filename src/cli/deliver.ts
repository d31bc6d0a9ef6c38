import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { displayName, readConfig, readConfigIfAny, STDIN } from "../host/read-file.js";
import { output, outputIsTerminal, outputLines } from "../host/terminal.js";
import { type Contents, updateFiles } from "../host/transaction.js";
import { decode, sameBytes, toBytes } from "../text/source.js";
import { printable } from "../text/words.js";

export interface WriteFlags {
  dryRun?: boolean;
  check?: boolean;
  backup?: boolean;
}

/** Into a pipe or file, the exact bytes. On a terminal, control characters are shown rather than obeyed. */
export function outputConfig(bytes: Uint8Array): void {
  output(
    outputIsTerminal()
      ? decode(bytes)
          .text.replace(/\r\n?/g, "\n")
          .replace(/[^\t\n]+/g, printable)
      : bytes,
  );
}

function outputDiff(path: string, before: Uint8Array | undefined, after: Uint8Array): void {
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

/** The common end of every command that changes files. Returns the exit code. */
export function deliver(
  paths: readonly [string, ...string[]],
  flags: WriteFlags,
  change: (contents: Contents) => Contents,
): number {
  const [first] = paths;
  const before = paths.map((path, index) => (index === 0 ? readConfig(path) : readConfigIfAny(path)));
  const after = change(before);
  const changed = paths.flatMap((path, index) => {
    const [old, next] = [before[index], after[index]];
    return next && !(old && sameBytes(old, next)) ? [{ path, old, next }] : [];
  });
  if (flags.dryRun) {
    for (const { path, old, next } of changed) outputDiff(path, old, next);
  } else if (flags.check) {
    outputLines([`${changed.length > 0 ? "would change" : "unchanged"} ${displayName(first)}`]);
  } else if (first === STDIN) {
    outputConfig(after[0] ?? new Uint8Array());
  } else {
    // A run with nothing to do needs no right to write. Otherwise the work is done again if the lock was contested.
    const reuse = (contents: Contents): boolean =>
      contents.every((now, index) => (now && before[index] ? sameBytes(now, before[index]) : now === before[index]));
    const written =
      changed.length > 0 &&
      updateFiles(paths, (contents) => (reuse(contents) ? after : change(contents)), flags.backup);
    outputLines(written ? changed.map(({ path }) => `changed ${path}`) : [`unchanged ${first}`]);
  }
  return flags.check && changed.length > 0 ? 1 : 0;
}
