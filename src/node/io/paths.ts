import { existsSync, realpathSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { hasCupsdName } from "../../config/catalog/file-names.js";
import { asciiLower } from "../../util/words.js";
import { attempt } from "./system.js";

/** Undefined for a URI that names no file here, such as that of an unsaved document or of another machine's file. */
export function pathOfUri(uri: string): string | undefined {
  if (!uri.startsWith("file:")) return undefined;
  const [, host = ""] = /^file:\/\/([^/]*)/.exec(uri) ?? [];
  const isOwn = host !== "" && asciiLower(host) === asciiLower(hostname());
  return attempt(() => fileURLToPath(isOwn ? uri.replace(`//${host}`, "//") : uri));
}

/** The last part of any URI's path. Undefined where it says nothing, as that of an unsaved document. */
export function nameInUri(uri: string): string | undefined {
  const last = uri.replace(/[?#].*/s, "").replace(/^.*[/:]/s, "");
  const name = attempt(() => decodeURIComponent(last)) ?? last;
  return name.includes(".") || hasCupsdName(name) ? name : undefined;
}

export function withForwardSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

function isBelow(near: string): boolean {
  return !/^\.\.(?:$|[/\\])/.test(near) && !isAbsolute(near);
}

export function isInProcess(path: string): boolean {
  return /^\/proc\/\d+\/root(?:\/|$)/.test(path);
}

/** The link /proc/PID/root reads as "/", although it leads into a container. A path through it stays as it is. */
export function realPathOf(path: string): string {
  return isInProcess(resolve(path)) ? resolve(path) : realpathSync.native(path);
}

/** With the symbolic links of its folders followed. The file itself keeps its name. */
export function inRealFolder(path: string): string {
  return join(attempt(() => realPathOf(dirname(path))) ?? resolve(dirname(path)), basename(path));
}

export function isInSameFolder(path: string, other: string): boolean {
  return dirname(resolve(path)) === dirname(resolve(other));
}

function repositoryAround(folder: string): string | undefined {
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : repositoryAround(dirname(folder));
}

/** Relative to the top of the repository that holds the file. Outside one, the path stays as it is. */
export function repositoryPath(path: string): string {
  const real = inRealFolder(path);
  // GitHub's workspace may hold several checkouts, so it comes last.
  const { CI_PROJECT_DIR, GITHUB_WORKSPACE } = process.env;
  const tops = [CI_PROJECT_DIR, repositoryAround(process.cwd()), repositoryAround(dirname(real)), GITHUB_WORKSPACE];
  const near = tops
    .map((top) => top && attempt(() => relative(realpathSync.native(top), real)))
    .find((one) => one && isBelow(one));
  return near ? withForwardSlashes(near) : path;
}

/** One spelling for each file: relative below the current folder, and absolute elsewhere. */
export function shortPath(path: string): string {
  const near = relative(".", path);
  if (isBelow(near)) return near;
  // $PWD may lead through a symbolic link, and the current folder never does.
  const real = relative(".", inRealFolder(path));
  return isBelow(real) ? real : resolve(path);
}

export const GLOB_OPTIONS = { dot: true, ignore: ["**/node_modules/**", "**/.git/**"], expandDirectories: false };
