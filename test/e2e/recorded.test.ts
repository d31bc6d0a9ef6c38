import { execFile, spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { EFFORT, hasSharedData, SHARED, sampleOf } from "../support/needs.js";
import { scratch } from "../support/scratch.js";

/** These start the command once for each file, so they run in parts, none of which comes near the time limit. */
const PARTS = { access: 8, "build-access": 16, tasks: 6 };
const SUITES = "verdicts traps exposure access build-verdicts build-access tasks messages".split(" ");

const runs = SUITES.flatMap((suite) => {
  const parts = EFFORT < 1 ? 1 : (PARTS[suite] ?? 1);
  return Array.from({ length: parts }, (_, part) => [suite, part + 1, parts]);
});

/** Makes V8 wait longer before it optimizes a function. Other versions of V8 may lack the flag. */
const LATE_OPTIMIZER = "--interrupt-budget=1000000";

/**
 * An environment whose `node` has that flag. Most runs end before optimized code pays off, so it halves their CPU
 * time. V8 refuses the build's bytecode under the flag, so the command needs a cache folder.
 */
function withLateOptimizer({ root, path, write }) {
  if (spawnSync(process.execPath, [LATE_OPTIMIZER, "-e", ""]).status !== 0) return process.env;
  write(".bin/node", `#!/bin/sh\nexec "${process.execPath}" ${LATE_OPTIMIZER} "$@"\n`);
  chmodSync(path(".bin/node"), 0o755);
  return { ...process.env, PATH: `${path(".bin")}:${process.env.PATH}`, XDG_CACHE_HOME: root };
}

describe.skipIf(!hasSharedData())(`${EFFORT < 1 ? "a sample" : "all"} of what real schedulers did`, () => {
  it.each(runs)("agrees with the recorded %s, part %i of %i", async (suite, part, parts) => {
    const cases = sampleOf(JSON.parse(readFileSync(join(SHARED, `cases/${suite}.json`), "utf8")));
    const folder = scratch({ [`${suite}.json`]: JSON.stringify(cases.filter((_, at) => at % parts === part - 1)) });
    const args = [join(SHARED, "conformance"), suite, "--cases", folder.root];
    const options = { env: withLateOptimizer(folder) };
    const [error, said] = await new Promise((done) =>
      execFile("python3", args, options, (...outcome) => done(outcome)),
    );
    expect(error, said).toBeNull();
  });
});
