import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { editedVersion, SHAPES } from "../../bench/inputs.js";
import { LISTEN } from "../../support/findings.js";
import { BIN, scratch } from "../../support/scratch.js";

const list = (item, count) => `[${`${item},`.repeat(count - 1)}${item}]`;
const CONFIG_MAP = `kind: ConfigMap\ndata:\n  cupsd.conf: |\n    ${LISTEN}`;

/** V8 refuses the build's bytecode under another heap size, and the command would then write to the user's own cache. */
const ENV = { ...process.env, NODE_DISABLE_COMPILE_CACHE: "1" };

function inSmallHeap(args, name, content) {
  const { root } = scratch({ "cupsd.conf": LISTEN, [name]: content });
  const options = { cwd: root, env: ENV, encoding: "utf8" };
  return spawnSync(process.execPath, ["--max-old-space-size=512", BIN, ...args.split(" "), name], options);
}

it.each([
  ["import", "long.json", () => list("0", 16_000_000), "250000 values in one array"],
  ["import", "nested.json", () => list(list("{}", 200_000), 50), "1500000 values"],
  ["import", "escapes.json", () => `"${"\\n".repeat(16_000_000)}"`, "3000000 lines and escapes"],
  ["import", "comments.json", () => `{}${"/**/".repeat(8_000_000)}`, "250000 comments"],
  [
    "import",
    "faults.json",
    () => `{"children":${list(`{"type":"block","children":${list("{}", 200_000)}}`, 6)}}`,
    "is missing",
  ],
  ["explain cupsd.conf --requests", "many.json", () => list('{"from":"::1"}', 200_000), "100000 requests"],
  ["apply cupsd.conf", "edits", () => "set LogLevel warn\n".repeat(200_000), "20000 edits"],
  ["lint", "words.conf", () => `ServerAlias ${"a ".repeat(900)}\n`.repeat(4000), "1000000 words"],
  ["diff lines.conf", "lines.conf", () => "ServerAlias a\n".repeat(50_000), "The two files have 100000 lines"],
  ["fmt", "lines.conf", () => "ServerAlias a\n".repeat(200_000), "--max-old-space-size"],
])("%s %s ends with a clear message in a small heap", (args, name, content, message) => {
  const { status, stderr } = inSmallHeap(args, name, content());
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

it("reports a YAML file that is past its limit as not checked", () => {
  const { status, stdout } = inSmallHeap("lint", "map.yaml", `${CONFIG_MAP}other: "${"x".repeat(600_000)}"\n`);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/not-checked.*larger than 512 KiB/s)]);
});

it("finds a ConfigMap at its own lines in a large bundle of manifests", () => {
  const other = `---\nkind: Secret\ndata: { key: "${"x".repeat(100_000)}" }\n`;
  const { stdout } = inSmallHeap("lint", "all.yaml", `${other.repeat(20)}---\n${CONFIG_MAP}    Browsing Of\n${other}`);
  expect(stdout).toContain("all.yaml:66:14 error invalid-value");
});

it("compares a large server in the memory that it reckons with", () => {
  const old = SHAPES.Locations(600);
  const { root } = scratch({ "old.conf": old, "new.conf": editedVersion(old) });
  const args = ["--max-old-space-size=72", BIN, "diff", "old.conf", "new.conf", "--cups", "2.4"];
  const { status, stdout } = spawnSync(process.execPath, args, { cwd: root, env: ENV, encoding: "utf8" });
  expect([status, stdout]).toEqual([1, expect.stringContaining("and 596 more can now print")]);
});
