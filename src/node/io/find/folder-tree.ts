import { lstatSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import type { FileTree } from "../../../repository/source/source-files.js";
import { CupsconfError } from "../../../util/error.js";
import { LIMITS } from "../../../util/limits.js";
import { withForwardSlashes } from "../paths.js";
import { isFile, readBytes, unpacked } from "../read-file.js";
import { tryQuietly } from "../system.js";
import { listFiles } from "./list-files.js";

/** The files below a folder of this computer: the working folder of a repository, or a commit that is checked out. */
export class FolderTree implements FileTree {
  private listed: string[] | undefined;
  /** Contents that take the place of what is on the disk, such as standard input or the text in an editor. */
  private readonly held = new Map<string, Uint8Array>();

  /** `top` is absolute. */
  constructor(readonly top: string) {}

  /** The folder is listed only when a step looks for a file, which a plain config never does. */
  get paths(): readonly string[] {
    this.listed ??= listFiles(this.top, true).files;
    return this.listed;
  }

  /** Spares listing the folder again. */
  setListing(paths: string[]): void {
    this.listed = paths;
  }

  hold(path: string, content: Uint8Array): void {
    this.held.set(path, content);
  }

  /** The tree's name for a path of this computer. */
  pathOf(given: string): string {
    return withForwardSlashes(relative(this.top, resolve(given)));
  }

  onDisk(path: string): string {
    return join(this.top, path);
  }

  read(path: string): Uint8Array {
    const held = this.held.get(path);
    if (held) return held;
    const onDisk = this.onDisk(path);
    try {
      return unpacked(readBytes(onDisk, LIMITS.jsonBytes, path), path);
    } catch (error) {
      const isDangling = tryQuietly(() => lstatSync(onDisk).isSymbolicLink()) && !isFile(onDisk);
      throw isDangling ? new CupsconfError("io", "It is a link to a file that does not exist.") : error;
    }
  }

  latin1(bytes: Uint8Array): string {
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  }
}
