// This folder reads the facts about a machine from its files: accounts, systemd's units, processes, certificates.
// All of it goes through a `Root`, so the same code serves this machine, a container and an image, and runs no program.
// launch.ts works out how cupsd is started, and an `Installation` hands the root and the launch to doctor's checks.
//
// For example, findLaunch(root) finds "ExecStart=/usr/sbin/cupsd -l -c /srv/a.conf" in cups.service, and so knows that
// the config is /srv/a.conf and that cupsd starts on demand.

import { escapeControls } from "../../util/escape.js";
import { decode } from "../../util/source.js";

/** Whether a path exists. "hidden" means that we lack the permission to find out. */
export type Presence = "there" | "missing" | "hidden";

export interface FileFacts {
  isFolder: boolean;
  size: number;
  mode: number;
  uid: number;
  gid: number;
  /** In milliseconds since 1970. */
  modified: number;
}

/** How an image says that it is started. */
export interface ImageConfig {
  /** The image's entrypoint, followed by its command. */
  command: readonly string[];
  environment: ReadonlyMap<string, string>;
  workingFolder: string;
  /** The value of USER: a name or an id, perhaps with a group after a colon. Empty for root. */
  user: string;
  /** The platforms of an archive that has several. The one that was read comes first. */
  platforms: readonly string[];
}

/** The files of a machine, or of an image of one. Paths are those that its cupsd would use, and links never lead out. */
export interface Root {
  /** machine: this one. container: a running one, seen through /proc. image: a folder or an archive. */
  readonly kind: "machine" | "container" | "image";
  readonly imageConfig?: ImageConfig | undefined;
  /** The files are held in memory, and have no path on this computer. */
  readonly isArchive?: boolean;
  presence(path: string): Presence;
  stat(path: string): FileFacts | undefined;
  /** Where the path itself points, if it is a symbolic link. */
  linkTarget(path: string): string | undefined;
  read(path: string, limit?: number): Uint8Array | undefined;
  readEnd(path: string, bytes: number): Uint8Array | undefined;
  list(folder: string): string[] | undefined;
  /** The free space on the file system that holds the path. Not known for an image. */
  freeBytes(path: string): number | undefined;
  /** The path as the user has to give it. */
  show(path: string): string;
}

const MOST_LINKS = 40;

export function parentOf(path: string): string {
  return path.replace(/\/[^/]+\/*$/, "") || "/";
}

/** Follows symbolic links as if the root were the real one. Undefined for a loop. */
export function followLinks(path: string, targetOf: (path: string) => string | undefined): string | undefined {
  let resolved: string[] = [];
  // The parts that are still to resolve, as a stack with the next one on top.
  const remaining = path.split("/").reverse();
  let linksFollowed = 0;
  for (let part = remaining.pop(); part !== undefined; part = remaining.pop()) {
    if (part === "..") resolved.pop();
    if (["", ".", ".."].includes(part)) continue;
    const target = targetOf(`/${[...resolved, part].join("/")}`);
    if (target === undefined) {
      resolved.push(part);
      continue;
    }
    linksFollowed++;
    if (linksFollowed > MOST_LINKS) return undefined;
    if (target.startsWith("/")) resolved = [];
    remaining.push(...target.split("/").reverse());
  }
  return `/${resolved.join("/")}`;
}

export function exists(root: Root, ...paths: string[]): boolean {
  return paths.some((path) => root.presence(path) === "there");
}

export function textAt(root: Root, path: string): string | undefined {
  const bytes = root.read(path);
  return bytes && decode(bytes).text;
}

/** The fields of each line of a system table, without comments. */
export function tableOf(root: Root, path: string, separator: string | RegExp): string[][] | undefined {
  const lines = textAt(root, path)
    ?.split("\n")
    .map((line) => line.replace(/#.*/, "").trim());
  return lines?.filter((line) => line !== "").map((line) => line.split(separator));
}

/**
 * A path for a command that the user is to run. For an archive it is the path inside, since the command is run in the
 * container.
 */
export function pathToUse(root: Root, path: string): string {
  return root.isArchive ? path : root.show(path);
}

/** A path for a message. */
export function pathName(root: Root, path: string): string {
  return escapeControls(pathToUse(root, path));
}
