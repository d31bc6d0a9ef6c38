import { lstatSync, readdirSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import type { Presence } from "../../machine/root.js";
import { withForwardSlashes } from "../paths.js";
import { isFile, readBytes, STDIN } from "../read-file.js";
import { attempt, errorCode, ioError } from "../system.js";

const MOST_LINKS = 40;

/** Where CUPS keeps its files on Linux, the BSDs and macOS. */
const SERVER_ROOTS = ["/etc/cups", "/usr/local/etc/cups", "/private/etc/cups"];

/** This machine's file system, or an unpacked image's. Nothing that is read through an image leaves its folder. */
export class Root {
  /** As the user gave it. Undefined for this machine. */
  readonly image: string | undefined;
  private readonly real: string;

  constructor(folder?: string) {
    try {
      this.real = realpathSync(folder ?? sep);
      if (!statSync(this.real).isDirectory()) throw new Error("it is not a folder");
    } catch (error) {
      throw ioError("use as the root", folder ?? sep, error);
    }
    this.image = dirname(this.real) === this.real ? undefined : folder;
  }

  /** Follows symbolic links as if the image were the root. */
  locate(path: string): string {
    if (this.image === undefined) return path;
    const done: string[] = [];
    const ahead = path.split("/").reverse();
    for (let part = ahead.pop(), links = 0; part !== undefined; part = ahead.pop()) {
      if (part === "..") done.pop();
      if (["", ".", ".."].includes(part)) continue;
      const here = join(this.image, ...done, part);
      const target = linkAt(here);
      if (target === undefined) done.push(part);
      else if (++links > MOST_LINKS) throw ioError("read", this.show(path), { code: "ELOOP" });
      else {
        if (target.startsWith("/")) done.length = 0;
        ahead.push(...target.split("/").reverse());
      }
    }
    return join(this.image, ...done);
  }

  /** What the machine itself calls a path that the user gave. Undefined for one outside the image. */
  inner(given: string): string | undefined {
    if (this.image === undefined) return withForwardSlashes(resolve(given));
    const within = [this.image, this.real]
      .map((top) => relative(top, given))
      .find((path) => !/^\.\.(?:$|[/\\])/.test(path) && !isAbsolute(path));
    if (within !== undefined) return `/${withForwardSlashes(within)}`;
    return SERVER_ROOTS.some((folder) => `${given}/`.startsWith(`${folder}/`)) ? given : undefined;
  }

  /** Where to read or write a path that the user gave. */
  reach(given: string): string {
    const inner = this.image === undefined || given === STDIN ? undefined : this.inner(given);
    return inner === undefined ? given : this.locate(inner);
  }

  show(path: string): string {
    return this.image === undefined ? path : join(this.image, path);
  }

  /** Whether a file is one that the machine's own cupsd reads, or lies beside those. */
  owns(given: string): boolean {
    return SERVER_ROOTS.includes(dirname(this.inner(given) ?? ""));
  }

  get serverRoot(): string {
    return SERVER_ROOTS.find((folder) => this.presence(folder) !== "missing") ?? "/etc/cups";
  }

  presence(path: string): Presence {
    try {
      statSync(this.locate(path));
      return "there";
    } catch (error) {
      return errorCode(error) === "EACCES" ? "hidden" : "missing";
    }
  }

  read(path: string, limit?: number): Uint8Array | undefined {
    return attempt(() => (isFile(this.locate(path)) ? readBytes(this.locate(path), limit) : undefined));
  }

  list(folder: string): string[] | undefined {
    return attempt(() => readdirSync(this.locate(folder)).sort());
  }
}

function linkAt(path: string): string | undefined {
  return attempt(() => (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined));
}
