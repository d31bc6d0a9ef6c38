import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { expect, it } from "vitest";
import * as library from "../src/index.js";

const LAYERS = "util grammar config access edit advice lint json diagnose rewrite repository node apps".split(" ");

const folderOf = (path) => path.replace(/^src\//, "").split("/")[0];

/** The entry points come last. */
const rankOf = (path) => LAYERS.indexOf(folderOf(path)) + 1 || LAYERS.length + 1;

const imports = ["src", "grammar"]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((path) => path.endsWith(".ts"))
  .flatMap((path) =>
    [...readFileSync(path, "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, target]) => ({ path, target })),
  );

const own = imports
  .filter(({ target }) => /^\..*\.js$/.test(target))
  .map(({ path, target }) => ({ path, target: join(dirname(path), target).replace(/js$/, "ts") }));

it("imports only from earlier folders", () => {
  expect([own.length > 500, own.filter(({ path, target }) => rankOf(target) > rankOf(path))]).toEqual([true, []]);
});

it("re-exports only from the two public entry points", () => {
  const paths = [...new Set(imports.map(({ path }) => path))];
  const reExporting = paths.filter((path) => /^export [^;=(]*\bfrom "/m.test(readFileSync(path, "utf8")));
  expect(reExporting.filter((path) => !path.endsWith("-rules.ts"))).toEqual(["src/index.ts", "src/node.ts"]);
});

it("has no circle of imports, not even of types", () => {
  let left = own;
  for (let count = -1; count !== left.length; ) {
    count = left.length;
    const importing = new Set(left.map(({ path }) => path));
    left = left.filter(({ target }) => importing.has(target));
  }
  expect(left).toEqual([]);
});

it("keeps the fronts apart", () => {
  const between = (from, to) => own.filter(({ path, target }) => from.test(path) && to.test(target));
  expect(between(/^src\/apps\/cli/, /^src\/apps\/(?:lsp|web)/).map(({ path }) => path)).toEqual([
    "src/apps/cli/commands/lsp.ts",
  ]);
  expect(between(/^src\/apps\/vscode/, /^src\/apps\/(?:cli|web)/)).toEqual([]);
});

it("keeps Node's modules to host and node, the network to nobody, and chevrotain to the grammar", () => {
  expect(imports.filter(({ path, target }) => target.startsWith("node:") && !/^src\/node\//.test(path))).toEqual([]);
  expect(imports.filter(({ target }) => /^node:(?:net|dns|https?|tls|dgram)/.test(target))).toEqual([]);
  expect(imports.filter(({ target }) => target === "node:child_process").map(({ path }) => path)).toEqual([
    "src/node/io/git.ts",
    "src/node/io/write/attributes.ts",
  ]);
  expect(imports.filter(({ path, target }) => target === "chevrotain" && !path.startsWith("grammar"))).toEqual([]);
});

it("reaches the disk only through the staged write, its lock and the code cache", () => {
  const WRITES =
    /\b(?:(?:write|append|copy)File|write|writev|rename|f?truncate|rm|rmdir|unlink|mkdir|mkdtemp|cp|(?:sym)?link|[fl]?ch(?:mod|own))Sync\b|createWriteStream|fs\/promises|import (?:\* as )?\w+ from "node:fs"/;
  const writers = [...new Set(imports.map(({ path }) => path))].filter((path) =>
    WRITES.test(readFileSync(path, "utf8")),
  );
  expect(
    writers
      .map((path) => basename(path, ".ts"))
      .sort()
      .join(" "),
  ).toBe("code-cache companions lock private-folder staged-write terminal transaction");
});

it("uses no method of arrays that Node.js 18 lacks", () => {
  const paths = [...new Set(imports.map(({ path }) => path))];
  expect(paths.filter((path) => /\.to(?:Sorted|Reversed|Spliced)\(/.test(readFileSync(path, "utf8")))).toEqual([]);
});

it("runs in a browser bundle", () => {
  const [{ text }] = buildSync({
    entryPoints: ["dist/index.js"],
    bundle: true,
    platform: "browser",
    globalName: "cupsconf",
    logLevel: "error",
    write: false,
  }).outputFiles;
  const program = `${text}; cupsconf.importJson(cupsconf.exportJson(cupsconf.fix("maxjobs 010", { unsafe: true }).output)).text`;
  expect(runInNewContext(program, { TextEncoder, TextDecoder })).toBe("MaxJobs 10\n");
});

it("exports what it has promised, and no more", () => {
  expect(Object.keys(library).sort().join(" ")).toBe(
    "CupsconfError accessTable diff edit explain exportJson exportTree fix format importJson lint migrate parse print walk why",
  );
});

it("leaves the rules, the validators and the access code out of a bundle that only parses and prints", () => {
  const [{ text }] = buildSync({
    stdin: { contents: 'export { parse, print } from "cupsconf";', resolveDir: "." },
    bundle: true,
    minify: true,
    format: "esm",
    logLevel: "error",
    write: false,
  }).outputFiles;
  expect(
    ["open-administration", "instancePath", "longest match", "cupsd reads only"].map((part) => text.includes(part)),
  ).toEqual([false, false, false, true]);
  expect(text.length).toBeLessThan(240_000);
});
