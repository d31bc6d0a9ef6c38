import { expect, it } from "vitest";
import { fix } from "../../../src/index.js";
import { lines } from "../../support/findings.js";

const fixed = (text, expectations) => fix(lines(text), { unsafe: true, expect: expectations }).output;
const ONLY_FROM = { onlyFrom: ["192.0.2.0/28"] };
const GUARD = "AuthType Default|Require user @SYSTEM";
const location = (path, body) => `<Location ${path}>|Order allow,deny|${body}|</Location>`;
const POLICY = `<Policy default>|<Limit Create-Job Print-Job Send-Document Get-Jobs Get-Printer-Attributes>|</Limit>|<Limit All>|${GUARD}|</Limit>|</Policy>`;

it("drops the edit of a Location if a later edit of the Limit does the same", () => {
  const admin = location("/admin", `${GUARD}|Allow all`);
  const output = fixed(`Port 631|${location("/", "Allow all")}|${admin}|${POLICY}`, { "pause-queue": ONLY_FROM });
  expect(output).toContain(lines(admin));
  expect(output).toMatch(/<Limit [^>]*Pause-Printer[^<]*Allow 192\.0\.2\.0\/28/);
});

it("keeps the edit of a Location that another task needs too", () => {
  const admin = location("/admin", `${GUARD}|Allow all`);
  const output = fixed(`Port 631|${location("/", "Allow all")}|${admin}|${POLICY}`, {
    "pause-queue": ONLY_FROM,
    "read-logs": ONLY_FROM,
  });
  expect(output).toMatch(/<Location \/admin>[^<]*Allow 192\.0\.2\.0\/28\n<\/Location>/);
  expect(output).toMatch(/<Limit [^>]*Pause-Printer[^<]*Allow 192\.0\.2\.0\/28/);
});
