import { chmodSync, existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { hasNamespaces, hasProgram } from "../../support/needs.js";
import { scratch } from "../../support/scratch.js";

const readBeside = (name) => readFileSync(new URL(name, import.meta.url), "utf8");
const PRELUDE = readBeside("prelude.sh");
const PRELOADS = Object.fromEntries(["crash-watch.cjs", "list-findings.cjs"].map((name) => [name, readBeside(name)]));

/** A system that has the Debian package, to run the scenarios in. */
const ROOT = process.env.CUPSCONF_TEST_ROOT;
const ENTER_ROOT = `mount --rbind /dev "$0/dev" && mount -t proc none "$0/proc" && mkdir -p "$0$PWD" && mount --bind . "$0$PWD" &&
  exec chroot "$0" env -u NODE_EXTRA_CA_CERTS -C "$PWD" PATH=/usr/bin:/usr/sbin HOME=/tmp "$@"`;

export function canRun({ needs, check }) {
  // The package has none of the checkout's own files, and a chroot can make no namespaces.
  if (ROOT) return !check.includes("../node_modules/") && needs.every((need) => existsSync(`${ROOT}/usr/bin/${need}`));
  return needs.every((need) => (need === "root" ? hasNamespaces() : hasProgram(need)));
}

/** Makes the scenario's folders: `work` to run in, and `before`, a copy that `untouched` compares with. */
export function setUp({ files }, packageFolder = ROOT ? "/usr/share/nodejs/cupsconf" : resolve(".")) {
  const copies = Object.entries(files).flatMap(([name, text]) =>
    ["work", "before"].map((parent) => [`${parent}/${name}`, text]),
  );
  const folder = scratch({ ...Object.fromEntries(copies), ...PRELOADS, crashes: "" });
  // Some scenarios run as another user.
  chmodSync(folder.root, 0o755);
  chmodSync(folder.path("crashes"), 0o666);
  for (const name of ["work", "node_modules"]) mkdirSync(folder.path(name), { recursive: true });
  symlinkSync(packageFolder, folder.path("node_modules/cupsconf"));
  return folder;
}

/** Returns the script's exit status, all that it printed, and the crashes of the command, even those that it ignored. */
export function runScenario(scenario, folder = setUp(scenario)) {
  const wrapper = ROOT ? ["unshare", "--mount", "sh", "-c", ENTER_ROOT, ROOT] : [];
  const { status, stdout, stderr } = folder.shell(PRELUDE + scenario.check, wrapper);
  const output = stdout + stderr;
  const abort = /heap out of memory|Aborted/.exec(output) ?? "";
  return { status, output, crashes: folder.read("crashes") + abort };
}
