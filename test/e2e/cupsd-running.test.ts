import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { explain, lint } from "../../src/index.js";
import { accessConfig, MACHINE, request } from "../support/generators.js";
import { CUPSD_RELEASE as cups, hasCupsd, hasProgram, runs, SEED } from "../support/needs.js";
import { FOR_TESTS, observe } from "./cupsd/observe.js";

// Few generated files let an interface rule alone decide.
const BY_INTERFACE = ["@LOCAL", "@IF(eth1)", "@IF(tun0)"].map(
  (host) => `Port 631\n<Location />\nOrder allow,deny\nAllow ${host}\n</Location>\n`,
);

describe.skipIf(!hasCupsd() || !hasProgram("ip"))("against a running cupsd", () => {
  it("decides generated requests on generated files alike", { timeout: 1_800_000 }, () => {
    // A corrupted list may crash the server.
    const sound = accessConfig.filter(
      (text) => !lint(text, { cups }).diagnostics.some(({ rule }) => rule === "corrupt-limit"),
    );
    const cases = [...fc.sample(sound, runs(40)), ...BY_INTERFACE].map((text, index) => ({
      text: `${FOR_TESTS}WebInterface No\n${text}`,
      requests: fc.sample(request, { seed: SEED + index, numRuns: 100 }),
    }));
    const answers = observe(cases).map((observed) => observed.answers);

    const disagreements = cases.flatMap(({ text, requests }, file) =>
      requests.flatMap((one, index) => {
        const { decision, reachable } = explain(text, one, { cups, ...MACHINE });
        const ours = reachable ? decision : "unreachable";
        // Whether a network client may say "localhost" hangs on the requests before it.
        const open = ours === "unknown" && one.host === "localhost";
        return open || ours === answers[file][index]
          ? []
          : [{ text, request: JSON.stringify(one), ours, cupsd: answers[file][index] }];
      }),
    );
    expect({ count: disagreements.length, first: disagreements.slice(0, 3) }).toEqual({ count: 0, first: [] });
    expect(new Set(answers.flat())).toEqual(
      new Set(["allow", "authenticate", "deny", "encrypt", "bad-host", "unreachable"]),
    );
  });
});
