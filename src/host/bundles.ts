import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

interface Bundle {
  script: Script;
  exports: unknown;
}

/** By file name, without the extension. The build saves the bytecode of these. */
export const loaded: Map<string, Bundle> = new Map();

function readCache(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** Loads a bundle with the bytecode that the build left. V8 ignores a cache from another version. */
export function loadBundle(name: string): Bundle {
  const filename = join(__dirname, `${name}.cjs`);
  const cachedData = readCache(join(__dirname, `${name}.cache`));
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  const bundle = { script, exports: {} };
  loaded.set(name, bundle);
  script.runInThisContext()(bundle, bundle.exports, requireFromBundle, filename);
  return bundle;
}

function requireFromBundle(id: string): unknown {
  if (!id.startsWith("./")) return require(id);
  const name = id.slice("./".length, -".cjs".length);
  return (loaded.get(name) ?? loadBundle(name)).exports;
}

export const PACKAGE_ROOT: string = join(__dirname, "..");
