import { describe, expect, it } from "vitest";
import { hasNamespaces, hasProgram } from "../support/needs.js";
import { scratch } from "../support/scratch.js";

const OPEN = "Port 631\n<Location />\nOrder allow,deny\nAllow all\n</Location>\n";
const CLOSED = "Listen localhost:631\n";
const DOCTOR = "cupsconf doctor --cups debian-12 --format json --root";

const rulesIn = ({ stdout, stderr }) => {
  expect(stdout, stderr).not.toBe("");
  return JSON.parse(stdout).files.flatMap(({ diagnostics }) => diagnostics.map(({ rule }) => rule));
};

describe.skipIf(!hasProgram("buildah") || !hasNamespaces())("an image that buildah makes", () => {
  it("is read with its last layer and its whiteouts, in each format", { timeout: 120_000 }, () => {
    const { shell } = scratch({
      "base/etc/cups/cupsd.conf": CLOSED,
      "base/etc/cups/client.conf": "ServerName old.example.com\n",
      "open.conf": OPEN,
    });
    const built = shell(`set -e
      b() { buildah --root "$PWD/store" --runroot "$PWD/run" --storage-driver vfs "$@"; }
      first=$(b from scratch); b copy $first base /; b commit $first base
      second=$(b from --pull-never base); b copy $second open.conf /etc/cups/cupsd.conf
      rm "$(b mount $second)/etc/cups/client.conf"; b config --entrypoint '["/start.sh"]' $second
      b commit $second whole; b push base docker-archive:base.tar
      b push whole docker-archive:docker.tar; b push whole oci-archive:oci.tar; gzip -k docker.tar`);
    expect(built.status, built.stderr).toBe(0);
    expect(rulesIn(shell(`${DOCTOR} base.tar`))).toContain("remote-client-conf");
    for (const root of ["docker.tar", "oci.tar", "docker.tar.gz", "- <oci.tar"]) {
      const result = shell(`${DOCTOR} ${root}`);
      expect(rulesIn(result), root).toContain("open-administration");
      expect(rulesIn(result), root).not.toContain("remote-client-conf");
      expect(JSON.parse(result.stdout).unchecked.join()).toContain("/start.sh");
    }
  });
});

describe("a plain tar", () => {
  const files = { "image/etc/cups/cupsd.conf": OPEN, "outside.conf": CLOSED };

  it("is read from a pipe", () => {
    expect(rulesIn(scratch(files).shell(`tar -C image -cz . | ${DOCTOR} -`))).toContain("open-administration");
  });

  it("keeps its links inside", () => {
    const { shell } = scratch(files);
    const { status, stderr } = shell(
      `ln -sf "$PWD/outside.conf" image/etc/cups/cupsd.conf; tar -C image -c . | ${DOCTOR} -`,
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining("cupsd.conf")]);
  });

  it.each([
    ["tar -C image -c . | head -c 1800", "truncated"],
    ["tar -C image -b1 -c . | head -c -1024", "truncated"],
    ["tar -C image -cz . | head -c 100", "truncated"],
    ["{ tar -C image -c .; cat /dev/zero; }", "endless"],
    ["yes", "neither a folder nor a tar"],
  ])("is refused from %s", (source, reason) => {
    const { status, stderr } = scratch(files).shell(`${source} | ${DOCTOR} -`);
    expect([status, stderr]).toEqual([2, expect.stringContaining(reason)]);
  });
});
