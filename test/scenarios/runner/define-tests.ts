import { expect, it } from "vitest";
import { readScenarios } from "./read.js";
import { canRun, runScenario } from "./run.js";

/** Defines a test for each scenario of a .txt file. A plugin in .config/vitest.config.ts calls it. */
export function defineTests(path) {
  for (const scenario of readScenarios(path)) {
    it.skipIf(!canRun(scenario))(scenario.title, () => {
      const { status, output, crashes } = runScenario(scenario);
      expect([status, crashes], output).toEqual([0, ""]);
    });
  }
}
