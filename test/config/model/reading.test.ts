import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { findRelease } from "../../../src/config/catalog/releases/releases.js";
import { escapeValue, readConfLine } from "../../../src/config/model/conf-line.js";
import { lint } from "../../../src/index.js";
import { findings, LISTEN, lines } from "../../support/findings.js";
import { runs } from "../../support/needs.js";

const RELEASES = ["2.4.14", "2.4.15", "2.4.16", "2.4.19", "debian-12"];

describe("what is fatal", () => {
  it.each([
    ["Bogus 1", "+-++-"],
    ["</Location>", "+-++-"],
    ["LogLevel", "+-++-"],
    ["LogLevel loud", "+++++"],
    ["Browsing maybe", "+----"],
    ["ServerName", "+----"],
    ["PageLogFormat", "+++++"],
    ["ErrorPolicy", "-----"],
    ["MaxJobs 1k", "+++-+"],
    ["DefaultAuthType Digest", "-----"],
    ["SystemGroup lpadmin", "+++++"],
    ["SyncOnClose Yes", "+-++-"],
    ["<Location />|LogLevel warn|</Location>", "-----"],
    ["<Location />|<Limit GET>|</Location>", "+++++"],
    ["<Location /> # c|</Location>", "+++++"],
    ["<Location /> |</Location>", "+-++-"],
    ["<Location />|Allow 0.0.0.0/-1|</Location>", "+----"],
    ["<Policy a>|<Limit All> # c|</Limit>|</Policy>", "+++-+"],
    [`# ${"x".repeat(2050)}`, "+-++-"],
  ])("%s", (text, verdicts) => {
    expect(RELEASES.map((cups) => (lint(LISTEN + lines(text), { cups }).accepted ? "+" : "-")).join("")).toBe(verdicts);
  });

  it("follows FatalErrors in cups-files.conf", () => {
    expect(lint(`${LISTEN}Browsing maybe\n`, { cupsFiles: "FatalErrors none\n" }).accepted).toBe(true);
    expect(lint(`${LISTEN}Bogus 1\n`, { cups: "2.5", cupsFiles: "FatalErrors all\n" }).accepted).toBe(false);
    expect(findings("User root\nFatalErrors -config\nUser 0\n", { kind: "cups-files.conf" })).toEqual([
      "1 invalid-value!",
      "3 invalid-value",
    ]);
  });
});

describe("escapes", () => {
  it.each([
    ["A x\\#y # z", "x#y # z", "x#y"],
    ["A x\\\\#y", "x\\#y", "x\\"],
    ["A x\\ny", "x\\ny", "x\ny"],
    ["A x\0y", "x", "x"],
  ])("reads %j by release", (line, before, after) => {
    expect(["2.4.16", "2.4.17"].map((cups) => readConfLine(line, findRelease(cups).traits).value)).toEqual([
      before,
      after,
    ]);
  });

  it("writes any value so that it is read back", () => {
    const value = fc.string({ unit: fc.constantFrom(..."\\#nr>a"), minLength: 1 });
    fc.assert(
      fc.property(value, fc.constantFrom("2.4.16", "2.4.19"), (text, cups) => {
        const { traits } = findRelease(cups);
        return readConfLine(`A ${escapeValue(text, traits)}`, traits).value === text;
      }),
      runs(1000),
    );
  });
});

describe("Include", () => {
  const withFiles = (files, cups = "2.2.7") => ({
    cups,
    fileName: "main",
    readInclude: (name) => (name in files ? { name, source: files[name] } : undefined),
  });

  it("reads the included lines in their place, and names their file", () => {
    const { diagnostics } = lint("Include a\nLogLevel warn\n", withFiles({ a: `${LISTEN}LogLevel debug\n` }));
    expect(diagnostics).toMatchObject([{ rule: "overridden-directive", file: "a", line: 2 }]);
  });

  it("lets an error end only the included file", () => {
    expect(lint(`${LISTEN}Include a\n`, withFiles({ a: "DefaultAuthType Bogus\n" }))).toMatchObject({
      accepted: true,
      diagnostics: [{ file: "a", fatal: false }],
    });
  });

  it("reports a cycle as the crash that it is, and a missing file as a warning", () => {
    expect(findings(`${LISTEN}Include a\n`, withFiles({ a: "Include main\n", main: "" }))).toEqual([
      "1 broken-include!",
    ]);
    expect(findings(`${LISTEN}Include a\n`, withFiles({}))).toEqual(["2 broken-include"]);
  });

  it("is not followed once it is gone", () => {
    expect(findings(`${LISTEN}Include a\n`, withFiles({ a: "Bogus 1\n" }, "2.2.8"))).toEqual([
      "2 unavailable-directive",
    ]);
  });

  it("stops at the limits", () => {
    const chain = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [index, `Include ${index + 1}\n`]));
    const fan = Object.fromEntries(
      Array.from({ length: 12 }, (_, index) => [index, `Include ${index + 1}\n`.repeat(9)]),
    );
    expect(() => lint("Include 0\n", withFiles(chain))).toThrow(/16 files deep/);
    expect(() => lint("Include 0\n", withFiles(fan))).toThrow(/256 times/);
  });
});
