import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { expect, it } from "vitest";
import { scratch } from "../support/scratch.js";

/** Lints with a settings file, and says of each bundle that was loaded whether V8 took its bytecode. */
function lintUnder(nodeFlags) {
  const { root } = scratch({ "cupsd.conf": "Port 631\nLogLevl warn\n", ".cupsconfrc.json": '{ "ignore": ["old/"] }' });
  const program = `
    const { loaded, run } = require(${JSON.stringify(resolve("dist/start.cjs"))});
    run(["lint", "cupsd.conf", "--cups", "2.4"], "lint").then(() =>
      console.error(JSON.stringify(Object.fromEntries([...loaded].map(([name, { script }]) => [name, script.cachedDataRejected === false])))));`;
  const { stdout, stderr } = spawnSync(process.execPath, [...nodeFlags, "-e", program], {
    cwd: root,
    encoding: "utf8",
  });
  return { stdout, cached: JSON.parse(stderr) };
}

it("lints from the saved bytecode, and loads nothing that it does not need", () => {
  expect(lintUnder([]).cached).toEqual({
    lint: true,
    "jsonc-parser": true,
    "validate-cupsconfrc": true,
    picomatch: true,
  });
});

it("reports the same where V8 refuses the bytecode, as another version does", () => {
  const { stdout, cached } = lintUnder(["--no-opt"]);
  expect(Object.values(cached)).not.toContain(true);
  expect(stdout).toContain("unknown-directive");
  expect(stdout).toBe(lintUnder([]).stdout);
});
