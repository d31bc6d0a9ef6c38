import { lstatSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { tryQuietly } from "../system.js";
import { isPrivate, privateFolder } from "./private-folder.js";

// V8 runs cached bytecode unchecked, so it is kept only where no other user can have put it.

/** A digest of the bundles, which the build fills in. V8 itself compares only their lengths. */
declare const BUILD_ID: string;

const KEPT_MILLISECONDS = 30 * 24 * 3600 * 1000;

/** The user's cache folder, or else one in the temporary folder, as for a service with no home. */
function cacheFolder(create: boolean): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME, TMPDIR, NODE_DISABLE_COMPILE_CACHE } = process.env;
  if (NODE_DISABLE_COMPILE_CACHE) return undefined;
  const given = (path: string | undefined): string | undefined => (path && isAbsolute(path) ? path : undefined);
  const home = given(HOME);
  const caches = given(XDG_CACHE_HOME) ?? given(LOCALAPPDATA) ?? (home && privateFolder(home, ".cache", create));
  const usual = caches && privateFolder(caches, "cupsconf", create);
  if (usual || !process.geteuid) return usual;
  return privateFolder(given(TMPDIR) ?? "/tmp", `cupsconf-cache-${process.geteuid()}`, create);
}

function fileName(key: string): string {
  return `${key}-${BUILD_ID}-${process.version}-${process.arch}.cache`;
}

export function readOwnCache(key: string): Buffer | undefined {
  const folder = cacheFolder(false);
  if (!folder) return undefined;
  const path = join(folder, fileName(key));
  return tryQuietly(() => {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    return stats?.isFile() && isPrivate(stats) ? readFileSync(path) : undefined;
  });
}

/** A cache only saves time, so a failure to write one is no error. */
export function writeOwnCache(key: string, makeBytecode: () => Buffer): void {
  const folder = cacheFolder(true);
  if (!folder) return;
  const path = join(folder, fileName(key));
  const staged = `${path}.${process.pid}`;
  tryQuietly(() => {
    for (const old of readdirSync(folder).map((name) => join(folder, name)))
      if (Date.now() - lstatSync(old).mtimeMs > KEPT_MILLISECONDS) rmSync(old, { force: true });
    writeFileSync(staged, makeBytecode(), { flag: "wx", mode: 0o600, flush: true });
    renameSync(staged, path);
  });
  tryQuietly(() => rmSync(staged, { force: true }));
}
