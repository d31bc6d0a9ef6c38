import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

interface Bundle {
  script: Script;
  main(argv: string[], packageRoot: string): Promise<number>;
}

function readCache(): Buffer | undefined {
  try {
    return readFileSync(join(__dirname, "cli.cache"));
  } catch {
    return undefined;
  }
}

/** Loads the bundled command with the bytecode that the build left. V8 ignores a cache from another version. */
export function loadBundle(): Bundle {
  const filename = join(__dirname, "cli.cjs");
  const script = new Script(`(function(module,require,__filename){${readFileSync(filename, "latin1")}\n})`, {
    filename,
    cachedData: readCache(),
  });
  const bundle = { exports: {} as Pick<Bundle, "main"> };
  script.runInThisContext()(bundle, require, filename);
  return { script, main: bundle.exports.main };
}

export async function start(): Promise<void> {
  process.exitCode = await loadBundle().main(process.argv.slice(2), join(__dirname, ".."));
}
