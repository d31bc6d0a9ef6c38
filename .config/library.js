import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { builtinModules, createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { globSync } from "tinyglobby";
import ts from "typescript";
import { bundle } from "./bundle.js";
import { compiledValidators, withoutDirectiveDocs } from "./plugins.js";

const ENTRIES = ["index", "node"];

/**
 * Writes the declarations that the entry points reach, and no others. They count as CommonJS, since an ES module may
 * import that and not the other way round, so one copy serves both.
 */
export function writeTypes() {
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
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, files.get(path));
    for (const [, target] of files.get(path).matchAll(/"(\.[^"]*)\.js"/g))
      reached.add(resolve(dirname(path), `${target}.d.ts`));
  }
  writeFileSync("dist/types/package.json", '{ "type": "commonjs" }\n');
  for (const name of ENTRIES) writeFileSync(`dist/${name}.d.ts`, `export * from "./types/src/${name}.js";\n`);
}

/**
 * esbuild has each file import every chunk that it reaches, even one that it takes no name from. No module of ours does
 * anything on being loaded, as package.json says, so a user's bundler would warn of each such import.
 */
function removeBareImports() {
  for (const path of globSync(["dist/modules/*.js", ...ENTRIES.map((name) => `dist/${name}.js`)]))
    writeFileSync(path, readFileSync(path, "utf8").replace(/import\s*"\.[^"]*\.js";/g, ""));
}

/**
 * Each module that index.ts takes a value from is an entry point of its own for a moment. esbuild then splits the
 * code by who uses it, and a user's bundler can leave out whole files. Returns the folders of the packages that went in.
 */
export async function buildModules() {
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
    // The names stay, for the sake of a user's stack traces.
    minify: false,
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 160,
    external: ["node:*", ...builtinModules],
    supported: {},
    define: {},
    plugins: [compiledValidators, withoutDirectiveDocs],
  });
  rmSync("dist/unused", { recursive: true });
  removeBareImports();
  return packages;
}

/**
 * The entry points for `require`, which take their code from the command's bundle. Each names its exports, so that
 * `import` finds them too.
 */
export function writeCommonJsEntries() {
  const parts = createRequire(import.meta.url)(resolve("dist/cli.cjs"));
  for (const name of ENTRIES) {
    const lines = Object.keys(parts[name]()).map((key) => `exports.${key} = library.${key};\n`);
    writeFileSync(`dist/${name}.cjs`, `const library = require("./cli.cjs").${name}();\n${lines.join("")}`);
  }
}
