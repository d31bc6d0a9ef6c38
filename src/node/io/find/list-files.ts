import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { ioError, tryQuietly } from "../system.js";

const SKIPPED_FOLDERS = ["node_modules", ".git"];

export interface FolderListing {
  /** The paths below the folder, with forward slashes, in the order of their names. A dangling link is among them. */
  files: string[];
  /** The folders that cannot be listed, each with a sentence that says why. */
  unlisted: { path: string; reason: string }[];
}

/** A link to a folder is followed, unless it leads to one that it lies in. */
export function listFiles(top: string, followsLinks: boolean): FolderListing {
  const listing: FolderListing = { files: [], unlisted: [] };
  const entriesOf = (folder: string): Dirent[] => {
    try {
      return readdirSync(join(top, folder), { withFileTypes: true });
    } catch (error) {
      // Node.js cannot open a name that is not UTF-8 by the text that it lists it as.
      const reason = folder.includes("\ufffd")
        ? "The folder's name is not UTF-8."
        : ioError("list", folder || top, error).message;
      listing.unlisted.push({ path: folder, reason });
      return [];
    }
  };
  const visit = (folder: string, realFolders: readonly string[]): void => {
    for (const entry of entriesOf(folder)) {
      if (SKIPPED_FOLDERS.includes(entry.name)) continue;
      const path = folder === "" ? entry.name : `${folder}/${entry.name}`;
      const linked = entry.isSymbolicLink() ? tryQuietly(() => statSync(join(top, path))) : undefined;
      if (entry.isDirectory()) visit(path, [...realFolders, join(realFolders.at(-1) ?? "", entry.name)]);
      else if (entry.isFile() || (entry.isSymbolicLink() && followsLinks && (!linked || linked.isFile())))
        listing.files.push(path);
      else if (linked?.isDirectory() && followsLinks) {
        const real = realpathSync.native(join(top, path));
        if (!realFolders.some((open) => open === real || open.startsWith(join(real, "/"))))
          visit(path, [...realFolders, real]);
      }
    }
  };
  visit("", [tryQuietly(() => realpathSync.native(top)) ?? top]);
  listing.files.sort();
  return listing;
}

/** The names in one folder. None where it cannot be listed. */
export function namesIn(folder: string): string[] {
  return tryQuietly(() => readdirSync(folder)) ?? [];
}
