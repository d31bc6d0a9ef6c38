import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { tryQuietly } from "../system.js";
import { readOwnCache, writeOwnCache } from "./code-cache.js";

interface Bundle {
  script: Script;
  exports: unknown;
  cacheKey: string;
}

/** By file name, without the extension. The build saves the bytecode of these. */
export const loaded: Map<string, Bundle> = new Map();

function readBuiltCache(name: string): Buffer | undefined {
  return tryQuietly(() => readFileSync(join(__dirname, `${name}.cache`)));
}

/** The build's bytecode suits only its own version of V8. On another, the user's cache has that of an earlier run. */
export function loadBundle(name: string, cacheKey: string = name): Bundle {
  const filename = join(__dirname, `${name}.cjs`);
  const cachedData = readOwnCache(cacheKey) ?? readBuiltCache(cacheKey) ?? readBuiltCache(name);
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  const bundle = { script, exports: {}, cacheKey };
  loaded.set(name, bundle);
  script.runInThisContext()(bundle, bundle.exports, requireFromBundle, filename);
  return bundle;
}

/** Call it after the work, so that the bytecode has the functions that ran. */
export function replaceRejectedCaches(): void {
  // The Debian package has no bytecode at all, and the command's own is always worth keeping.
  for (const [name, { script, cacheKey }] of loaded)
    if (script.cachedDataRejected ?? name === "cli") writeOwnCache(cacheKey, () => script.createCachedData());
}

function requireFromBundle(id: string): unknown {
  if (!id.startsWith("./")) return require(id);
  const name = id.slice("./".length, -".cjs".length);
  return (loaded.get(name) ?? loadBundle(name)).exports;
}

export const PACKAGE_ROOT: string = join(__dirname, "..");
