import { existsSync, lstatSync, realpathSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { CupsconfError } from "../text/error.js";
import { sameBytes } from "../text/source.js";
import { printable } from "../text/words.js";
import { lock } from "./lock.js";
import { isGzip, readBytes, unpacked } from "./read-file.js";
import { type StagedWrite, stageWrite } from "./staged-write.js";
import { ioError } from "./system.js";

export type Contents = (Uint8Array | undefined)[];

interface Target {
  path: string;
  real: string;
  before: Uint8Array | undefined;
}

function writing<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw ioError("write", path, error);
  }
}

/** Only the first file must exist. */
function resolveTarget(path: string, index: number): string {
  return writing(path, () => {
    if (index > 0 && !lstatSync(path, { throwIfNoEntry: false }))
      return join(realpathSync(dirname(path)), basename(path));
    if (!statSync(path).isFile()) throw new Error("it is not a regular file");
    return realpathSync(path);
  });
}

function current(real: string): Uint8Array | undefined {
  return existsSync(real) ? readBytes(real) : undefined;
}

function isUnchanged({ real, before }: Target): boolean {
  const now = current(real);
  return now && before ? sameBytes(now, before) : now === before;
}

/** Later files go first: if the run is killed in between, moved lines then stand in both files and not in neither. */
function commitAll(
  targets: readonly (Target & { after: Uint8Array })[],
  all: readonly Target[],
  backup: boolean,
): void {
  const like = statSync(all[0]?.real ?? "");
  const staged: [Target & { after: Uint8Array }, StagedWrite][] = [];
  const done: typeof staged = [];
  try {
    for (const target of targets.toReversed())
      staged.push([target, writing(target.path, () => stageWrite(target.real, target.before, target.after, like))]);
    for (const { path, real, before } of backup ? targets : []) {
      if (before) writing(`${path}.bak`, () => stageWrite(`${path}.bak`, undefined, before, statSync(real)).commit());
    }
    const changed = all.find((target) => !isUnchanged(target));
    if (changed)
      throw new CupsconfError(
        "io",
        `${printable(changed.path)} was changed by another program meanwhile. Nothing was written; run the command again.`,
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

/** Reads, changes and writes files as one step: all of them or none. `change` gives undefined for a file to leave. */
export function updateFiles(
  paths: readonly string[],
  change: (contents: Contents) => Contents,
  backup = false,
): boolean {
  const reals = paths.map(resolveTarget);
  const releases: (() => void)[] = [];
  try {
    for (const real of [...new Set(reals)].sort()) releases.push(writing(real, () => lock(real)));
    const targets = reals.map((real, index): Target => ({ path: paths[index] ?? real, real, before: current(real) }));
    const contents = targets.map(({ path, before }) => before && unpacked(before, path));
    const results = change(contents);
    const changed = targets.flatMap((target, index) => {
      const [old, next] = [contents[index], results[index]];
      if (!next || (old && sameBytes(old, next))) return [];
      return [{ ...target, after: target.before && isGzip(target.before) ? gzipSync(next) : next }];
    });
    if (changed.length > 0) commitAll(changed, targets, backup);
    return changed.length > 0;
  } finally {
    for (const release of releases) release();
  }
}
