import { loadBundle, loaded, PACKAGE_ROOT, replaceRejectedCaches } from "../../node/io/start/bundles.js";

export { loaded };

export function run(args: string[]): Promise<number> {
  // Each command calls other functions, so each has its own entry in the user's code cache. The prefix "cli-" keeps
  // that of the command diff apart from that of the library diff.
  const command = /^[a-z]+$/.exec(args[0] ?? "")?.[0];
  const bundle = loaded.get("cli") ?? loadBundle("cli", command && `cli-${command}`);
  const parts = bundle.exports as { command(): typeof import("./main.js") };
  return parts.command().main(args, PACKAGE_ROOT);
}

export async function start(): Promise<void> {
  const args = process.argv.slice(2);
  const exitCode = await run(args);
  process.exitCode = exitCode;
  const didWork = exitCode < 2 && !args.some((arg) => arg === "--help" || arg === "-h");
  // doctor promises to change nothing on the machine.
  if (didWork && args[0] !== "doctor") replaceRejectedCaches();
  // All output is written by now. Exiting at once saves lint the time of a last garbage collection.
  if (args[0] === "lint") process.exit();
}
