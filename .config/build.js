import { isAscii } from "node:buffer";
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { bundle, licenceNotices } from "./bundle.js";
import { buildLibrary } from "./library.js";
import { buildPage } from "./page.js";
import { compiledValidators, lazyBuiltIns, onlyLint, quickChevrotain, SEPARATE, separateFiles } from "./plugins.js";

/** The file is one function expression in ASCII, so that start.ts need not copy or decode it. */
async function bundleForCommand(entry, name, plugins) {
  const packages = await bundle(entry, `dist/${name}.cjs`, {
    plugins,
    banner: { js: "(function(module,exports,require,__filename){" },
    footer: { js: "})" },
  });
  if (!isAscii(readFileSync(`dist/${name}.cjs`))) throw new Error(`dist/${name}.cjs is not ASCII.`);
  return packages;
}

/** Runs a lint first, so that each cache holds the bytecode of the functions that a lint calls. */
function writeCodeCaches(name) {
  const warmUp = `
    const { loaded, run } = require("./dist/start.cjs");
    run(["lint", "test/fixtures/office.conf", "--config", "test/fixtures/format-1/cupsconfrc.json"], "${name}").then(() => {
      for (const [name, { script }] of loaded) require("node:fs").writeFileSync("dist/" + name + ".cache", script.createCachedData());
    });`;
  execFileSync(process.execPath, ["--input-type=commonjs", "-e", warmUp], { stdio: ["ignore", "ignore", "inherit"] });
}

async function writeManPage() {
  const path = resolve("dist/man-page.cjs");
  await bundle("src/cli/man-page.ts", path, { plugins: [onlyLint] });
  writeFileSync("dist/cupsconf.1", createRequire(import.meta.url)(path).manPage());
  rmSync(path);
}

const MAIN_PLUGINS = [lazyBuiltIns, separateFiles, quickChevrotain];

rmSync("dist", { recursive: true, force: true });
const packages = await Promise.all([
  bundleForCommand("src/cli/main.ts", "cli", MAIN_PLUGINS),
  bundleForCommand("src/cli/main.ts", "lint", [...MAIN_PLUGINS, onlyLint]),
  ...Object.entries(SEPARATE).map(([name, entry]) => bundleForCommand(entry, name, [compiledValidators])),
  bundle("src/cli/start.ts", "dist/start.cjs"),
  buildLibrary(),
  buildPage(),
]);
writeFileSync("dist/THIRD-PARTY-LICENCES.txt", licenceNotices(packages.flat()));
await writeManPage();
for (const name of ["cli", "lint"]) writeCodeCaches(name);
