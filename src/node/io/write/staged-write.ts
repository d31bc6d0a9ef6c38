import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { dirname } from "node:path";
import { messageOf } from "../../../util/error.js";
import { errorCode } from "../system.js";
import { copyAttributes } from "./attributes.js";
import { companion, distantCompanion, isUnwritable } from "./companions.js";

function writeAt(fd: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; ) done += writeSync(fd, bytes, done, bytes.length - done, position + done);
}

/** Nothing is left behind if it fails. `dress` sets the owner and mode, and says whether to go on. */
function createFile(
  path: string,
  bytes: Uint8Array,
  dress: (fd: number) => boolean = () => true,
  mode = 0o600,
): boolean {
  rmSync(path, { force: true });
  const fd = openSync(path, "wx", mode);
  let written = false;
  try {
    if (!dress(fd)) return false;
    writeAt(fd, bytes, 0);
    fsyncSync(fd);
    written = true;
    return true;
  } finally {
    closeSync(fd);
    if (!written) rmSync(path, { force: true });
  }
}

/** Whether the open file could be given all that `model` has besides its content. */
function makeLike(model: string, fd: number): boolean {
  const [{ uid, gid }, own] = [statSync(model), fstatSync(fd)];
  try {
    if (own.uid !== uid || own.gid !== gid) fchownSync(fd, uid, gid);
  } catch (error) {
    // EINVAL: the owner has no id in this user namespace.
    if (isUnwritable(error) || errorCode(error) === "EINVAL") return false;
    throw error;
  }
  return copyAttributes(model, fd);
}

/** Beside the file if that can be done. */
function keepRescueCopy(path: string, bytes: Uint8Array): string {
  const beside = companion(path, "old");
  try {
    createFile(beside, bytes);
    return beside;
  } catch {
    const distant = distantCompanion(statSync(path), "old");
    createFile(distant, bytes);
    return distant;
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
  const rescue = keepRescueCopy(path, before);
  const discard = (): void => rmSync(rescue, { force: true });
  const padded = Buffer.alloc(Math.max(before.length, after.length), "\n");
  let fd: number | undefined;
  try {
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
      throw new Error(`${messageOf(error)}; the old content is in ${rescue}, until the next write`);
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

function renaming(staged: string, path: string): StagedWrite {
  const commit = (): void => {
    renameSync(staged, path);
    syncFolder(path);
  };
  return { commit, abandon: () => rmSync(staged, { force: true }) };
}

/** A file that is to be guarded as `model` is. Where that cannot be copied, it gives nobody more. With no model, the umask decides. */
export function stageNewFile(path: string, bytes: Uint8Array, model?: string): StagedWrite {
  const staged = companion(path, "new");
  const dress = (fd: number): boolean => {
    if (model === undefined || makeLike(model, fd)) return true;
    // With an ACL, the group's bits are its mask, so only what everybody may do is known.
    const { mode } = statSync(model);
    fchmodSync(fd, mode & 0o004 ? 0o644 : 0o600);
    return true;
  };
  createFile(staged, bytes, dress, model === undefined ? 0o666 : 0o600);
  return renaming(staged, path);
}

/** By renaming, where a new file can stand in for the old one in every way. Otherwise in place. */
export function stageWrite(realPath: string, before: Uint8Array, after: Uint8Array): StagedWrite {
  accessSync(realPath, constants.W_OK);
  const inPlace: StagedWrite = { commit: () => overwrite(realPath, before, after), abandon: () => {} };
  // Renaming would cut a hard link.
  if (statSync(realPath).nlink > 1) return inPlace;
  const staged = companion(realPath, "new");
  try {
    if (!createFile(staged, after, (fd) => makeLike(realPath, fd))) return inPlace;
  } catch (error) {
    if (isUnwritable(error)) return inPlace;
    throw error;
  }
  const { commit: rename, abandon } = renaming(staged, realPath);
  const commit = (): void => {
    try {
      rename();
    } catch (error) {
      abandon();
      // A file that is bind-mounted on its own cannot be renamed over.
      if (!["EBUSY", "EXDEV"].includes(errorCode(error) ?? "") && !isUnwritable(error)) throw error;
      inPlace.commit();
    }
  };
  return { commit, abandon };
}
