// Picks the files that are a config themselves out of those of a folder.

import { dirname, join, resolve } from "node:path";
import { isFragmentName } from "../../../config/catalog/file-names.js";
import { type Decoded, decode } from "../../../util/source.js";
import { isFile } from "../read-file.js";
import type { GivenRoot } from "../roots/given-root.js";
import { isConfName, isOurFragment, isSchedulerConfig, type OwnFolders } from "./own-files.js";

export class ConfigSearch implements OwnFolders {
  private readonly ownFolders = new Set<string>();

  constructor(private readonly root: GivenRoot) {}

  /** The paths that are a config, in their order. `namedFolder` is the folder that the user gave. */
  among(paths: readonly string[], namedFolder?: string): string[] {
    const confs = paths.filter(isConfName);
    const found = new Set(confs.filter((path) => isSchedulerConfig(path, this.textOf(path))));
    for (const path of found) this.ownFolders.add(dirname(resolve(path)));
    if (namedFolder !== undefined && isFragmentName(join(resolve(namedFolder), "fragment")))
      this.ownFolders.add(resolve(namedFolder));
    for (const path of confs) if (!found.has(path) && isOurFragment(path, this.textOf(path), this)) found.add(path);
    return confs.filter((path) => found.has(path));
  }

  /** Whether a folder has a config of ours. */
  has(folder: string): boolean {
    if (this.ownFolders.has(folder)) return true;
    const hasOwnFile = ["cupsd.conf", "cups-files.conf"].some((name) => isFile(join(folder, name)));
    return hasOwnFile && !isFragmentName(join(folder, "fragment"));
  }

  isAmongFragments(path: string): boolean {
    const folder = dirname(resolve(path));
    return isFragmentName(resolve(path)) && (this.has(folder) || this.has(dirname(folder)));
  }

  private textOf(path: string): Decoded | undefined {
    const source = this.root.tryRead(path);
    return source && decode(source);
  }
}
