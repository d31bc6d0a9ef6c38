// Names the temporary files of a write. The names are fixed, so that the next write finds what a killed one left.

import { accessSync, constants, rmSync, type Stats, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { CupsconfError } from "../../../util/error.js";
import { escapeControls } from "../../../util/escape.js";
import { errorCode } from "../system.js";

/** A hidden file beside `path`. */
export function siblingTempPath(path: string, purpose: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 200)}.cupsconf-${purpose}`);
}

export function isUnwritable(error: unknown): boolean {
  return ["EACCES", "EPERM", "EROFS"].includes(errorCode(error) ?? "");
}

function isWritableFolder(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The folder for temporary files. /tmp comes first, since two commands must agree on it whatever their TMPDIR. */
function sharedFolder(): string | undefined {
  return ["/tmp", tmpdir()].find(isWritableFolder);
}

function nameByInode({ dev, ino }: Stats, purpose: string): string {
  return `cupsconf-${dev}-${ino}.${purpose}`;
}

/**
 * A temporary file in the shared folder, for a file whose own folder cannot be used. It is named by inode, so every
 * hard link gets the same one.
 */
export function sharedTempPath(stats: Stats, purpose: string): string {
  const folder = sharedFolder();
  if (folder) return join(folder, nameByInode(stats, purpose));
  const message = `The temporary folder ${escapeControls(tmpdir())} is missing or read-only, and this write needs one. Set TMPDIR to another.`;
  throw new CupsconfError("io", message);
}

/** Removes the temporary files that a killed write left. The caller must hold the file's lock. */
export function removeLeftovers(realPath: string, backupPath: string): void {
  const stats = statSync(realPath, { throwIfNoEntry: false });
  const folder = sharedFolder();
  const shared = stats && folder ? [join(folder, nameByInode(stats, "old"))] : [];
  for (const path of [
    siblingTempPath(realPath, "new"),
    siblingTempPath(realPath, "old"),
    siblingTempPath(backupPath, "new"),
    ...shared,
  ]) {
    try {
      rmSync(path, { force: true });
    } catch {
      // The leftover belongs to another user, and does no harm.
    }
  }
}
