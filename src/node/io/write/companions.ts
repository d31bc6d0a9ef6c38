import { accessSync, constants, rmSync, type Stats, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { CupsconfError } from "../../../util/error.js";
import { escapeControls } from "../../../util/escape.js";
import { errorCode } from "../system.js";

// The files that a write needs for a moment. Their names are fixed, so that the next write finds what a killed one left.

/** A hidden file beside `path`. */
export function companion(path: string, purpose: string): string {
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

/** /tmp comes first, since two commands must agree on the folder whatever their TMPDIR. */
function sharedFolder(): string | undefined {
  return ["/tmp", tmpdir()].find(isWritableFolder);
}

function nameByInode({ dev, ino }: Stats, purpose: string): string {
  return `cupsconf-${dev}-${ino}.${purpose}`;
}

/** For a file whose own folder will not do. Every hard link to it gets the same one. */
export function distantCompanion(stats: Stats, purpose: string): string {
  const folder = sharedFolder();
  if (folder) return join(folder, nameByInode(stats, purpose));
  const message = `The temporary folder ${escapeControls(tmpdir())} is missing or read-only, and this write needs one. Set TMPDIR to another.`;
  throw new CupsconfError("io", message);
}

/** Only for the holder of the file's lock. */
export function sweepLeftovers(realPath: string, backupPath: string): void {
  const stats = statSync(realPath, { throwIfNoEntry: false });
  const folder = sharedFolder();
  const distant = stats && folder ? [join(folder, nameByInode(stats, "old"))] : [];
  for (const path of [
    companion(realPath, "new"),
    companion(realPath, "old"),
    companion(backupPath, "new"),
    ...distant,
  ]) {
    try {
      rmSync(path, { force: true });
    } catch {
      // It is another user's, and in nobody's way.
    }
  }
}
