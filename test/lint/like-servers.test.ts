import { expect, it } from "vitest";
import { lint } from "../../src/index.js";

const withComment = (comment) => `Port 631\n<Location /admin>\nOrder allow,deny\n${comment}\n</Location>\n`;
const rulesOf = (text) => lint(text, { cups: "debian-12" }).diagnostics.map(({ rule }) => rule);

it("finds what the end of a long comment opens, after a file that lacks it", () => {
  expect(rulesOf(withComment("# A remark"))).not.toContain("open-logs");
  expect(rulesOf(withComment(`#${"x".repeat(1000)}${" ".repeat(1100)}Allow all`))).toContain("open-logs");
});
