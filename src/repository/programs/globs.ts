import { baseName } from "../../config/catalog/file-names.js";
import { unique } from "../../util/collections.js";
import { folderOf, joinPath, pathBelow } from "../source/paths.js";
import type { TargetSystem } from "../target/target-system.js";

export function isGlob(path: string): boolean {
  return /[*?]/.test(path);
}

/** True if a name matches a shell's pattern with * and ?. No RegExp is used, since one could take exponential time. */
export function matchesGlob(pattern: string, name: string): boolean {
  const fits = (part: string, offset: number): boolean =>
    offset >= 0 &&
    offset + part.length <= name.length &&
    [...part].every((letter, index) => letter === "?" || letter === name[offset + index]);
  const [first = "", ...others] = pattern.split("*");
  const last = others.pop();
  if (last === undefined) return name.length === first.length && fits(first, 0);
  let offset = first.length;
  for (const part of others) {
    while (offset <= name.length && !fits(part, offset)) offset++;
    offset += part.length;
  }
  return fits(first, 0) && name.length - last.length >= offset && fits(last, name.length - last.length);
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
