import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { EFFORT, hasSharedData, SHARED, sampleOf } from "../support/needs.js";
import { scratch } from "../support/scratch.js";

/** These start the command once for each file, so they run in parts, none of which comes near the time limit. */
const PARTS = { access: 4, "build-access": 8, tasks: 4 };
const SUITES = "verdicts traps exposure access build-verdicts build-access tasks messages".split(" ");

const runs = SUITES.flatMap((suite) => {
  const parts = EFFORT < 1 ? 1 : (PARTS[suite] ?? 1);
  return Array.from({ length: parts }, (_, part) => [suite, part + 1, parts]);
});

describe.skipIf(!hasSharedData())(`${EFFORT < 1 ? "a sample" : "all"} of what real schedulers did`, () => {
  it.each(runs)("agrees with the recorded %s, part %i of %i", async (suite, part, parts) => {
    const cases = sampleOf(JSON.parse(readFileSync(join(SHARED, `cases/${suite}.json`), "utf8")));
    const { root } = scratch({ [`${suite}.json`]: JSON.stringify(cases.filter((_, at) => at % parts === part - 1)) });
    const args = [join(SHARED, "conformance"), suite, "--cases", root];
    const [error, said] = await new Promise((done) => execFile("python3", args, (...outcome) => done(outcome)));
    expect(error, said).toBeNull();
  });
});
