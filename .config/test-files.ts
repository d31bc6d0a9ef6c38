import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { globSync } from "tinyglobby";

export const TEST_PATTERN = "test/**/*.test.ts";
export const SCENARIO_PATTERN = "test/scenarios/*.txt";

const readText = (path: string): string => readFileSync(path, "utf8");
const TEST_MODULES = new Set(globSync("test/**/*.ts"));

/** The file's own text, and that of each helper in test/ that it imports, directly or not. */
function textWithHelpers(path: string): string {
  const reached = new Set([path]);
  for (const file of reached) {
    for (const [, target] of readText(file).matchAll(/from "(\.[^"]*)\.js"/g)) {
      const helper = posix.join(posix.dirname(file), `${target}.ts`);
      if (TEST_MODULES.has(helper)) reached.add(helper);
    }
  }
  return [...reached].map(readText).join("\n");
}

/** An integration test is in test/e2e, or reads dist/, or imports scratch.ts, which starts programs. */
function isIntegrationTest(path: string): boolean {
  return path.startsWith("test/e2e/") || /"dist\/|\/scratch\.js"/.test(textWithHelpers(path));
}

const ALL = globSync(TEST_PATTERN);

/** All other test files are unit tests, which need no build. */
export const INTEGRATION_TESTS: string[] = ALL.filter(isIntegrationTest);

export const MOCKING_TESTS: string[] = ALL.filter((path) => readText(path).includes("vi.mock("));
