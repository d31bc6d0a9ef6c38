import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { expect, it } from "vitest";
import * as library from "../src/index.js";
import { groupBy } from "../src/util/collections.js";

const LAYERS = "util grammar config access edit advice lint json diagnose rewrite repository node apps".split(" ");

const folderOf = (path) => path.replace(/^src\//, "").split("/")[0];

/** The entry points come last. */
const rankOf = (path) => LAYERS.indexOf(folderOf(path)) + 1 || LAYERS.length + 1;

const sources = ["src", "grammar"]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((path) => path.endsWith(".ts"));

const imports = sources.flatMap((path) =>
  [...readFileSync(path, "utf8").matchAll(/(?:from |import\(|require\()"([^"]+)"/g)].map(([, target]) => ({
    path,
    target,
  })),
);

const own = imports
  .filter(({ target }) => /^\..*\.js$/.test(target))
  .map(({ path, target }) => ({ path, target: join(dirname(path), target).replace(/js$/, "ts") }));

/** Drops each import whose target imports nothing, again and again. Those that remain are on a circle or lead to one. */
function leadingToCircles(edges) {
  const importing = new Set(edges.map(({ path }) => path));
  const remaining = edges.filter(({ target }) => importing.has(target));
  return remaining.length === edges.length ? edges : leadingToCircles(remaining);
}

/** For an import from a/b/x.ts to a/c/d/y.ts, the import from a/b to a/c. None if either file lies in `a` itself. */
function betweenSiblingFolders({ path, target }) {
  const from = dirname(path).split("/");
  const to = dirname(target).split("/");
  const depth = from.findIndex((name, index) => name !== to[index]);
  if (depth < 0 || depth === to.length) return [];
  return [{ path: from.slice(0, depth + 1).join("/"), target: to.slice(0, depth + 1).join("/"), by: path }];
}

it("has no folder outside the list of layers", () => {
  expect(sources.filter((path) => !LAYERS.includes(folderOf(path))).sort()).toEqual(["src/index.ts", "src/node.ts"]);
});

it("imports only from earlier folders", () => {
  expect([own.length > 500, own.filter(({ path, target }) => rankOf(target) > rankOf(path))]).toEqual([true, []]);
});

it("re-exports only from the two public entry points", () => {
  const reExporting = sources.filter((path) => /^export [^;=(]*\bfrom "/m.test(readFileSync(path, "utf8")));
  expect(reExporting).toEqual(["src/index.ts", "src/node.ts"]);
});

it("has no circle of imports, not even of types", () => {
  expect(leadingToCircles(own)).toEqual([]);
});

it("has no circle between sibling folders", () => {
  // The layers have an order of their own, and grammar/ stands between two of them.
  const edges = own.flatMap(betweenSiblingFolders).filter(({ path }) => path.split("/").length > 2);
  expect(edges.length).toBeGreaterThan(100);
  expect(leadingToCircles(edges).map(({ by, target }) => `${by} imports ${target}`)).toEqual([]);
});

it("declares no type name twice", () => {
  const DECLARATION =
    /^\s*(?:export )?(?:declare |abstract )?(?:(?:interface|class|enum) (\w+)|type (\w+)(?:<.*>)? =)/gm;
  const declarations = sources.flatMap((path) =>
    [...readFileSync(path, "utf8").matchAll(DECLARATION)].map((match) => ({ name: match[1] ?? match[2], path })),
  );
  const repeated = [...groupBy(declarations, ({ name }) => name).values()].filter((group) => group.length > 1);
  expect(declarations.length).toBeGreaterThan(200);
  expect(repeated.flat()).toEqual([]);
});

it("keeps the fronts apart", () => {
  const between = (from, to) => own.filter(({ path, target }) => from.test(path) && to.test(target));
  expect(between(/^src\/apps\/cli/, /^src\/apps\/(?:lsp|web)/).map(({ path }) => path)).toEqual([
    "src/apps/cli/commands/lsp.ts",
  ]);
  expect(between(/^src\/apps\/vscode/, /^src\/apps\/(?:cli|web)/)).toEqual([]);
});

it("keeps Node's modules to node/, the network to nobody, and chevrotain to the grammar", () => {
  expect(imports.filter(({ path, target }) => target.startsWith("node:") && !/^src\/node\//.test(path))).toEqual([]);
  expect(imports.filter(({ target }) => /^node:(?:net|dns|https?|tls|dgram)/.test(target))).toEqual([]);
  expect(imports.filter(({ target }) => target === "node:child_process").map(({ path }) => path)).toEqual([
    "src/node/io/deployment-tools.ts",
    "src/node/io/git.ts",
    "src/node/io/write/attributes.ts",
  ]);
  expect(imports.filter(({ path, target }) => target === "chevrotain" && !path.startsWith("grammar"))).toEqual([]);
});

it("reaches the disk only through the staged write, its lock, the code cache and the checkout of a commit", () => {
  const WRITES =
    /\b(?:(?:write|append|copy)File|write|writev|rename|f?truncate|rm|rmdir|unlink|mkdir|mkdtemp|cp|(?:sym)?link|[fl]?ch(?:mod|own))Sync\b|createWriteStream|fs\/promises|import (?:\* as )?\w+ from "node:fs"/;
  const writers = sources.filter((path) => WRITES.test(readFileSync(path, "utf8")));
  expect(
    writers
      .map((path) => basename(path, ".ts"))
      .sort()
      .join(" "),
  ).toBe("checkout code-cache companions lock private-folder staged-write terminal transaction");
});

it("uses no method of arrays that Node.js 18 lacks", () => {
  expect(sources.filter((path) => /\.to(?:Sorted|Reversed|Spliced)\(/.test(readFileSync(path, "utf8")))).toEqual([]);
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
    "CupsconfError accessTable diff edit explain exportJson exportTree fix format formatSize formatTime importJson insertNode lint migrate parse print removeNode walk why",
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
