import { existsSync, lstatSync, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { uniqueBy } from "../../../util/collections.js";
import { CupsconfError } from "../../../util/error.js";
import { escapeControls } from "../../../util/escape.js";
import { LIMITS } from "../../../util/limits.js";
import { sameBytes } from "../../../util/source.js";
import { realPathOf } from "../paths.js";
import { isGzip, readBytes, unpacked } from "../read-file.js";
import { ioError } from "../system.js";
import { removeLeftovers } from "./companions.js";
import { lock } from "./lock.js";
import { type StagedWrite, stageNewFile, stageWrite } from "./staged-write.js";

export type FileContents = (Uint8Array | undefined)[];

/**
 * Computes the new contents of the files. It gets undefined for a file that does not exist, and returns undefined for
 * one to leave as it is.
 */
export type ChangeContents = (contents: FileContents) => FileContents | Promise<FileContents>;

interface WriteTarget {
  path: string;
  /** The path with its symbolic links resolved. */
  real: string;
  /** Undefined if the file does not exist yet. */
  before: Uint8Array | undefined;
}

interface ChangedTarget extends WriteTarget {
  after: Uint8Array;
}

interface StagedTarget {
  target: ChangedTarget;
  write: StagedWrite;
}

function backupOf(path: string): string {
  return `${path}.bak`;
}

function withWriteError<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw ioError("write", path, error);
  }
}

function resolveTarget(path: string, mayBeNew: boolean): string {
  return withWriteError(path, () => {
    if (mayBeNew && !lstatSync(path, { throwIfNoEntry: false })) return join(realPathOf(dirname(path)), basename(path));
    if (!statSync(path).isFile()) throw new Error("it is not a regular file");
    return realPathOf(path);
  });
}

function readIfExists(real: string): Uint8Array | undefined {
  return existsSync(real) ? readBytes(real) : undefined;
}

function isUnchanged({ real, before }: WriteTarget): boolean {
  const now = readIfExists(real);
  return now && before ? sameBytes(now, before) : now === before;
}

/** A new file gets the owner and permissions of `main`, the first file of the transaction. */
function stage({ real, before, after }: ChangedTarget, main: WriteTarget | undefined): StagedWrite {
  if (before) return stageWrite(real, before, after);
  return stageNewFile(real, after, main?.before ? main.real : undefined);
}

function writeBackup({ path, real, before }: WriteTarget): void {
  if (!before) return;
  const backupPath = backupOf(path);
  const copy = withWriteError(backupPath, () => stageNewFile(backupPath, before, real));
  try {
    withWriteError(backupPath, copy.commit);
  } finally {
    copy.abandon();
  }
}

function assertUnchanged(targets: readonly WriteTarget[]): void {
  const changed = targets.find((target) => !isUnchanged(target));
  if (!changed) return;
  const message = `${escapeControls(changed.path)} was changed by another program meanwhile. Nothing was written; run the command again.`;
  throw new CupsconfError("io", message);
}

function rollBack({ real, before, after }: ChangedTarget): void {
  if (before) stageWrite(real, after, before).commit();
  else rmSync(real);
}

/**
 * Writes the changed files, or on an error none of them. The last is written first: if the run is killed in between,
 * lines that move from the first file to the second are then in both, and not lost.
 */
function commitAll(changed: readonly ChangedTarget[], all: readonly WriteTarget[], backup: boolean): void {
  const staged: StagedTarget[] = [];
  const committed: ChangedTarget[] = [];
  try {
    for (const target of [...changed].reverse())
      staged.push({ target, write: withWriteError(target.path, () => stage(target, all[0])) });
    if (backup) for (const target of changed) writeBackup(target);
    assertUnchanged(all);
    for (const { target, write } of staged) {
      withWriteError(target.path, write.commit);
      committed.push(target);
    }
  } catch (error) {
    for (const { write } of staged) write.abandon();
    for (const target of committed) rollBack(target);
    throw error;
  }
}

/** Reads, changes and writes files as one step: all of them or none. */
export async function transact(
  paths: readonly string[],
  change: ChangeContents,
  { backup = false, creates = false } = {},
): Promise<void> {
  const realPaths = paths.map((path, index) => resolveTarget(path, creates || index > 0));
  const unlocks: (() => void)[] = [];
  try {
    // Locks are taken in sorted order, so that two runs cannot deadlock, and once for hard links to one file.
    const identity = (real: string): string | number => statSync(real, { throwIfNoEntry: false })?.ino ?? real;
    for (const real of uniqueBy([...realPaths].sort(), identity))
      unlocks.push(await lock(real).catch((error) => Promise.reject(ioError("write", real, error))));
    const targets = realPaths.map(
      (real, index): WriteTarget => ({ path: paths[index] ?? real, real, before: readIfExists(real) }),
    );
    for (const { path, real } of targets) removeLeftovers(real, backupOf(path));
    const contents = targets.map(({ path, before }) => before && unpacked(before, path));
    const results = await change(contents);
    const changed = targets.flatMap((target, index) => {
      const old = contents[index];
      const next = results[index];
      if (!next || (old && sameBytes(old, next))) return [];
      return [{ ...target, after: target.before && isGzip(target.before) ? gzipSync(next) : next }];
    });
    if (changed.length > 0) commitAll(changed, targets, backup);
  } finally {
    for (const unlock of unlocks) unlock();
  }
}

/** Writes a file that need not exist, and its folder. `check` throws if the old content must stay. */
export async function replaceFile(
  path: string,
  bytes: Uint8Array,
  check: (old: Uint8Array) => Promise<void>,
): Promise<void> {
  const stats = withWriteError(path, () => statSync(path, { throwIfNoEntry: false }));
  // A pipe or a terminal holds nothing to lose.
  if (stats && (stats.isFIFO() || stats.isCharacterDevice()))
    return withWriteError(path, () => writeFileSync(path, bytes));
  withWriteError(path, () => mkdirSync(dirname(path), { recursive: true }));
  const real = resolveTarget(path, !stats);
  const release = await lock(real).catch((error) => Promise.reject(ioError("write", path, error)));
  try {
    const before = existsSync(real) ? readBytes(real, LIMITS.jsonBytes) : undefined;
    if (before) await check(before);
    if (before && sameBytes(before, bytes)) return;
    removeLeftovers(real, backupOf(path));
    const staged = withWriteError(path, () => (before ? stageWrite(real, before, bytes) : stageNewFile(real, bytes)));
    try {
      withWriteError(path, staged.commit);
    } finally {
      staged.abandon();
    }
  } finally {
    release();
  }
}
