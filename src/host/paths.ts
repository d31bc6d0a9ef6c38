import { realpathSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { fold } from "../text/words.js";
import { attempt } from "./system.js";

/** Undefined for a URI that names no file here, such as that of an unsaved document or of another machine's file. */
export function pathOfUri(uri: string): string | undefined {
  if (!uri.startsWith("file:")) return undefined;
  const [, host = ""] = /^file:\/\/([^/]*)/.exec(uri) ?? [];
  const isOwn = host !== "" && fold(host) === fold(hostname());
  return attempt(() => fileURLToPath(isOwn ? uri.replace(`//${host}`, "//") : uri));
}

export function withForwardSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

/** One spelling for each file: relative below the current folder, and absolute elsewhere. */
export function shortPath(path: string): string {
  const isBelow = (near: string): boolean => !/^\.\.(?:$|[/\\])/.test(near) && !isAbsolute(near);
  const near = relative(".", path);
  if (isBelow(near)) return near;
  // $PWD may lead through a symbolic link, and the current folder never does.
  const real = relative(".", join(attempt(() => realpathSync.native(dirname(path))) ?? dirname(path), basename(path)));
  return isBelow(real) ? real : resolve(path);
}
