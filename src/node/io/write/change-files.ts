// Every config is written through changeFiles. It computes the new content, and checks that the file is CUPS's.
// transaction.ts then locks the files (lock.ts), prepares each write beside its file (staged-write.ts), and commits all
// or none.
//
// For example, `cupsconf set` on cupsd.conf takes .cupsd.conf.cupsconf-lock, writes .cupsd.conf.cupsconf-new with the
// old file's owner and mode, and renames that over cupsd.conf.

import { assertSafeToRewrite, type FileSelection } from "../../../config/model/load/ownership.js";
import type { ReadOptions } from "../../../config/model/load/read-options.js";
import { refusalError } from "../../../util/error.js";
import { escapeControls } from "../../../util/escape.js";
import { decode, sameBytes } from "../../../util/source.js";
import { readForHeavyWork } from "../memory.js";
import { type ConfigLocation, readConfigIfAny, STDIN } from "../read-file.js";
import { withPathInErrors } from "../system.js";
import type { FileContents } from "./transaction.js";

export interface FileChange {
  path: string;
  before: Uint8Array | undefined;
  after: Uint8Array;
}

export interface ChangeRequest {
  /** The file to change, and any that go with it. Only the first must exist. */
  paths: readonly [string, ...string[]];
  /** The options for reading the first file, to make sure that it is a CUPS config. */
  options: ReadOptions & Pick<ConfigLocation, "content">;
  approach: FileSelection;
  /** Compute the changes, and write nothing. Standard input is never written. */
  dryRun?: boolean;
  backup?: boolean;
  /** True if the first file may be missing too. */
  creates?: boolean;
}

export interface Changed {
  changes: FileChange[];
  /** The first file's new content, changed or not. */
  content: Uint8Array;
}

function isSame(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  return a && b ? sameBytes(a, b) : a === b;
}

/**
 * Writes the contents that `change` returns. A run with nothing to do must not need write permission, so `change` runs
 * before the lock is taken, and once more if another writer got in between.
 */
export async function changeFiles(
  { paths, options, approach, dryRun, backup, creates }: ChangeRequest,
  change: (source: Uint8Array, others: FileContents) => FileContents | Promise<FileContents>,
): Promise<Changed> {
  const [first, ...rest] = paths;
  const computeChanges = async (
    before: FileContents,
  ): Promise<Changed & { before: FileContents; after: FileContents }> => {
    const [source = new Uint8Array(), ...others] = before;
    const after = await change(source, others);
    const changes = paths.flatMap((path, index) => {
      const next = after[index];
      return next && !isSame(before[index], next) ? [{ path, before: before[index], after: next }] : [];
    });
    if (changes.length > 0 && first !== STDIN)
      withPathInErrors(first, () => assertSafeToRewrite(decode(source), options, approach));
    return { changes, content: after[0] ?? source, before, after };
  };
  if (options.content && !dryRun)
    throw refusalError(
      `${escapeControls(first)} is in an archive, which is only read. Edit the file when the image is built.`,
    );
  let latest = await computeChanges([
    creates && first !== STDIN ? readConfigIfAny(first) : readForHeavyWork({ path: first, content: options.content }),
    ...rest.map(readConfigIfAny),
  ]);
  if (latest.changes.length === 0 || dryRun || first === STDIN) return latest;
  const { transact } = await import("./transaction.js");
  await transact(
    paths,
    async (contents) => {
      if (!contents.every((now, index) => isSame(now, latest.before[index]))) latest = await computeChanges(contents);
      return latest.after;
    },
    { backup, creates },
  );
  return latest;
}
