import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** CI sets CUPSCONF_TEST_EVERYTHING, so that a missing tool fails there and does not skip. */
function need(what, present) {
  if (!present && process.env.CUPSCONF_TEST_EVERYTHING) throw new Error(`These tests need ${what}.`);
  return present;
}

function works(command, ...args) {
  return spawnSync(command, args).status === 0;
}

export const hasProgram = (name) => need(name, works("sh", "-c", `command -v ${name}`));

export const hasNamespaces = () =>
  need("root, to make namespaces", process.getuid?.() === 0 && works("unshare", "-nmu", "true"));

/** Another build can be tried by naming it and its release. */
export const CUPSD = process.env.CUPSCONF_TEST_CUPSD ?? "/usr/sbin/cupsd";
export const CUPSD_RELEASE = process.env.CUPSCONF_TEST_RELEASE ?? "debian-12";

export function hasCupsd() {
  const version = spawnSync("dpkg-query", ["-W", "cups-daemon"], { encoding: "utf8" }).stdout ?? "";
  const patched = Number(/2\.4\.2-3\+deb12u(\d+)/.exec(version)?.[1]) >= 11;
  return (
    need("Debian 12's current cups-daemon", existsSync(CUPSD) && (patched || CUPSD_RELEASE !== "debian-12")) &&
    hasNamespaces()
  );
}

/** Recorded cases and real files, which are other people's work and so stay outside the repository. */
export const SHARED = resolve(process.env.CUPSCONF_TEST_DATA ?? "../shared");

/** A CI that cannot have the data says so with CUPSCONF_TEST_DATA=none. Only then may these tests skip in CI. */
export function hasSharedData() {
  if (process.env.CUPSCONF_TEST_DATA === "none") return false;
  return need("the recorded cases and the corpus", existsSync(join(SHARED, "corpus")));
}

export function corpus(...folders) {
  return folders.flatMap((folder) =>
    sampleOf(readdirSync(join(SHARED, "corpus", folder))).map((name) => ({
      fileName: `${folder}/${name}`,
      bytes: new Uint8Array(readFileSync(join(SHARED, "corpus", folder, name))),
    })),
  );
}

export const SEED = Number(process.env.CUPSCONF_TEST_SEED ?? 631);

/** A factor on the number of generated, recorded and broken cases. CI runs with 1, and more makes a longer search. */
export const EFFORT = Number(process.env.CUPSCONF_TEST_EFFORT ?? 0.1);

/** For the few tests that take many seconds each. They skip visibly in a short run. */
export const IS_FULL_RUN = EFFORT >= 1;

export const runs = (count) => ({ seed: SEED, numRuns: Math.ceil(count * EFFORT) });

/** As many of the cases as the effort asks for, evenly spread. */
export const sampleOf = (cases) => cases.filter((_, index) => (index * EFFORT) % 1 < EFFORT);

export const hasGnuSed = () => need("GNU sed", works("sed", "--sandbox", "-e", "", "/dev/null"));
