import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

interface Bundle {
  script: Script;
  main(argv: string[], packageRoot: string): Promise<number>;
}

function readCache(name: string): Buffer | undefined {
  try {
    return readFileSync(join(__dirname, `${name}.cache`));
  } catch {
    return undefined;
  }
}

/** Loads the bundled command with the bytecode that the build left. V8 ignores a cache from another version. */
export function loadBundle(name: "cli" | "lint"): Bundle {
  const filename = join(__dirname, `${name}.cjs`);
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData: readCache(name) });
  const bundle = { exports: {} as Pick<Bundle, "main"> };
  script.runInThisContext()(bundle, require, filename);
  return { script, main: bundle.exports.main };
}

export async function start(): Promise<void> {
  const args = process.argv.slice(2);
  const linting = args[0] === "lint";
  process.exitCode = await loadBundle(linting ? "lint" : "cli").main(args, join(__dirname, ".."));
  // All output is written by now, and an orderly end would only collect garbage.
  if (linting) process.exit();
}
