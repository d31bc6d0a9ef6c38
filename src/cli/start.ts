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
function load(name: string): Bundle {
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
  return (loaded.get(name) ?? load(name)).exports;
}

export function run(args: string[], bundle: "cli" | "lint"): Promise<number> {
  const { main } = load(bundle).exports as typeof import("./main.js");
  return main(args, join(__dirname, ".."));
}

export async function start(): Promise<void> {
  const args = process.argv.slice(2);
  const linting = args[0] === "lint";
  process.exitCode = await run(args, linting ? "lint" : "cli");
  // All output is written by now, and an orderly end would only collect garbage.
  if (linting) process.exit();
}
