import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import ts from "typescript";
import { bundle, licenceNotices } from "./bundle.js";
import { compiledRcValidator, lazyBuiltIns, onlyLint, quickChevrotain, SEPARATE, separateFiles } from "./plugins.js";

/** Writes the declarations that the library's entry point reaches, and no others. */
function emitTypes() {
  const { options } = ts.parseJsonConfigFileContent(JSON.parse(readFileSync("tsconfig.json", "utf8")), ts.sys, ".");
  const settings = {
    ...options,
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    outDir: "dist/types",
    types: [],
  };
  const files = new Map();
  ts.createProgram(["src/index.ts"], settings).emit(undefined, (path, text) => files.set(resolve(path), text));
  const reached = new Set([resolve("dist/types/src/index.d.ts")]);
  for (const path of reached) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, files.get(path));
    for (const [, target] of files.get(path).matchAll(/"(\.[^"]*)\.js"/g))
      reached.add(resolve(dirname(path), `${target}.d.ts`));
  }
}

/** The file is one function expression, so that start.ts need not copy it to wrap it. */
function bundleCommand(name, plugins) {
  return bundle("src/cli/main.ts", `dist/${name}.cjs`, {
    plugins: [lazyBuiltIns, separateFiles, quickChevrotain, ...plugins],
    banner: { js: "(function(module,require,__filename){" },
    footer: { js: "})" },
  });
}

/** Runs a lint first, so that the cache holds the bytecode of the functions that a lint calls. */
function writeCodeCache(name) {
  const warmUp = `
    const { script, main } = require("./dist/start.cjs").loadBundle("${name}");
    main(["lint", "--no-config", "test/fixtures/office.conf"], ".").then(() => require("node:fs").writeFileSync("dist/${name}.cache", script.createCachedData()));`;
  execFileSync(process.execPath, ["--input-type=commonjs", "-e", warmUp], { stdio: ["ignore", "ignore", "inherit"] });
}

rmSync("dist", { recursive: true, force: true });
const packages = await Promise.all([
  bundleCommand("cli", []),
  bundleCommand("lint", [onlyLint]),
  ...Object.entries(SEPARATE).map(([name, entry]) =>
    bundle(entry, `dist/${name}.cjs`, { plugins: [compiledRcValidator] }),
  ),
  bundle("src/cli/start.ts", "dist/start.cjs"),
  bundle("src/index.ts", "dist/index.js", { platform: "neutral", format: "esm", minify: false }),
]);
writeFileSync("dist/THIRD-PARTY-LICENCES.txt", licenceNotices(packages.flat()));
emitTypes();
for (const name of ["cli", "lint"]) writeCodeCache(name);
