// Paths with forward slashes, as a repository and a deployed system have them. Nothing here touches a disk.

/** Removes "." and "..", doubled slashes and a slash at the end. */
export function normalizePath(path: string): string {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === "" || part === ".") continue;
    const leavesFolder = part === ".." && parts.length > 0 && parts.at(-1) !== "..";
    if (leavesFolder) parts.pop();
    else parts.push(part);
  }
  return (path.startsWith("/") ? "/" : "") + parts.join("/");
}

/** The folder "" is the current one. An absolute `path` stays as it is. */
export function joinPath(folder: string, path: string): string {
  return normalizePath(folder === "" || path.startsWith("/") ? path : `${folder}/${path}`);
}

export function folderOf(path: string): string {
  const slash = path.lastIndexOf("/");
  return slash === 0 ? "/" : path.slice(0, Math.max(0, slash));
}

/** The folders around a path, from the nearest outwards. */
export function ancestorFolders(path: string): string[] {
  const folders = [folderOf(path)];
  for (let last = folderOf(path); last !== "" && last !== "/"; last = folderOf(last)) folders.push(folderOf(last));
  return folders;
}

/** The rest of `path` below `folder`, or undefined if it lies elsewhere. */
export function pathBelow(folder: string, path: string): string | undefined {
  const prefix = folder === "" || folder === "/" ? folder : `${folder}/`;
  return path.startsWith(prefix) && path.length > prefix.length ? path.slice(prefix.length) : undefined;
}
