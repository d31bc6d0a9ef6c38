import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { builtinModules, createRequire } from "node:module";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";
import { bundle } from "./bundle.js";
import { compiledValidators } from "./plugins.js";

const ENTRIES = ["index", "node"];

/** Writes the declarations that the entry points reach, and no others, once for each kind of module. */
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
  ts.createProgram(
    ENTRIES.map((name) => `src/${name}.ts`),
    settings,
  ).emit(undefined, (path, text) => files.set(resolve(path), text));
  const reached = new Set(ENTRIES.map((name) => resolve(`dist/types/src/${name}.d.ts`)));
  for (const path of reached) {
    for (const copy of [path, resolve("dist/cjs", relative("dist", path))]) {
      mkdirSync(dirname(copy), { recursive: true });
      writeFileSync(copy, files.get(path));
    }
    for (const [, target] of files.get(path).matchAll(/"(\.[^"]*)\.js"/g))
      reached.add(resolve(dirname(path), `${target}.d.ts`));
  }
}

/**
 * Each module that index.ts takes a value from is an entry point of its own for a moment. esbuild then splits the
 * code by who uses it, and a user's bundler can leave out whole files.
 */
async function bundleModules() {
  const parts = [...readFileSync("src/index.ts", "utf8").matchAll(/^export \{[^}]*\} from "\.\/(.*)\.js"/gm)];
  const packages = await bundle(undefined, undefined, {
    entryPoints: Object.fromEntries([
      ...ENTRIES.map((name) => [name, `src/${name}.ts`]),
      ...parts.map(([, path]) => [`unused/${path}`, `src/${path}.ts`]),
    ]),
    outdir: "dist",
    chunkNames: "modules/[name]-[hash]",
    splitting: true,
    platform: "neutral",
    format: "esm",
    minify: false,
    external: ["node:*", ...builtinModules],
    supported: {},
    define: {},
    plugins: [compiledValidators],
  });
  rmSync("dist/unused", { recursive: true });
  return packages;
}

/** Both entry points share one bundle. Their own files name each export, so that `import` finds them too. */
async function bundleCommonJs() {
  const contents = ENTRIES.map((name) => `export * as ${name} from "./src/${name}.ts";`).join("\n");
  await bundle(undefined, "dist/cjs/library.js", {
    entryPoints: [],
    stdin: { contents, resolveDir: "." },
    minify: false,
    plugins: [compiledValidators],
  });
  writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
  const library = createRequire(import.meta.url)(resolve("dist/cjs/library.js"));
  for (const name of ENTRIES) {
    const lines = Object.keys(library[name]).map((key) => `exports.${key} = library.${key};\n`);
    writeFileSync(`dist/cjs/${name}.js`, `const library = require("./library.js").${name};\n${lines.join("")}`);
  }
}

/** Returns the folders of the packages that went in. */
export async function buildLibrary() {
  const [packages] = await Promise.all([bundleModules(), bundleCommonJs()]);
  emitTypes();
  return packages;
}
