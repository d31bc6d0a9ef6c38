import { lstatSync, mkdirSync, realpathSync, type Stats } from "node:fs";
import { dirname, join } from "node:path";
import { tryQuietly } from "../system.js";

const WRITABLE_BY_OTHERS = 0o022;
const STICKY = 0o1000;

/** Undefined on Windows, where a profile's folders are private already. */
const OWN_ID = process.geteuid?.();

export function isPrivate({ uid, mode }: Stats): boolean {
  return OWN_ID === undefined || (uid === OWN_ID && (mode & WRITABLE_BY_OTHERS) === 0);
}

/** Whether nobody else could put another entry in the place of one of ours, there or further up. */
function isSafeParent(folder: string): boolean {
  if (OWN_ID === undefined) return true;
  const { uid, mode } = lstatSync(folder);
  const holds = (uid === OWN_ID || uid === 0) && ((mode & WRITABLE_BY_OTHERS) === 0 || (mode & STICKY) !== 0);
  return holds && (dirname(folder) === folder || isSafeParent(dirname(folder)));
}

/** The real path of a folder that only this user and root can change. Undefined if `name` in `parent` is no such. */
export function privateFolder(parent: string, name: string, create: boolean): string | undefined {
  return tryQuietly(() => {
    const path = join(realpathSync.native(parent), name);
    if (!isSafeParent(dirname(path))) return undefined;
    if (create) mkdirSync(path, { recursive: true, mode: 0o700 });
    const stats = lstatSync(path, { throwIfNoEntry: false });
    return stats?.isDirectory() && isPrivate(stats) ? path : undefined;
  });
}
