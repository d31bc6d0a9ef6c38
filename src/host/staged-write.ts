import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  mkdtempSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { messageOf } from "../text/error.js";
import { companion, isUnwritable } from "./lock.js";
import { errorCode } from "./system.js";

function writeAt(fd: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; ) done += writeSync(fd, bytes, done, bytes.length - done, position + done);
}

/** Nothing is left behind if it fails. */
function createFile(path: string, bytes: Uint8Array, like: Stats | undefined): void {
  rmSync(path, { force: true });
  const fd = openSync(path, "wx", 0o600);
  try {
    writeAt(fd, bytes, 0);
    const own = fstatSync(fd);
    if (like && (own.uid !== like.uid || own.gid !== like.gid)) fchownSync(fd, like.uid, like.gid);
    if (like) fchmodSync(fd, like.mode & 0o7777);
    fsyncSync(fd);
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  } finally {
    closeSync(fd);
  }
}

function syncFolder(path: string): void {
  try {
    const fd = openSync(dirname(path), "r");
    try {
      fsyncSync(fd);
    } finally {
      closeSync(fd);
    }
  } catch {
    // Not every system can sync a folder, and the file itself is safe by now.
  }
}

/**
 * For a file that cannot be replaced. It first grows by blank lines, so a full disk shows before anything is
 * overwritten, and one write then puts the whole new text in. Between any two steps it is a valid old or new config.
 */
function overwrite(path: string, before: Uint8Array, after: Uint8Array): void {
  const rescue = join(mkdtempSync(join(tmpdir(), "cupsconf-")), basename(path));
  const discard = (): void => rmSync(dirname(rescue), { recursive: true, force: true });
  const padded = Buffer.alloc(Math.max(before.length, after.length), "\n");
  let fd: number | undefined;
  try {
    createFile(rescue, before, undefined);
    fd = openSync(path, "r+");
    writeAt(fd, padded.subarray(before.length), before.length);
    padded.set(after);
    writeAt(fd, padded, 0);
    ftruncateSync(fd, after.length);
    fsyncSync(fd);
  } catch (error) {
    try {
      if (fd !== undefined) {
        ftruncateSync(fd, before.length);
        writeAt(fd, before, 0);
      }
    } catch {
      throw new Error(`${messageOf(error)}; the old content is in ${rescue}`);
    }
    discard();
    throw error;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
  discard();
}

/** A write that is ready but has not touched the file yet. */
export interface StagedWrite {
  commit(): void;
  abandon(): void;
}

/** `before` is undefined for a new file, which then takes the mode and owner of `like`. */
export function stageWrite(
  realPath: string,
  before: Uint8Array | undefined,
  after: Uint8Array,
  like?: Stats,
): StagedWrite {
  const stats = before ? statSync(realPath) : like;
  if (before) accessSync(realPath, constants.W_OK);
  const inPlace: StagedWrite = {
    commit: () => overwrite(realPath, before ?? new Uint8Array(), after),
    abandon: () => {},
  };
  // Renaming would cut a hard link.
  if (before && stats && stats.nlink > 1) return inPlace;
  const staged = companion(realPath, "new");
  try {
    createFile(staged, after, stats);
  } catch (error) {
    if (!isUnwritable(error)) throw error;
    if (before) return inPlace;
    createFile(staged, after, undefined);
  }
  const abandon = (): void => rmSync(staged, { force: true });
  const commit = (): void => {
    try {
      renameSync(staged, realPath);
      syncFolder(realPath);
    } catch (error) {
      abandon();
      // A file that is bind-mounted on its own cannot be renamed over.
      if (!before || !(["EBUSY", "EXDEV"].includes(errorCode(error) ?? "") || isUnwritable(error))) throw error;
      inPlace.commit();
    }
  };
  return { commit, abandon };
}
