import { expect, it } from "vitest";
import { fix } from "../../src/index.js";
import { lines } from "../support/findings.js";

const SUPPRESSED = "<Location />|Order allow,deny|# cupsconf-disable-next-line|Allow all|</Location>";
const print = { onlyFrom: ["192.0.2.0/24"] };

it("keeps a comment that suppresses an access finding, in a pass that only corrects errors", () => {
  const options = { unsafe: true, expect: { print }, rules: { "unused-suppression": "error" } };
  const { output } = fix(lines(`Port 631|LogLevl warn|${SUPPRESSED}`), options);
  expect(output).toContain("LogLevel warn");
  expect(output).toContain("# cupsconf-disable-next-line\nAllow all");
});

it("reports the access findings that remain after errors were corrected", () => {
  const contradiction = { print: { from: ["10.0.0.0/8"], ...print } };
  const { output, diagnostics } = fix(lines("Port 631|LogLevl warn"), { unsafe: true, expect: contradiction });
  expect(output).toContain("LogLevel warn");
  expect(diagnostics.map(({ rule }) => rule)).toContain("unmet-expectation");
});
