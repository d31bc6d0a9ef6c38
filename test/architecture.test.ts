import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { expect, it } from "vitest";
import * as library from "../src/index.js";

const LAYERS = [
  "text",
  "syntax",
  "catalog",
  "values",
  "model",
  "access",
  "lint",
  "edit",
  "json",
  "front end",
  "index.ts",
];

const layerOf = (path) =>
  path.startsWith("grammar") ? "syntax" : path.split("/")[1].replace(/^(?:cli|lsp|vscode)$/, "front end");

const imports = ["src", "grammar"]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
  .filter((path) => path.endsWith(".ts"))
  .flatMap((path) =>
    [...readFileSync(path, "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, target]) => ({ path, target })),
  );

it("imports only from earlier layers", () => {
  const backwards = imports.filter(
    ({ path, target }) =>
      /^\..*\.js$/.test(target) && LAYERS.indexOf(layerOf(join(dirname(path), target))) > LAYERS.indexOf(layerOf(path)),
  );
  expect([imports.length > 500, backwards]).toEqual([true, []]);
});

it("keeps Node's modules to the front ends, the network to nobody, and chevrotain to the grammar", () => {
  expect(imports.filter(({ path, target }) => target.startsWith("node:") && layerOf(path) !== "front end")).toEqual([]);
  expect(imports.filter(({ target }) => /^node:(?:net|dns|https?|tls|dgram|child_process)/.test(target))).toEqual([]);
  expect(imports.filter(({ path, target }) => target === "chevrotain" && !path.startsWith("grammar"))).toEqual([]);
});

it("runs in a browser bundle", () => {
  const [{ text }] = buildSync({
    entryPoints: ["dist/index.js"],
    bundle: true,
    platform: "browser",
    globalName: "cupsconf",
    write: false,
  }).outputFiles;
  const program = `${text}; cupsconf.importJson(cupsconf.exportJson(cupsconf.fix("maxjobs 010", { unsafe: true }).output)).text`;
  expect(runInNewContext(program, { TextEncoder, TextDecoder })).toBe("MaxJobs 10\n");
});

it("exports what it has promised, and no more", () => {
  expect(Object.keys(library).sort().join(" ")).toBe(
    "CupsconfError accessTable diff edit explain exportJson exportTree fix format importJson lint migrate parse print",
  );
});
