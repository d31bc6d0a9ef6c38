// Opens what --root names as a `Root`. This machine and a folder are a FolderRoot. An image's archive is streamed into a
// MemoryRoot (image-archive.ts), which keeps only the files that may concern CUPS. GivenRoot then maps the paths that a
// user gives into the root.
//
// For example, with --root ./image both /etc/cups/cupsd.conf and ./image/etc/cups/cupsd.conf name the image's file.

import { statSync } from "node:fs";
import { isAbsolute, relative, resolve } from "node:path";
import { findLaunch, type Launch, SERVER_ROOTS } from "../../../diagnose/machine/launch.js";
import { parentOf, type Root } from "../../../diagnose/machine/root.js";
import { realPathOf, withForwardSlashes } from "../paths.js";
import { isFile, readConfig, STDIN, unpacked } from "../read-file.js";
import { ioError, tryQuietly } from "../system.js";
import { FolderRoot, isLayoutFolder } from "./folder-root.js";

/** A path that the user gave, and where it leads. */
export interface GivenFile {
  name: string;
  /** The path inside the machine or image. Undefined for a file outside the image. */
  inner: string | undefined;
  /** The path to read and write on this computer. For a file in an archive it is only for display. */
  path: string;
  /** True if the file is in one of the machine's CUPS folders, or cupsd is started with it. */
  isOwn: boolean;
  /** True for the cupsd.conf that the machine's cupsd is started with. */
  isMainConfig: boolean;
}

/** The machine that a command is about, and how the paths that a user gives lead into it. */
export class GivenRoot {
  /** The value of --root, as the prefix of a path that is shown. Undefined for this machine. */
  readonly image: string | undefined;
  private readonly folder: FolderRoot | undefined;
  private cachedLaunch: Launch | undefined;

  constructor(readonly files: Root) {
    this.folder = files instanceof FolderRoot ? files : undefined;
    this.image = this.folder ? this.folder.folder : files.show("");
  }

  get isArchive(): boolean {
    return this.folder === undefined;
  }

  get launch(): Launch {
    this.cachedLaunch ??= findLaunch(this.files);
    return this.cachedLaunch;
  }

  resolve(name: string): GivenFile {
    const inner = name === STDIN ? undefined : this.innerPath(name);
    if (inner === undefined) return { name, inner, path: name, isOwn: false, isMainConfig: false };
    const isImage = this.image !== undefined;
    const path = isImage ? (this.folder?.locate(inner) ?? this.files.show(inner)) : name;
    const startedWith = [this.cachedLaunch?.config, this.cachedLaunch?.cupsFiles];
    const isOwn = SERVER_ROOTS.includes(parentOf(inner)) || startedWith.includes(inner);
    return { name, inner, path, isOwn, isMainConfig: (isImage || isOwn) && inner === this.launch.config };
  }

  private innerPath(given: string): string | undefined {
    const { image } = this;
    if (image === undefined) return withForwardSlashes(resolve(given));
    const within = [image, ...(this.folder ? [realPathOf(image)] : [])]
      .map((top) => relative(top, given))
      .find((path) => !/^\.\.(?:$|[/\\])/.test(path) && !isAbsolute(path));
    if (within !== undefined) return `/${withForwardSlashes(within)}`;
    return SERVER_ROOTS.some((folder) => `${given}/`.startsWith(`${folder}/`)) ? given : undefined;
  }

  /** The content of a path that lies in an archive. Throws if the archive lacks it. */
  archiveContentOf({ name, inner }: GivenFile): Uint8Array | undefined {
    if (!this.isArchive || inner === undefined) return undefined;
    const content = this.files.read(inner);
    if (!content)
      throw ioError("read", this.files.show(inner), { code: this.files.stat(inner)?.isFolder ? "EISDIR" : "ENOENT" });
    return unpacked(content, name);
  }

  /** Reads a config. Undefined if the path is no file, or cannot be read. */
  tryRead(name: string): Uint8Array | undefined {
    return tryQuietly(() => {
      const file = this.resolve(name);
      return this.archiveContentOf(file) ?? (isFile(file.path) ? readConfig(file.path) : undefined);
    });
  }
}

/** Reads the image's archive into memory if `root` names one. Undefined for a plain folder, which is read in place. */
export async function openArchiveIfAny(root: string | undefined): Promise<Root | undefined> {
  if (root === undefined) return undefined;
  const isImage = root === STDIN || tryQuietly(() => statSync(root).isDirectory()) === false || isLayoutFolder(root);
  return isImage ? (await import("./image-archive.js")).readImage(root) : undefined;
}
