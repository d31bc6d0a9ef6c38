import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { realPathOf } from "../paths.js";
import { ioError, tryQuietly } from "../system.js";

function isFolder(path: string): boolean {
  return tryQuietly(() => statSync(path).isDirectory()) === true;
}

function fragmentsIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => /^[^.].*\.(?:conf|jsonc?)$/i.test(name));
    return names
      .sort()
      .map((name) => join(folder, name))
      .filter((path) => !isFolder(path));
  } catch (error) {
    throw ioError("read", folder, error);
  }
}

/** A folder stands for its fragments in the order of their names, without `others` that may lie there too. */
export function fragmentsAt(paths: readonly string[], others: readonly string[]): string[] {
  const real = (path: string): string => tryQuietly(() => realPathOf(path)) ?? path;
  const leftOut = new Set(others.map(real));
  return paths.flatMap((path) =>
    isFolder(path) ? fragmentsIn(path).filter((one) => !leftOut.has(real(one))) : [path],
  );
}
