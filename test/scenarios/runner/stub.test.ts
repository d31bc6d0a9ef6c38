import { globSync } from "tinyglobby";
import { expect, it } from "vitest";
import { IS_FULL_RUN } from "../../support/needs.js";
import { scratch } from "../../support/scratch.js";
import { readScenarios } from "./read.js";
import { canRun, runScenario, setUp } from "./run.js";

// A scenario that passes without cupsconf checks nothing. Give it `exits CODE`, and a `has` beside its `lacks`.

/** The command exits 2 and prints nothing, and the library throws as it loads. */
function setUpWithStubs(scenario) {
  const library = scratch({
    "package.json": JSON.stringify({ exports: { ".": "./stub.cjs", "./node": "./stub.cjs" } }),
    "stub.cjs": 'throw new Error("stub");',
  });
  const folder = setUp(scenario, library.root);
  folder.write(".bin/cupsconf", "#!/bin/sh\nexit 2\n");
  return folder;
}

const FILES = globSync("test/scenarios/*.txt").sort();

it.skipIf(!IS_FULL_RUN).each(FILES)("each scenario of %s fails with stubs for the command and the library", (path) => {
  const scenarios = readScenarios(path).filter(canRun);
  const passing = scenarios.filter((scenario) => runScenario(scenario, setUpWithStubs(scenario)).status === 0);
  expect(scenarios).not.toEqual([]);
  expect(passing.map(({ title }) => title)).toEqual([]);
});
