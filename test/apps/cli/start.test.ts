import { spawnSync } from "node:child_process";
import {
  chmodSync,
  chownSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  truncateSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { hasNamespaces } from "../../support/needs.js";
import { scratch } from "../../support/scratch.js";

/** V8 refuses the build's bytecode under this flag, as another version does. */
const OTHER_V8 = ["--no-opt"];

const BUNDLES = ["cli", "jsonc-parser", "validate-cupsconfrc", "picomatch"];

function newUser(more = {}) {
  const { root, path } = scratch({
    "cupsd.conf": "Port 631\nLogLevl warn\n",
    ".cupsconfrc.json": '{ "ignore": ["old/"] }',
    "home/.keep": "",
    "tmp/.keep": "",
    "probe.cjs": `
      const { loaded, start } = require(${JSON.stringify(resolve("dist/start.cjs"))});
      const taken = () => [...loaded].filter(([, { script }]) => script.cachedDataRejected === false).map(([name]) => name);
      process.on("exit", () => console.error(JSON.stringify({ all: [...loaded.keys()], taken: taken() })));
      start();`,
  });
  const env = { HOME: path("home"), TMPDIR: path("tmp"), ...more };
  /** Says which bundles were loaded, and of which V8 took the bytecode. */
  const run = (nodeFlags, command) => {
    const args = [...nodeFlags, "probe.cjs", ...command, "cupsd.conf", "--cups", "2.4"];
    const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, env, encoding: "utf8" });
    return { stdout, ...JSON.parse(stderr.slice(stderr.indexOf("{"))) };
  };
  const lint = (nodeFlags) => run(nodeFlags, ["lint"]);
  const folder = path("home/.cache/cupsconf");
  return { run, lint, path, folder, files: () => readdirSync(folder).map((name) => join(folder, name)) };
}

it("lints from the build's bytecode, loads nothing that it does not need, and writes no cache", () => {
  const { lint, path } = newUser();
  expect(lint([])).toMatchObject({ all: BUNDLES, taken: BUNDLES });
  expect([readdirSync(path("home")), readdirSync(path("tmp"))]).toEqual([[".keep"], [".keep"]]);
});

it("does not take a library's bytecode for that of the command with its name", () => {
  expect(newUser().run([], ["diff", "cupsd.conf"]).taken).toContain("cli");
});

describe("where V8 refuses that bytecode", () => {
  it("reports the same, and has its own from the second run on", () => {
    const { lint, folder, files } = newUser();
    const { stdout } = lint([]);
    expect(stdout).toContain("unknown-directive");
    expect(lint(OTHER_V8)).toMatchObject({ stdout, taken: [] });
    expect(lint(OTHER_V8)).toMatchObject({ stdout, taken: BUNDLES });
    expect([folder, ...files()].map((path) => statSync(path).mode & 0o077)).toEqual([0, 0, 0, 0, 0]);
  });

  it("keeps it in the temporary folder for a user with no home", () => {
    const { lint } = newUser({ HOME: "/nonexistent" });
    expect([lint(OTHER_V8).taken, lint(OTHER_V8).taken]).toEqual([[], BUNDLES]);
  });

  it("keeps none when told so", () => {
    const { lint, path } = newUser({ NODE_DISABLE_COMPILE_CACHE: "1" });
    lint(OTHER_V8);
    expect([lint(OTHER_V8).taken, readdirSync(path("home"))]).toEqual([[], [".keep"]]);
  });

  const passesOver = (_, spoil) => {
    const user = newUser();
    const { stdout } = user.lint(OTHER_V8);
    spoil(user);
    expect(user.lint(OTHER_V8)).toMatchObject({ stdout, taken: [] });
  };
  const eachFile = (change) => (user) => user.files().map(change);

  it.each([
    ["cut short", eachFile((file) => truncateSync(file, readFileSync(file).length >> 1))],
    ["that others may write", eachFile((file) => chmodSync(file, 0o666))],
    ["in a folder that others may write", ({ folder }) => chmodSync(folder, 0o777)],
    ["below such a folder", ({ path }) => chmodSync(path("home"), 0o777)],
    [
      "behind a link",
      ({ folder }) => {
        renameSync(folder, `${folder}2`);
        symlinkSync(`${folder}2`, folder);
      },
    ],
  ])("passes over a cache %s", passesOver);

  it.skipIf(!hasNamespaces()).each([
    ["file", eachFile((file) => chownSync(file, 4321, 4321))],
    ["folder", ({ folder }) => chownSync(folder, 4321, 4321)],
    ["home, as under sudo", ({ path }) => chownSync(path("home"), 4321, 4321)],
  ])("passes over a cache in another user's %s", passesOver);
});
