import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  openSync,
  readdirSync,
  readlinkSync,
  readSync,
  statfsSync,
  statSync,
} from "node:fs";
import { dirname, join, sep } from "node:path";
import { baseName } from "../../../config/catalog/file-names.js";
import { type FileFacts, followLinks, type Presence, parentOf, type Root } from "../../../diagnose/machine/root.js";
import { isInProcess, realPathOf } from "../paths.js";
import { isFile, readBytes } from "../read-file.js";
import { errorCode, ioError, tryQuietly } from "../system.js";

function linkAt(path: string): string | undefined {
  return tryQuietly(() =>
    lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined,
  );
}

/** This machine's file system, or a folder's. Nothing that is read through a folder leaves it. */
export class FolderRoot implements Root {
  readonly kind: Root["kind"];
  /** The folder as the user gave it. Undefined for this machine. */
  readonly folder: string | undefined;

  constructor(given?: string) {
    try {
      const real = realPathOf(given ?? sep);
      if (!statSync(real).isDirectory()) throw new Error("it is not a folder");
      this.folder = dirname(real) === real ? undefined : given;
      if (this.folder === undefined) this.kind = "machine";
      else this.kind = isInProcess(real) ? "container" : "image";
    } catch (error) {
      throw ioError("use as the root", given ?? sep, error);
    }
  }

  /** Converts a path of the root to one on this computer. Symbolic links are resolved inside the root. */
  locate(path: string): string {
    const { folder } = this;
    if (folder === undefined) return path;
    const real = followLinks(path, (step) => linkAt(join(folder, step)));
    if (real === undefined) throw ioError("read", this.show(path), { code: "ELOOP" });
    return join(folder, real);
  }

  show(path: string): string {
    return this.folder === undefined ? path : join(this.folder, path);
  }

  presence(path: string): Presence {
    try {
      statSync(this.locate(path));
      return "there";
    } catch (error) {
      return errorCode(error) === "EACCES" ? "hidden" : "missing";
    }
  }

  stat(path: string): FileFacts | undefined {
    const stats = tryQuietly(() => statSync(this.locate(path)));
    return stats && { ...stats, isFolder: stats.isDirectory(), modified: stats.mtimeMs };
  }

  linkTarget(path: string): string | undefined {
    return tryQuietly(() => linkAt(join(this.locate(parentOf(path)), baseName(path))));
  }

  read(path: string, limit?: number): Uint8Array | undefined {
    return tryQuietly(() => (isFile(this.locate(path)) ? readBytes(this.locate(path), limit) : undefined));
  }

  readEnd(path: string, bytes: number): Uint8Array | undefined {
    const fd = tryQuietly(() =>
      isFile(this.locate(path)) ? openSync(this.locate(path), constants.O_RDONLY) : undefined,
    );
    if (fd === undefined) return undefined;
    try {
      const buffer = Buffer.alloc(bytes);
      return buffer.subarray(0, readSync(fd, buffer, 0, bytes, Math.max(0, fstatSync(fd).size - bytes)));
    } finally {
      closeSync(fd);
    }
  }

  list(folder: string): string[] | undefined {
    return tryQuietly(() => readdirSync(this.locate(folder)).sort());
  }

  freeBytes(path: string): number | undefined {
    const stats = this.kind === "image" ? undefined : tryQuietly(() => statfsSync(this.locate(path)));
    if (!stats || stats.blocks === 0) return undefined;
    const isOutOfInodes = stats.files > 0 && stats.ffree === 0;
    return isOutOfInodes ? 0 : stats.bfree * stats.bsize;
  }
}

/** True for a folder in the OCI image layout, which holds an image's layers and not its files. */
export function isLayoutFolder(path: string): boolean {
  return isFile(join(path, "oci-layout")) && isFile(join(path, "index.json"));
}
