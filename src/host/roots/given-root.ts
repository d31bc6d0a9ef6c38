import { statSync } from "node:fs";
import { isAbsolute, relative, resolve } from "node:path";
import type { Launch } from "../../machine/launch.js";
import { findLaunch, SERVER_ROOTS } from "../../machine/launch.js";
import type { Root } from "../../machine/root.js";
import { parentOf } from "../../machine/root.js";
import { realPathOf, withForwardSlashes } from "../paths.js";
import { isFile, readConfig, STDIN, unpacked } from "../read-file.js";
import { attempt, ioError } from "../system.js";
import { FolderRoot } from "./folder-root.js";

/** The machine that a command is about, and how the paths that a user gives lead into it. */
export class GivenRoot {
  readonly files: Root;
  /** What --root was, as it starts a path that is shown. Undefined for this machine. */
  readonly image: string | undefined;
  private readonly folder: FolderRoot | undefined;
  private found: Launch | undefined;

  constructor(files: Root) {
    this.files = files;
    this.folder = files instanceof FolderRoot ? files : undefined;
    this.image = this.folder ? this.folder.folder : files.show("");
  }

  get isArchive(): boolean {
    return this.folder === undefined;
  }

  get launch(): Launch {
    this.found ??= findLaunch(this.files);
    return this.found;
  }

  /** What the machine itself calls a path that the user gave. Undefined for one outside the image. */
  inner(given: string): string | undefined {
    const { image } = this;
    if (image === undefined) return withForwardSlashes(resolve(given));
    const within = [image, ...(this.folder ? [realPathOf(image)] : [])]
      .map((top) => relative(top, given))
      .find((path) => !/^\.\.(?:$|[/\\])/.test(path) && !isAbsolute(path));
    if (within !== undefined) return `/${withForwardSlashes(within)}`;
    return SERVER_ROOTS.some((folder) => `${given}/`.startsWith(`${folder}/`)) ? given : undefined;
  }

  /** Where to read or write a path that the user gave. A path in an archive is nowhere. */
  reach(given: string): string {
    const inner = this.image === undefined || given === STDIN ? undefined : this.inner(given);
    if (inner === undefined) return given;
    return this.folder?.locate(inner) ?? this.files.show(inner);
  }

  /** The content of a path that lies in an archive. Throws if the archive lacks it. */
  heldContent(given: string): Uint8Array | undefined {
    const inner = this.isArchive && given !== STDIN ? this.inner(given) : undefined;
    if (inner === undefined) return undefined;
    const content = this.files.read(inner);
    if (!content)
      throw ioError("read", this.files.show(inner), { code: this.files.stat(inner)?.isFolder ? "EISDIR" : "ENOENT" });
    return unpacked(content, given);
  }

  /** Undefined for what is no file, or cannot be read. */
  tryRead(given: string): Uint8Array | undefined {
    return attempt(
      () => this.heldContent(given) ?? (isFile(this.reach(given)) ? readConfig(this.reach(given)) : undefined),
    );
  }

  /** Whether a file is one that the machine's own cupsd reads, or lies beside those. */
  owns(given: string): boolean {
    const inner = this.inner(given) ?? "";
    return SERVER_ROOTS.includes(parentOf(inner)) || [this.found?.config, this.found?.cupsFiles].includes(inner);
  }

  /** Whether it is the very cupsd.conf that the machine's cupsd is started with. */
  isMainConfig(given: string): boolean {
    return (this.image !== undefined || this.owns(given)) && this.inner(given) === this.launch.config;
  }
}

/** Reads an archive into memory. A folder needs no opening. */
export async function openArchiveIfAny(root: string | undefined): Promise<Root | undefined> {
  if (root === undefined || (root !== STDIN && attempt(() => statSync(root).isDirectory()) !== false)) return undefined;
  return (await import("./image-archive.js")).readImage(root);
}
