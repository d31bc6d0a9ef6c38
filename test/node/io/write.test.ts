import { chmodSync, chownSync, linkSync, lstatSync, readdirSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readBytes } from "../../../src/node/io/read-file.js";
import { transact } from "../../../src/node/io/write/transaction.js";
import { OFFICE } from "../../support/generators.js";
import { hasNamespaces } from "../../support/needs.js";
import { scratch } from "../../support/scratch.js";

const SET = "set cupsd.conf LogLevel debug";
const EDITED = OFFICE.replace("warn", "debug");
const office = (more = {}) => scratch({ "cupsd.conf": OFFICE, ...more });
const leftovers = (root) => readdirSync(root, { recursive: true }).filter((name) => name.includes(".cupsconf-"));

/** Loaded before the command: does something at the nth call that changes the disk. */
const saboteur = (action) => `
  const fs = require("node:fs");
  let calls = 0;
  for (const name of ["writeSync", "fsyncSync", "renameSync", "ftruncateSync"]) {
    const real = fs[name];
    fs[name] = (...args) => {
      if (args[0] !== 1 && args[0] !== 2 && ++calls === Number(process.env.AT)) ${action};
      return real(...args);
    };
  }`;

it("keeps the mode, goes through a symbolic link, and leaves nothing behind", () => {
  const { root, path, run, read } = scratch({ "real/file": OFFICE });
  chmodSync(path("real/file"), 0o640);
  symlinkSync("real/file", path("cupsd.conf"));
  run(SET);
  expect([
    read("real/file"),
    statSync(path("real/file")).mode & 0o777,
    lstatSync(path("cupsd.conf")).isSymbolicLink(),
    leftovers(root),
  ]).toEqual([EDITED, 0o640, true, []]);
});

it("keeps a hard link, and gzip", () => {
  const { path, run } = scratch({ "cupsd.conf": gzipSync(OFFICE) });
  linkSync(path("cupsd.conf"), path("twin"));
  run(SET);
  expect(gunzipSync(readBytes(path("twin"))).toString()).toBe(EDITED);
});

it("loses no update when commands run at once", () => {
  const { shell, read, root } = office();
  expect(shell("for n in $(seq 12); do cupsconf add cupsd.conf ServerAlias host$n & done; wait").stdout).toBe(
    "changed cupsd.conf\n".repeat(12),
  );
  expect([read("cupsd.conf").match(/host\d+/g).length, leftovers(root)]).toEqual([12, []]);
});

it("writes nothing over a change made meanwhile", async () => {
  const { path, read, root } = office();
  const change = () => {
    writeFileSync(path("cupsd.conf"), "theirs");
    return [Buffer.from("ours")];
  };
  await expect(transact([path("cupsd.conf")], change)).rejects.toThrow(/changed by another program/);
  expect([read("cupsd.conf"), leftovers(root)]).toEqual(["theirs", []]);
});

it.each(["by renaming", "in place"])(
  "leaves the old or the new config when killed at any step of writing %s",
  (way) => {
    const statuses = new Set();
    for (let at = 2; at <= 8; at++) {
      const { shell, run, read, path, root } = office({ "kill.cjs": saboteur('process.kill(process.pid, "SIGKILL")') });
      if (way === "in place") linkSync(path("cupsd.conf"), path("twin"));
      statuses.add(shell(`TMPDIR=$PWD AT=${at} NODE_OPTIONS="-r ./kill.cjs" cupsconf ${SET}; exit $?`).status);
      expect([OFFICE.trimEnd(), EDITED.trimEnd()]).toContain(read("cupsd.conf").trimEnd());
      run("set cupsd.conf MaxJobs 5");
      expect([read("cupsd.conf").includes("MaxJobs 5"), leftovers(root)]).toEqual([true, []]);
    }
    expect(statuses).toEqual(new Set([137, 0]));
  },
);

it("migrates both files or neither, whichever step fails", () => {
  const before = [`${OFFICE}ErrorLog syslog\n`, "User lp\n"];
  const outcomes = new Set();
  for (let at = 1; at <= 11; at++) {
    const { shell, read, root } = scratch({
      "cupsd.conf": before[0],
      "cups-files.conf": before[1],
      "fail.cjs": saboteur('throw Object.assign(new Error("x"), { code: "EIO" })'),
    });
    const { status } = shell(`AT=${at} NODE_OPTIONS="-r ./fail.cjs" cupsconf migrate cupsd.conf --to 2.4`);
    outcomes.add(
      `${status} ${read("cupsd.conf") !== before[0]} ${read("cups-files.conf") !== before[1]} ${leftovers(root)}`,
    );
  }
  expect(outcomes).toEqual(new Set(["2 false false ", "0 true true "]));
});

describe.skipIf(!hasNamespaces())("as root", () => {
  const inNamespace = ["unshare", "-m"];

  it("keeps the owner, for the backup too", () => {
    const { path, run } = office();
    chownSync(path("cupsd.conf"), 7, 9);
    run(`${SET} --backup`);
    expect(["cupsd.conf", "cupsd.conf.bak"].map((name) => statSync(path(name)))).toMatchObject([
      { uid: 7, gid: 9 },
      { uid: 7, gid: 9 },
    ]);
  });

  it.each(["", "mount --bind -o ro etc etc && "])("edits a file that is bind-mounted on its own: %s", (readOnly) => {
    const { shell, read } = scratch({ host: OFFICE, "etc/cupsd.conf": "" });
    const { stderr } = shell(
      `${readOnly}mount --bind host etc/cupsd.conf && cd etc && cupsconf ${SET} && cupsconf unset cupsd.conf Browsing`,
      inNamespace,
    );
    expect([stderr, read("host")]).toEqual(["", EDITED.replace("Browsing On\n", "")]);
  });

  it.each([
    ["by renaming", "cp ../cupsd.conf .", 2],
    ["in place", "head -c 4090 <(cat ../cupsd.conf; yes '#') > cupsd.conf; ln cupsd.conf twin", 2],
  ])("loses nothing on a full disk, writing %s", (_, prepare, pages) => {
    const script = `mkdir disk; mount -t tmpfs -o size=${pages * 4}k none disk; cd disk; ${prepare}; cp cupsd.conf ../before; cupsconf set cupsd.conf MaxCopies 12345; echo $?; cmp cupsd.conf ../before; ls -A | grep cupsconf-`;
    expect(office().shell(script, inNamespace)).toMatchObject({
      stdout: "2\n",
      stderr: "cupsconf: Cannot write cupsd.conf: the disk is full.\n",
    });
  });
});
