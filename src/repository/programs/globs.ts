import { baseName } from "../../config/catalog/file-names.js";
import { unique } from "../../util/collections.js";
import { folderOf, joinPath, pathBelow } from "../source/paths.js";
import type { TargetSystem } from "../target/target-system.js";

export function isGlob(path: string): boolean {
  return /[*?]/.test(path);
}

/** Whether one name matches a shell's pattern with * and ?. It never backtracks far, whatever the pattern. */
export function matchesGlob(pattern: string, name: string): boolean {
  const fits = (part: string, at: number): boolean =>
    at >= 0 &&
    at + part.length <= name.length &&
    [...part].every((letter, i) => letter === "?" || letter === name[at + i]);
  const [first = "", ...others] = pattern.split("*");
  const last = others.pop();
  if (last === undefined) return name.length === first.length && fits(first, 0);
  let at = first.length;
  for (const part of others) {
    while (at <= name.length && !fits(part, at)) at++;
    at += part.length;
  }
  return fits(first, 0) && name.length - last.length >= at && fits(last, name.length - last.length);
}

/** The files and folders among `paths` that a pattern in the last part of `glob` matches. */
export function entriesMatching(glob: string, paths: readonly string[]): string[] {
  const folder = folderOf(glob);
  const names = unique(paths.flatMap((path) => pathBelow(folder, path)?.split("/")[0] ?? []));
  return names.filter((name) => matchesGlob(baseName(glob), name)).map((name) => joinPath(folder, name));
}

/** As the shell does, a pattern that matches nothing that we know of stays as it is. */
export function expandGlob(target: TargetSystem, path: string): string[] {
  if (!isGlob(baseName(path))) return [path];
  const folder = target.realPath(folderOf(path));
  const matches = entriesMatching(joinPath(folder, baseName(path)), target.filesBelow(folder));
  return matches.length > 0 ? matches : [path];
}
