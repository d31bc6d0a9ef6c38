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
import { sweepLeftovers } from "./companions.js";
import { lock } from "./lock.js";
import { type StagedWrite, stageNewFile, stageWrite } from "./staged-write.js";

export type FileContents = (Uint8Array | undefined)[];

/** Gets undefined for a file that does not exist, and gives undefined for one to leave. */
export type ChangeContents = (contents: FileContents) => FileContents | Promise<FileContents>;

interface WriteTarget {
  path: string;
  real: string;
  before: Uint8Array | undefined;
}

function backupOf(path: string): string {
  return `${path}.bak`;
}

function writing<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw ioError("write", path, error);
  }
}

function resolveTarget(path: string, mayBeNew: boolean): string {
  return writing(path, () => {
    if (mayBeNew && !lstatSync(path, { throwIfNoEntry: false })) return join(realPathOf(dirname(path)), basename(path));
    if (!statSync(path).isFile()) throw new Error("it is not a regular file");
    return realPathOf(path);
  });
}

function current(real: string): Uint8Array | undefined {
  return existsSync(real) ? readBytes(real) : undefined;
}

function isUnchanged({ real, before }: WriteTarget): boolean {
  const now = current(real);
  return now && before ? sameBytes(now, before) : now === before;
}

/** Later files go first: if the run is killed in between, moved lines then stand in both files and not in neither. */
function commitAll(
  targets: readonly (WriteTarget & { after: Uint8Array })[],
  all: readonly WriteTarget[],
  backup: boolean,
): void {
  const stage = ({ real, before, after }: WriteTarget & { after: Uint8Array }): StagedWrite =>
    before ? stageWrite(real, before, after) : stageNewFile(real, after, all[0]?.before && all[0].real);
  const staged: [WriteTarget & { after: Uint8Array }, StagedWrite][] = [];
  const done: typeof staged = [];
  try {
    for (const target of [...targets].reverse()) staged.push([target, writing(target.path, () => stage(target))]);
    for (const { path, real, before } of backup ? targets : []) {
      if (!before) continue;
      const copy = writing(backupOf(path), () => stageNewFile(backupOf(path), before, real));
      try {
        writing(backupOf(path), copy.commit);
      } finally {
        copy.abandon();
      }
    }
    const changed = all.find((target) => !isUnchanged(target));
    if (changed)
      throw new CupsconfError(
        "io",
        `${escapeControls(changed.path)} was changed by another program meanwhile. Nothing was written; run the command again.`,
      );
    for (const step of staged) {
      writing(step[0].path, step[1].commit);
      done.push(step);
    }
  } catch (error) {
    for (const [, write] of staged) write.abandon();
    for (const [{ real, before, after }] of done) {
      if (before) stageWrite(real, after, before).commit();
      else rmSync(real);
    }
    throw error;
  }
}

/** Reads, changes and writes files as one step: all of them or none. */
export async function transact(
  paths: readonly string[],
  change: ChangeContents,
  { backup = false, creates = false } = {},
): Promise<void> {
  const reals = paths.map((path, index) => resolveTarget(path, creates || index > 0));
  const releases: (() => void)[] = [];
  try {
    const identity = (real: string): string | number => statSync(real, { throwIfNoEntry: false })?.ino ?? real;
    for (const real of uniqueBy([...reals].sort(), identity))
      releases.push(await lock(real).catch((error) => Promise.reject(ioError("write", real, error))));
    const targets = reals.map(
      (real, index): WriteTarget => ({ path: paths[index] ?? real, real, before: current(real) }),
    );
    for (const { path, real } of targets) sweepLeftovers(real, backupOf(path));
    const contents = targets.map(({ path, before }) => before && unpacked(before, path));
    const results = await change(contents);
    const changed = targets.flatMap((target, index) => {
      const [old, next] = [contents[index], results[index]];
      if (!next || (old && sameBytes(old, next))) return [];
      return [{ ...target, after: target.before && isGzip(target.before) ? gzipSync(next) : next }];
    });
    if (changed.length > 0) commitAll(changed, targets, backup);
  } finally {
    for (const release of releases) release();
  }
}

/** Writes a file that need not exist, and its folder. `check` throws if the old content must stay. */
export async function replaceFile(
  path: string,
  bytes: Uint8Array,
  check: (old: Uint8Array) => Promise<void>,
): Promise<void> {
  const stats = writing(path, () => statSync(path, { throwIfNoEntry: false }));
  // A pipe or a terminal holds nothing to lose.
  if (stats && (stats.isFIFO() || stats.isCharacterDevice())) return writing(path, () => writeFileSync(path, bytes));
  writing(path, () => mkdirSync(dirname(path), { recursive: true }));
  const real = resolveTarget(path, !stats);
  const release = await lock(real).catch((error) => Promise.reject(ioError("write", path, error)));
  try {
    const before = existsSync(real) ? readBytes(real, LIMITS.jsonBytes) : undefined;
    if (before) await check(before);
    if (before && sameBytes(before, bytes)) return;
    sweepLeftovers(real, backupOf(path));
    const staged = writing(path, () => (before ? stageWrite(real, before, bytes) : stageNewFile(real, bytes)));
    try {
      writing(path, staged.commit);
    } finally {
      staged.abandon();
    }
  } finally {
    release();
  }
}
