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
import { isUnwritable, sharedTempPath, siblingTempPath } from "./companions.js";

function writeAt(fd: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; ) done += writeSync(fd, bytes, done, bytes.length - done, position + done);
}

/**
 * Creates and syncs a file, and leaves nothing behind on failure. `setAttributes` sets the owner and mode of the empty
 * file. If it returns false, so does this function, and no file is made.
 */
function createFile(
  path: string,
  bytes: Uint8Array,
  setAttributes: (fd: number) => boolean = () => true,
  mode = 0o600,
): boolean {
  rmSync(path, { force: true });
  const fd = openSync(path, "wx", mode);
  let written = false;
  try {
    if (!setAttributes(fd)) return false;
    writeAt(fd, bytes, 0);
    fsyncSync(fd);
    written = true;
    return true;
  } finally {
    closeSync(fd);
    if (!written) rmSync(path, { force: true });
  }
}

/** Gives an open file the owner, mode and other attributes of `original`. False if that cannot be done. */
function copyOwnerAndAttributes(original: string, fd: number): boolean {
  const { uid, gid } = statSync(original);
  const own = fstatSync(fd);
  try {
    if (own.uid !== uid || own.gid !== gid) fchownSync(fd, uid, gid);
  } catch (error) {
    // EINVAL: the owner has no id in this user namespace.
    if (isUnwritable(error) || errorCode(error) === "EINVAL") return false;
    throw error;
  }
  return copyAttributes(original, fd);
}

/** Saves the old content beside the file, or else in the shared folder, and returns the copy's path. */
function keepRescueCopy(path: string, bytes: Uint8Array): string {
  const beside = siblingTempPath(path, "old");
  try {
    createFile(beside, bytes);
    return beside;
  } catch {
    const shared = sharedTempPath(statSync(path), "old");
    createFile(shared, bytes);
    return shared;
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
 * Writes in place, for a file that cannot be renamed over. The file first grows by blank lines, so that a full disk
 * shows before anything is overwritten. One write then puts the whole new text in. Between any two steps the file is a
 * valid old or new config.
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

function stagedRename(staged: string, path: string): StagedWrite {
  const commit = (): void => {
    renameSync(staged, path);
    syncFolder(path);
  };
  return { commit, abandon: () => rmSync(staged, { force: true }) };
}

/**
 * Stages a new file with the owner and permissions of `original`. If those cannot be copied, it gets a mode that lets
 * nobody else read more. Without `original`, the umask decides.
 */
export function stageNewFile(path: string, bytes: Uint8Array, original?: string): StagedWrite {
  const staged = siblingTempPath(path, "new");
  const setAttributes = (fd: number): boolean => {
    if (original === undefined || copyOwnerAndAttributes(original, fd)) return true;
    // With an ACL, the group's bits are its mask, so only what everybody may do is known.
    const isWorldReadable = (statSync(original).mode & constants.S_IROTH) !== 0;
    fchmodSync(fd, isWorldReadable ? 0o644 : 0o600);
    return true;
  };
  createFile(staged, bytes, setAttributes, original === undefined ? 0o666 : 0o600);
  return stagedRename(staged, path);
}

/**
 * Stages a write to an existing file: by renaming if a new file can get all of its attributes, and otherwise in place.
 */
export function stageWrite(realPath: string, before: Uint8Array, after: Uint8Array): StagedWrite {
  accessSync(realPath, constants.W_OK);
  const inPlace: StagedWrite = { commit: () => overwrite(realPath, before, after), abandon: () => {} };
  // Renaming would cut a hard link.
  if (statSync(realPath).nlink > 1) return inPlace;
  const staged = siblingTempPath(realPath, "new");
  try {
    if (!createFile(staged, after, (fd) => copyOwnerAndAttributes(realPath, fd))) return inPlace;
  } catch (error) {
    if (isUnwritable(error)) return inPlace;
    throw error;
  }
  const rename = stagedRename(staged, realPath);
  const commit = (): void => {
    try {
      rename.commit();
    } catch (error) {
      rename.abandon();
      // A file that is bind-mounted on its own cannot be renamed over.
      if (!["EBUSY", "EXDEV"].includes(errorCode(error) ?? "") && !isUnwritable(error)) throw error;
      inPlace.commit();
    }
  };
  return { commit, abandon: rename.abandon };
}
