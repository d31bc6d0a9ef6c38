import { existsSync, realpathSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { hasCupsdName } from "../../config/catalog/file-names.js";
import { asciiLower } from "../../util/words.js";
import { tryQuietly } from "./system.js";

/**
 * The path of a file: URI. Undefined for any other URI, such as that of an unsaved document or of another machine's
 * file.
 */
export function pathOfUri(uri: string): string | undefined {
  if (!uri.startsWith("file:")) return undefined;
  const [, host = ""] = /^file:\/\/([^/]*)/.exec(uri) ?? [];
  const isThisHost = host !== "" && asciiLower(host) === asciiLower(hostname());
  return tryQuietly(() => fileURLToPath(isThisHost ? uri.replace(`//${host}`, "//") : uri));
}

/** The file name at the end of any URI. Undefined if it does not show the kind of file, as "Untitled-1" does not. */
export function nameInUri(uri: string): string | undefined {
  const last = uri.replace(/[?#].*/s, "").replace(/^.*[/:]/s, "");
  const name = tryQuietly(() => decodeURIComponent(last)) ?? last;
  return name.includes(".") || hasCupsdName(name) ? name : undefined;
}

export function withForwardSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

function staysInFolder(relativePath: string): boolean {
  return !/^\.\.(?:$|[/\\])/.test(relativePath) && !isAbsolute(relativePath);
}

/** True for a path through /proc/PID/root, which leads into that process's file system. */
export function isInProcess(path: string): boolean {
  return /^\/proc\/\d+\/root(?:\/|$)/.test(path);
}

/**
 * Resolves symbolic links. A path through /proc/PID/root stays as it is: that link reads as "/", although it leads into
 * a container.
 */
export function realPathOf(path: string): string {
  return isInProcess(resolve(path)) ? resolve(path) : realpathSync.native(path);
}

/** The path with the symbolic links of its folders resolved. The file itself keeps its name. */
export function inRealFolder(path: string): string {
  return join(tryQuietly(() => realPathOf(dirname(path))) ?? resolve(dirname(path)), basename(path));
}

export function isInSameFolder(path: string, other: string): boolean {
  return dirname(resolve(path)) === dirname(resolve(other));
}

export function repositoryAround(folder: string): string | undefined {
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : repositoryAround(dirname(folder));
}

/** The path from the top of the repository that holds the file. Outside a repository, the path stays as it is. */
export function repositoryPath(path: string): string {
  const real = inRealFolder(path);
  // GitHub's workspace may hold several checkouts, so it comes last.
  const { CI_PROJECT_DIR, GITHUB_WORKSPACE } = process.env;
  const tops = [CI_PROJECT_DIR, repositoryAround(process.cwd()), repositoryAround(dirname(real)), GITHUB_WORKSPACE];
  const relativePath = tops
    .map((top) => top && tryQuietly(() => relative(realpathSync.native(top), real)))
    .find((one) => one && staysInFolder(one));
  return relativePath ? withForwardSlashes(relativePath) : path;
}

/** Normalises a path, so that each file has one spelling: relative below the current folder, and absolute elsewhere. */
export function shortPath(path: string): string {
  const relativePath = relative(".", path);
  if (staysInFolder(relativePath)) return relativePath;
  // $PWD may lead through a symbolic link, and the current folder never does.
  const real = relative(".", inRealFolder(path));
  return staysInFolder(real) ? real : resolve(path);
}

export const GLOB_OPTIONS = { dot: true, ignore: ["**/node_modules/**", "**/.git/**"], expandDirectories: false };
