import { isAscii } from "node:buffer";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { bundle } from "./bundle.js";
import { billOfMaterials, licenceNotices } from "./bundled-libraries.js";
import { buildModules, writeCommonJsEntries, writeTypes } from "./library.js";
import { buildPage } from "./page.js";
import { compiledValidators, lazyBuiltIns, SEPARATE, separateFiles } from "./plugins.js";

/** The command and the CommonJS library are one bundle, in which each part is set up when it is first asked for. */
const COMMAND_AND_LIBRARY = `
  exports.command = () => require("./src/apps/cli/main.ts");
  exports.index = () => require("./src/index.ts");
  exports.node = () => require("./src/node.ts");`;

/** The file is in ASCII, so that the command need not decode it. */
async function bundleCommonJs(entry, name, options) {
  const packages = await bundle(entry, `dist/${name}.cjs`, options);
  if (!isAscii(readFileSync(`dist/${name}.cjs`))) throw new Error(`dist/${name}.cjs is not ASCII.`);
  return packages;
}

/** Runs lint on typical inputs, and keeps the bytecode of what it has called. Other commands call most of that too. */
function writeCodeCaches() {
  const runs = [
    ["lint", "test/fixtures/office.conf", "--config", "test/fixtures/format-1/cupsconfrc.json"],
    ["lint", "test/fixtures/desktop.conf", "--no-config"],
    ["lint", "test/fixtures/office.Dockerfile", "--no-config"],
  ];
  const warmUp = `(async () => {
    const { loaded, run } = require("./dist/start.cjs");
    for (const args of ${JSON.stringify(runs)}) if ((await run(args)) > 1) process.exit(1);
    for (const [name, { script }] of loaded)
      require("node:fs").writeFileSync("dist/" + name + ".cache", script.createCachedData());
  })();`;
  const env = { ...process.env, NODE_DISABLE_COMPILE_CACHE: "1" };
  execFileSync(process.execPath, ["--input-type=commonjs", "-e", warmUp], { env, stdio: "pipe" });
}

function bundleStart() {
  const digest = createHash("sha256");
  for (const name of ["cli", ...Object.keys(SEPARATE)]) digest.update(readFileSync(`dist/${name}.cjs`));
  const define = { BUILD_ID: JSON.stringify(digest.digest("hex").slice(0, 16)) };
  return bundle("src/apps/cli/start.ts", "dist/start.cjs", { define });
}

async function writeManPage() {
  const path = resolve("dist/man-page.cjs");
  await bundle("src/apps/cli/man-page.ts", path, { plugins: [compiledValidators] });
  writeFileSync("dist/cupsconf.1", await createRequire(import.meta.url)(path).manPage());
  rmSync(path);
}

rmSync("dist", { recursive: true, force: true });
const packages = await Promise.all([
  bundleCommonJs(undefined, "cli", {
    entryPoints: [],
    stdin: { contents: COMMAND_AND_LIBRARY, resolveDir: "." },
    banner: { js: '"use strict";' },
    plugins: [lazyBuiltIns, separateFiles],
  }),
  ...Object.entries(SEPARATE).map(([name, entry]) => bundleCommonJs(entry, name, { plugins: [compiledValidators] })),
  buildModules(),
  buildPage(),
]);
writeCommonJsEntries();
writeTypes();
writeFileSync("dist/THIRD-PARTY-LICENCES.txt", licenceNotices(packages.flat()));
writeFileSync("dist/cupsconf.cdx.json", billOfMaterials(packages.flat()));
cpSync("src/config/catalog/standards", "dist/standards", { recursive: true, filter: (path) => !path.endsWith(".ts") });
await writeManPage();
await bundleStart();
writeCodeCaches();
