import { availableParallelism } from "node:os";
import { defineConfig, type Plugin, type TestProjectConfiguration } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";
import { INTEGRATION_TESTS, MOCKING_TESTS, SCENARIO_PATTERN, TEST_PATTERN } from "./test-files.js";

/** Makes each file of scenarios a test file, so that the workers share them and a path selects them. */
const scenarioFiles: Plugin = {
  name: "scenario-files",
  enforce: "pre",
  load(id) {
    if (!/\/test\/scenarios\/[^/]+\.txt$/.test(id)) return undefined;
    return `import { defineTests } from "./runner/define-tests.js"; defineTests(${JSON.stringify(id)});`;
  },
};

/** vitest starts with the largest files. Those of test/e2e are small and slow, so one of them would end long after the rest. */
class EndToEndFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => (moduleId.includes("/test/e2e/") ? 0 : 1);
    const usualOrder = await super.sort(files);
    return usualOrder.sort((first, second) => rank(first) - rank(second));
  }
}

/** Loading the source takes seconds, so a worker keeps it, unless a test file replaces a part of it. */
function projects(name: string, include: string[], exclude: string[], mocking: string[]): TestProjectConfiguration[] {
  return [
    { extends: true, test: { name, include, exclude: [...exclude, ...mocking], isolate: false } },
    { extends: true, test: { name: `${name}-mocking`, include: mocking } },
  ];
}

const mockingUnitTests = MOCKING_TESTS.filter((path) => !INTEGRATION_TESTS.includes(path));
const mockingIntegrationTests = MOCKING_TESTS.filter((path) => INTEGRATION_TESTS.includes(path));

export default defineConfig({
  plugins: [scenarioFiles],
  test: {
    projects: [
      ...projects("integration", [...INTEGRATION_TESTS, SCENARIO_PATTERN], [], mockingIntegrationTests),
      ...projects("unit", [TEST_PATTERN], INTEGRATION_TESTS, mockingUnitTests),
    ],
    sequence: { sequencer: EndToEndFirst },
    testTimeout: 600_000,
    hookTimeout: 120_000,
    // The default leaves one core idle, which on two is half.
    maxWorkers: availableParallelism(),
    // No test uses the network, and reading these certificates doubles each of many starts of Node.js.
    env: { NODE_EXTRA_CA_CERTS: "" },
  },
});
