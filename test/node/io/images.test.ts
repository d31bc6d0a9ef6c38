import { describe, expect, it } from "vitest";
import { hasNamespaces, hasProgram } from "../../support/needs.js";
import { scratch } from "../../support/scratch.js";

const OPEN = "Port 631\n<Location />\nOrder allow,deny\nAllow all\n</Location>\n";
const CLOSED = "Listen localhost:631\n";
const DOCTOR = "cupsconf doctor --cups debian-12 --format json --root";

const rulesIn = ({ stdout, stderr }) => {
  expect(stdout, stderr).not.toBe("");
  return JSON.parse(stdout).files.flatMap(({ diagnostics }) => diagnostics.map(({ rule }) => rule));
};

describe.skipIf(!hasProgram("buildah") || !hasProgram("zstd") || !hasNamespaces())(
  "an image that buildah makes",
  () => {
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
      b push whole docker-archive:docker.tar; b push whole oci-archive:oci.tar; gzip -k docker.tar
      b push --compression-format zstd whole oci:layout; zstd -q docker.tar`);
      expect(built.status, built.stderr).toBe(0);
      expect(rulesIn(shell(`${DOCTOR} base.tar`))).toContain("remote-client-conf");
      for (const root of ["docker.tar", "oci.tar", "docker.tar.gz", "docker.tar.zst", "layout", "- <oci.tar"]) {
        const result = shell(`${DOCTOR} ${root}`);
        expect(rulesIn(result), root).toContain("open-administration");
        expect(rulesIn(result), root).not.toContain("remote-client-conf");
        expect(JSON.parse(result.stdout).unchecked.join()).toContain("/start.sh");
      }
    });
  },
);

it("an index with several platforms says which was read", () => {
  const manifest = (name) =>
    JSON.stringify({ config: { digest: `sha256:${name}config` }, layers: [{ digest: `sha256:${name}layer` }] });
  const { shell } = scratch({
    "image/etc/cups/cupsd.conf": OPEN,
    "layout/oci-layout": "{}",
    "layout/index.json": JSON.stringify({ manifests: [{ digest: "sha256:a" }, { digest: "sha256:b" }] }),
    "layout/blobs/sha256/a": manifest("a"),
    "layout/blobs/sha256/b": manifest("b"),
    "layout/blobs/sha256/aconfig": '{ "os": "linux", "architecture": "s390x" }',
    "layout/blobs/sha256/bconfig": '{ "os": "linux", "architecture": "riscv64" }',
  });
  const { stdout } = shell(
    `for one in a b; do tar -C image -czf layout/blobs/sha256/$one\\layer .; done; ${DOCTOR} layout`,
  );
  expect(JSON.parse(stdout).unchecked).toContain("the image for linux/riscv64. That for linux/s390x was read.");
});

describe("a plain tar", () => {
  const files = { "image/etc/cups/cupsd.conf": OPEN, "outside.conf": CLOSED };

  it("is read from a pipe", () => {
    expect(rulesIn(scratch(files).shell(`tar -C image -cz . | ${DOCTOR} -`))).toContain("open-administration");
  });

  it("has its config behind a link, under any name", () => {
    const { shell } = scratch({ "image/home/print/settings": OPEN, "image/etc/cups/.keep": "" });
    const linking = "ln -s /home/print/settings image/etc/cups/cupsd.conf";
    expect(rulesIn(shell(`${linking}; tar -C image -c . | ${DOCTOR} -`))).toContain("open-administration");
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

it("refuses a layer that has not the size that its manifest states", () => {
  const { shell } = scratch({
    "image/etc/cups/cupsd.conf": OPEN,
    "layout/oci-layout": "{}",
    "layout/index.json": JSON.stringify({ manifests: [{ digest: "sha256:a" }] }),
    "layout/blobs/sha256/config": "{}",
  });
  const withSize = (more) =>
    shell(`cd layout/blobs/sha256; tar -C ../../../image -cf layer .; size=$(($(wc -c <layer) + ${more}))
      echo '{"config":{"digest":"sha256:config"},"layers":[{"digest":"sha256:layer","size":'$size'}]}' >a
      cd ../../..; ${DOCTOR} layout`);
  expect(rulesIn(withSize(0))).toContain("open-administration");
  expect(withSize(512)).toMatchObject({ status: 2, stderr: expect.stringContaining("its manifest says") });
});
