import { expect, it } from "vitest";
import { runScenario } from "./run.js";

it.each([
  [
    "reports a bug",
    'process.argv.slice = () => ["lint", "-"]; String.prototype.matchAll = String.prototype.split = null;',
  ],
  ["throws", 'setImmediate(() => { throw new Error("broken"); }); process.exit = () => {};'],
])("a command that %s fails a scenario that ignores its status and its output", (_, sabotage) => {
  const check = `echo 'Port 631' | NODE_OPTIONS="$NODE_OPTIONS --require $PWD/sabotage.cjs" cupsconf lint - >/dev/null 2>&1 || true`;
  const result = runScenario({ check, files: { "sabotage.cjs": sabotage } });
  expect(result).toMatchObject({ status: 0, crashes: expect.stringMatching(/./) });
});

it("lists each finding and each file that was read", () => {
  const files = { "a/cupsd.conf": "Port 631\nLogLevl warn\n", "b/cups-files.conf": "" };
  const { status, output } = runScenario({ check: "findings lint --cups 2.4; cat found read", files });
  expect(status).toBe(0);
  expect(output).toMatch(/^a\/cupsd\.conf:2 error unknown-directive "LogLevl" .*\n/m);
  expect(output).toMatch(/\na\/cupsd\.conf\nb\/cups-files\.conf\n$/);
});

it("does not take a command that printed no report for one with no findings", () => {
  const check = "touch found; findings lint --no-such-flag; lacks . found";
  expect(runScenario({ check, files: {} }).status).not.toBe(0);
});
