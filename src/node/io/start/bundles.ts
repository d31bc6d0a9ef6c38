import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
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

const FUNCTION_START = "(function(module,exports,require,__filename){";
const FUNCTION_END = "\n})";

/** A CommonJS file in ASCII as a function expression. Joining strings would copy a megabyte once more at each start. */
function readAsFunction(filename: string): string {
  const descriptor = openSync(filename, "r");
  const { size } = fstatSync(descriptor);
  const source = Buffer.allocUnsafe(FUNCTION_START.length + size + FUNCTION_END.length);
  let end = source.write(FUNCTION_START);
  for (let count = size; count > 0; end += count) count = readSync(descriptor, source, end, source.length - end, null);
  closeSync(descriptor);
  end += source.write(FUNCTION_END, end);
  return source.toString("latin1", 0, end);
}

/** The build's bytecode suits only its own version of V8. On another, the user's cache has that of an earlier run. */
export function loadBundle(name: string, cacheKey: string = name): Bundle {
  const filename = join(__dirname, `${name}.cjs`);
  const cachedData = readOwnCache(cacheKey) ?? readBuiltCache(name);
  const script = new Script(readAsFunction(filename), { filename, cachedData });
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
