import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { explain, lint } from "../../src/index.js";
import { ACCOUNTS, accessConfig, MACHINE, request } from "../support/generators.js";
import { CUPSD_RELEASE as cups, hasCupsd, hasProgram, runs, SEED } from "../support/needs.js";
import { FOR_TESTS, observe } from "./cupsd/observe.js";

// Few generated files let an interface rule alone decide.
const BY_INTERFACE = ["@LOCAL", "@IF(eth1)", "@IF(tun0)"].map(
  (host) => `Port 631\n<Location />\nOrder allow,deny\nAllow ${host}\n</Location>\n`,
);

const QUEUE_LINES = [
  ...["Shared No", "Shared Yes", "Accepting No", "Accepting Yes", "OpPolicy other", "OpPolicy gone"],
  ...["AllowUser ann", "AllowUser @staff", "AllowUser @lpadmin", "AllowUser remroot", "AllowUser BOB"],
  ...["DenyUser bob", "DenyUser @staff", "DenyUser root", "DenyUser anonymous"],
];

const SERVES_QUEUES = `${FOR_TESTS}Port 631
<Location />\nOrder allow,deny\nAllow all\n</Location>
<Policy default>\n<Limit All>\n</Limit>\n</Policy>
<Policy other>\n<Limit All>\nAuthType Default\nRequire user @SYSTEM ann\n</Limit>\n</Policy>
`;

const JOBS = ["127.0.0.1", "192.0.2.10"].flatMap((from) =>
  [
    {},
    ...Object.entries(ACCOUNTS).flatMap(([user, groups]) => ["basic", "none"].map((auth) => ({ user, groups, auth }))),
  ].map((sender) => ({ from, path: "/printers/p", operation: "Print-Job", ...sender })),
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

  it("takes the same jobs on generated queues, from each account", { timeout: 600_000 }, () => {
    const queue = fc.tuple(fc.array(fc.constantFrom(...QUEUE_LINES), { maxLength: 3 }), fc.constantFrom("Yes", "No"));
    const cases = [...fc.sample(queue, runs(30)), [["OpPolicy other"], "Yes"]].map(([lines, shared]) => ({
      text: `DefaultShared ${shared}\n${SERVES_QUEUES}`,
      printers: `<Printer p>\nDeviceURI file:///dev/null\nState Stopped\n${lines.join("\n")}\n</Printer>\n`,
      requests: JOBS.map((job) => ({ ...job, document: "text", wantsJob: true })),
    }));
    const answers = observe(cases).map((observed) => observed.answers);
    const disagreements = cases.flatMap(({ text, printers }, file) =>
      JOBS.flatMap((job, index) => {
        const ours = explain(text, job, { cups, ...MACHINE, printers }).decision;
        const cupsd = answers[file][index];
        return (ours === "allow") === (cupsd === "allow") ? [] : [{ printers, job: JSON.stringify(job), ours, cupsd }];
      }),
    );
    expect({ count: disagreements.length, first: disagreements.slice(0, 3) }).toEqual({ count: 0, first: [] });
    expect(new Set(answers.flat())).toEqual(new Set(["allow", "authenticate", "deny", "encrypt"]));
  });
});
