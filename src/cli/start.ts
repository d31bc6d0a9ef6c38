import { loadBundle, PACKAGE_ROOT } from "../host/bundles.js";

export { loaded } from "../host/bundles.js";

export function run(args: string[], bundle: "cli" | "lint"): Promise<number> {
  const { main } = loadBundle(bundle).exports as typeof import("./main.js");
  return main(args, PACKAGE_ROOT);
}

export async function start(): Promise<void> {
  const args = process.argv.slice(2);
  const linting = args[0] === "lint";
  process.exitCode = await run(args, linting ? "lint" : "cli");
  // All output is written by now, and an orderly end would only collect garbage.
  if (linting) process.exit();
}
