import { symlinkSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { lint } from "../../../src/index.js";
import { findInstalled } from "../../../src/node/io/find/installed-build.js";
import { FolderRoot } from "../../../src/node/io/roots/folder-root.js";
import { scratch } from "../../support/scratch.js";

const dpkg = (version, status = "installed") =>
  `Package: cups\nVersion: 9\n\nPackage: cups-daemon\nStatus: install ok ${status}\nVersion: ${version}\n`;

describe("the installed build", () => {
  it.each([
    [{ "var/lib/dpkg/status": dpkg("2.4.7-1.2ubuntu7.9") }, "2.4.7-1.2ubuntu7.9", "dpkg"],
    [{ "lib/apk/db/installed": "P:cups-libs\nV:1-r0\n\nP:cups\nV:2.4.11-r0\n" }, "2.4.11-r0", "apk"],
    [{ "var/lib/pacman/local/cups-2:2.4.14-1/desc": "" }, "2:2.4.14-1", "pacman"],
    [
      { "var/lib/rpm/rpmdb.sqlite": "\0cups-2.3.3op2-33.el9.src.rpm\0", "usr/sbin/cupsd": "" },
      "2.3.3op2-33.el9",
      "rpm",
    ],
    [{ "usr/sbin/cupsd": "\0CUPS v2.4.19\0" }, "2.4.19", "the cupsd binary"],
  ])("is found in %j", (files, cups, source) => {
    expect(findInstalled(new FolderRoot(scratch(files).root))).toEqual({ cups, source });
  });

  it("is not a package that was removed", () => {
    const { root } = scratch({ "var/lib/dpkg/status": dpkg("2.4.2-3+deb12u9", "config-files") });
    expect(findInstalled(new FolderRoot(root))).toBeUndefined();
  });

  it.each([
    ["2.4.2-3+deb12u9", true, false],
    ["2.4.2-3+deb12u11", false, false],
    ["2.4.2-3+deb12u40", false, true],
    ["2.4.99", true, true],
    ["rhel-9", true, true],
  ])("%s takes an unknown directive: %s; in doubt: %s", (cups, accepted, inDoubt) => {
    const result = lint("Listen localhost:631\nColour Yes\n", { cups });
    expect([result.accepted, result.doubt !== undefined]).toEqual([accepted, inDoubt]);
  });
});

describe("an image", () => {
  it.each(["/secret", "../../../../secret", "../../secret"])("keeps a link to %s inside itself", (target) => {
    const { path } = scratch({ secret: "outside", "image/secret": "inside", "image/etc/keep": "" });
    symlinkSync(target, path("image/etc/link"));
    expect(String(new FolderRoot(path("image")).read("/etc/link"))).toBe("inside");
  });

  it("calls a missing group fatal only if no directory service could have it", () => {
    const { run, write } = scratch({
      "etc/cups/cupsd.conf": "Listen localhost:631\n",
      "etc/cups/cups-files.conf": "SystemGroup root printers\n",
      "etc/passwd": "root:x:0:0::/:\nlp:x:7:7::/:\n",
      "etc/group": "root:x:0:\nlp:x:7:\n",
    });
    const accepted = () => JSON.parse(run("doctor --root . --cups debian-12 --format json").stdout).files[1].accepted;
    expect(accepted()).toBe(false);
    write("etc/nsswitch.conf", "group: files sss\n");
    expect(accepted()).toBe(true);
  });
});
