import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { diff, importJson, lint } from "../src/index.js";
import { scratch } from "./support/scratch.js";

describe("what format 1 stored", () => {
  const stored = (name) => readFileSync(`test/fixtures/format-1/${name}`, "utf8");

  it("imports both kinds of export", () => {
    const { settings, access } = diff(stored("cupsd.conf"), importJson(stored("settings.json")).text);
    expect([settings, access]).toEqual([[], []]);
    expect(importJson(stored("tree.json")).text).toBe(stored("cupsd.conf"));
  });

  it("follows settings", () => {
    const text = "Listen localhost:631\nTimeout 1month\n";
    const { run } = scratch({
      ".cupsconfrc.json": stored("cupsconfrc.json"),
      "cupsd.conf": text,
      "legacy/cupsd.conf": text,
      "old/cupsd.conf": text,
    });
    expect(JSON.parse(run("lint --format json").stdout).files).toMatchObject([
      { file: "cupsd.conf", cups: "debian-12", diagnostics: [{ rule: "misread-value", severity: "error" }] },
      { file: "legacy/cupsd.conf", cups: "1.6.4" },
    ]);
  });

  it("answers requests", () => {
    const { run } = scratch({ "cupsd.conf": stored("cupsd.conf"), "requests.json": stored("requests.json") });
    expect(run("explain cupsd.conf --requests requests.json").stdout).toContain("2 of 2 expectations met");
  });

  it("follows suppression comments", () => {
    expect(lint(stored("suppressed.conf")).diagnostics).toMatchObject([{ rule: "unknown-directive", line: 11 }]);
  });
});
