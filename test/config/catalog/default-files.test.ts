import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { defaultLines, isDefaultFileKnown } from "../../../src/config/catalog/default-files/default-lines.js";
import { findRelease, RELEASE_NAMES } from "../../../src/config/catalog/releases/releases.js";
import { lint } from "../../../src/index.js";
import { CUPSD_RELEASE, hasCupsd, hasSharedData, SHARED } from "../../support/needs.js";

const KINDS = ["cupsd.conf", "cups-files.conf"];

const linesOf = (name, kind = "cupsd.conf") => defaultLines(findRelease(name), kind);

/** A commented-out directive has no space after its "#", so it stays whole. */
function withoutCommentWords(path) {
  const lines = readFileSync(path, "utf8").replace(/\n$/, "").split("\n");
  return lines.map((line) => line.replace(/^( *#) .*/, "$1"));
}

describe("the default files", () => {
  it.skipIf(!hasSharedData())("match each recorded cupsd.conf, line for line", () => {
    const folder = join(SHARED, "corpus/stock");
    const names = readdirSync(folder).map((fileName) => fileName.replace(/\.conf$/, ""));
    expect(names.length).toBeGreaterThan(10);
    for (const name of names) {
      expect(linesOf(name), name).toEqual(withoutCommentWords(join(folder, `${name}.conf`)));
      expect(isDefaultFileKnown(findRelease(name), "cupsd.conf"), name).toBe(true);
    }
  });

  it.skipIf(!hasCupsd() || CUPSD_RELEASE !== "debian-12")("match the installed package", () => {
    expect(linesOf("debian-12")).toEqual(withoutCommentWords("/usr/share/cups/cupsd.conf.default"));
    expect(linesOf("debian-12", "cups-files.conf")).toEqual(withoutCommentWords("/etc/cups/cups-files.conf"));
  });

  it.each(KINDS)("give a %s that each release accepts", (kind) => {
    const accepts = (cups) => lint(`${linesOf(cups, kind).join("\n")}\n`, { cups, kind }).accepted;
    expect(RELEASE_NAMES.filter((name) => !accepts(name))).toEqual([]);
  });

  it("give Ubuntu the lines of Debian, without browsing", () => {
    const withoutBrowsing = (lines) => lines.map((line) => (line === "Browsing Yes" ? "Browsing No" : line));
    expect(linesOf("jammy")).toEqual(withoutBrowsing(linesOf("debian-12")));
    expect(linesOf("noble")).toEqual(withoutBrowsing(linesOf("debian-13")));
    const directives = (lines) => lines.filter((line) => /^ *[^ #]/.test(line));
    const bullseye = directives(linesOf("debian-11")).filter((line) => !line.startsWith("ErrorPolicy"));
    expect(directives(linesOf("focal"))).toEqual(bullseye.map((line) => line.replace("Browsing On", "Browsing Off")));
  });

  it("follow the revision of a package", () => {
    expect(linesOf("2.4.2-3+deb12u11", "cups-files.conf")).toContain("PeerCred on");
    expect(linesOf("2.4.2-3+deb12u9", "cups-files.conf")).not.toContain("PeerCred on");
    expect(linesOf("2.4.2-3+deb12u9")).toEqual(linesOf("debian-12"));
  });

  it.each([
    ["raspbian-bookworm", "debian-12"],
    ["ubuntu-21.04", "ubuntu-20.04"],
    ["alpine-3.19", "alpine"],
    ["fedora-41", "fedora"],
    ["2.2.10-6+deb10u6", "debian-10"],
    ["2.4.21", "2.4.20"],
  ])("guess that %s has the files of %s", (name, nearest) => {
    for (const kind of KINDS) {
      expect(linesOf(name, kind)).toEqual(linesOf(nearest, kind));
      expect(isDefaultFileKnown(findRelease(name), kind)).toBe(false);
    }
  });

  it("are a guess where only a build recipe was read", () => {
    const known = (name) => KINDS.map((kind) => isDefaultFileKnown(findRelease(name), kind));
    expect(["debian-13", "2.4.7", "arch"].map(known)).toEqual([
      [true, true],
      [true, false],
      [false, false],
    ]);
    expect(linesOf("arch", "cups-files.conf")).toContain("User 209");
  });

  it("have SystemGroup in cupsd.conf before there was a cups-files.conf", () => {
    expect(linesOf("1.6.1", "cups-files.conf")).toEqual([]);
    expect(linesOf("1.6.1")).toContain("SystemGroup lpadmin sys root");
  });
});
