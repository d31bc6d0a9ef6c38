import fc from "fast-check";
import { expect, it } from "vitest";
import { lint } from "../../src/index.js";
import { accessConfig } from "../support/generators.js";
import { runs } from "../support/needs.js";

const withComment = (comment) => `Port 631\n<Location /admin>\nOrder allow,deny\n${comment}\n</Location>\n`;
const rulesOf = (text) => lint(text, { cups: "debian-12" }).diagnostics.map(({ rule }) => rule);

it("finds what the end of a long comment opens, after a file that lacks it", () => {
  expect(rulesOf(withComment("# A remark"))).not.toContain("open-logs");
  expect(rulesOf(withComment(`#${"x".repeat(1000)}${" ".repeat(1100)}Allow all`))).toContain("open-logs");
});

it("reports an opening that it knows from another file at this file's own lines", () => {
  fc.assert(
    fc.property(accessConfig, (text) => {
      const shown = (source, down) =>
        lint(source)
          .diagnostics.filter(({ request }) => request)
          .map(({ rule, line, request }) => ({ rule, line: line - down, request }));
      expect(shown(`# Moved\nMaxJobs 7\n${text}`, 2)).toEqual(shown(text, 0));
    }),
    runs(100),
  );
});

it("gives an example that passes, where a comment changes the name of the system group", () => {
  const text =
    "Port 631\n<Location />\nAllow all\n</Location>\n<Policy default>\n<Limit All>\nRequire user @SYSTEM\n</Limit>\n</Policy>\n";
  const groupsIn = (source) => lint(source).diagnostics.find(({ rule }) => rule === "open-documents").request.groups;
  expect([text, `# lpadmin\n${text}`].map(groupsIn)).toEqual([["lpadmin"], ["printadmin"]]);
});
