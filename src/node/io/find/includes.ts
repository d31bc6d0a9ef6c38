import { dirname, isAbsolute, join, normalize } from "node:path";
import type { ReadOptions } from "../../../config/model/load/read-options.js";
import { realPathOf, shortPath } from "../paths.js";
import type { GivenFile, GivenRoot } from "../roots/given-root.js";
import { tryQuietly } from "../system.js";

/** Finds the file of an Include line as cupsd would: in ServerRoot, or else beside the including file. */
export function includeReader({ name, inner }: GivenFile, root: GivenRoot): ReadOptions["readInclude"] {
  const { files } = root;
  const realName = (given: string): string => tryQuietly(() => realPathOf(root.resolve(given).path)) ?? given;
  return (included, serverRoot) => {
    const isInImage = root.image !== undefined && inner !== undefined;
    const beside = isInImage ? files.show(join(dirname(inner), included)) : join(dirname(name), included);
    const inServerRoot = serverRoot ? [files.show(join(serverRoot, included))] : [];
    const candidates = isAbsolute(included) ? [files.show(normalize(included))] : [...inServerRoot, beside];
    for (const found of candidates) {
      const source = root.tryRead(found);
      if (source) return { name: realName(found) === realName(name) ? name : shortPath(realName(found)), source };
    }
    return undefined;
  };
}
