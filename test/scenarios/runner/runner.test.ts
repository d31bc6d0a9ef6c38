import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { hasNamespaces, hasProgram } from "../support/needs.js";
import { scratch } from "../support/scratch.js";

// Each .txt file has the scenarios of one command. In it,
// "=== TITLE" starts a scenario, "-- PATH" one of its files and "-- check" its script, which holds
// if no line fails. "-- needs" lists programs, or root.

const FOLDER = "test/scenarios";
const CRASH_WATCH = readFileSync(`${FOLDER}/crash-watch.cjs`, "utf8");
const PRELUDE = readFileSync(`${FOLDER}/prelude.sh`, "utf8");

/** A system that has the Debian package, to run the scenarios in. */
const ROOT = process.env.CUPSCONF_TEST_ROOT;
const ENTER_ROOT = `mount --rbind /dev "$0/dev" && mount -t proc none "$0/proc" && mkdir -p "$0$PWD" && mount --bind . "$0$PWD" &&
  exec chroot "$0" env -u NODE_EXTRA_CA_CERTS -C "$PWD" PATH=/usr/bin:/usr/sbin HOME=/tmp "$@"`;

function isAble(needs, check) {
  const list = needs.split(/\s+/).filter(Boolean);
  // The package has none of the checkout's own files, and a chroot can make no namespaces.
  if (ROOT) return !check.includes("../node_modules/") && list.every((need) => existsSync(`${ROOT}/usr/bin/${need}`));
  return list.every((need) => (need === "root" ? hasNamespaces() : hasProgram(need)));
}

const lines = (text) => text.replaceAll("|", "\n");
const ADMINISTRATORS = "AuthType Default|Require user @SYSTEM";

/** A line that is one of these keys stands for its text. */
const SNIPPETS = {
  "[desktop]": readFileSync("test/fixtures/desktop.conf", "utf8").trimEnd(),
  "[stock]": readFileSync("test/fixtures/usual.conf", "utf8").trimEnd(),
  "[users]": lines("root:x:0:0::/root:/bin/sh|lp:x:7:7::/:/bin/false|ann:x:1000:1000::/:/bin/sh"),
  "[groups]": lines("root:x:0:|lp:x:7:|lpadmin:x:110:ann"),
  "[lan]": lines("<Location />|  Order allow,deny|  Allow 192.0.2.0/24|</Location>"),
  "[anyone]": lines("<Location />|  Order allow,deny|  Allow all|</Location>"),
  "[guarded admin]": lines(`<Location /admin>|${ADMINISTRATORS}|Order allow,deny|</Location>`),
  "[guarded policy]": lines(
    "<Policy default>|<Limit Print-Job Validate-Job Create-Job Send-Document Get-Jobs Get-Printer-Attributes>|" +
      `Order deny,allow|</Limit>|<Limit CUPS-Get-Document>|${ADMINISTRATORS}|</Limit>|<Limit All>|${ADMINISTRATORS}|</Limit>|</Policy>`,
  ),
};

function partsOf(body) {
  const parts = body.split(/^-- (\S+)\n/m).slice(1);
  const expand = (text) => text.replace(/^\[[a-z ]+\]$/gm, (key) => SNIPPETS[key] ?? key);
  return Object.fromEntries(parts.flatMap((name, at) => (at % 2 === 0 ? [[name, expand(parts[at + 1])]] : [])));
}

/** Gives the script's status, with all that it printed, and what crashed in it whatever the script made of that. */
function play(check, files) {
  const copies = Object.entries(files).flatMap(([name, text]) =>
    ["work", "before"].map((folder) => [`${folder}/${name}`, text]),
  );
  const { root, path, read, shell } = scratch({
    ...Object.fromEntries(copies),
    "crash-watch.cjs": CRASH_WATCH,
    crashes: "",
  });
  // Some scenarios run as another user.
  chmodSync(root, 0o755);
  chmodSync(path("crashes"), 0o666);
  for (const folder of ["work", "node_modules"]) mkdirSync(path(folder), { recursive: true });
  symlinkSync(ROOT ? "/usr/share/nodejs/cupsconf" : resolve("."), path("node_modules/cupsconf"));
  const wrapper = ROOT ? ["unshare", "--mount", "sh", "-c", ENTER_ROOT, ROOT] : [];
  const watching = `export NODE_OPTIONS="--require $PWD/crash-watch.cjs"`;
  const { status, stdout, stderr } = shell(`${watching}\ncd work\n${PRELUDE}${check}`, wrapper);
  const said = stdout + stderr;
  return { status, said, crashes: read("crashes") + (/heap out of memory|Aborted/.exec(said) ?? "") };
}

it.skipIf(ROOT).each([
  [
    "reports a bug",
    'process.argv.slice = () => ["lint", "-"]; String.prototype.matchAll = String.prototype.split = null;',
  ],
  ["throws", 'setImmediate(() => { throw new Error("broken"); }); process.exit = () => {};'],
])("a command that %s fails a scenario that ignores its status and its output", (_, sabotage) => {
  const check = `echo 'Port 631' | NODE_OPTIONS="$NODE_OPTIONS --require $PWD/sabotage.cjs" cupsconf lint - >/dev/null 2>&1 || true`;
  expect(play(check, { "sabotage.cjs": sabotage })).toMatchObject({ status: 0, crashes: expect.stringMatching(/./) });
});

for (const group of readdirSync(FOLDER).filter((name) => name.endsWith(".txt"))) {
  describe(group.slice(0, -".txt".length), () => {
    for (const scenario of readFileSync(`${FOLDER}/${group}`, "utf8").split(/^=== /m).slice(1)) {
      const { check, needs = "", ...files } = partsOf(scenario);
      it.skipIf(!isAble(needs, check))(scenario.split("\n", 1)[0], () => {
        const { status, said, crashes } = play(check, files);
        expect([status, crashes], said).toEqual([0, ""]);
      });
    }
  });
}
