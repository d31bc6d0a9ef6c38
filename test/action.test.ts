import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { filesOf } from "./docs/page.js";
import { ACTION, pullRequest, runAction } from "./support/action.js";
import { hasProgram, IS_FULL_RUN } from "./support/needs.js";
import { scratch } from "./support/scratch.js";

const OFFICE = readFileSync("test/fixtures/office.conf", "utf8");
const base = { "cupsd.conf": OFFICE };
const WIDER = { "cupsd.conf": OFFICE.replaceAll("192.0.2.0/28", "192.0.2.0/27") };
const REVIEW = "Review the pull request";

it("has no expression in a script", () => {
  expect(ACTION.runs.steps.filter(({ run }) => run.includes("${{"))).toEqual([]);
});

it.skipIf(!hasProgram("actionlint"))("passes actionlint, with our workflow and those of the recipes", () => {
  const recipes = Object.entries(filesOf("docs/recipes.md"))
    .filter(([name]) => name.startsWith(".github/"))
    .map(([name, text]) => [name, text.replace("OWNER/cupsconf@COMMIT", "./")]);
  // actionlint reads only the metadata of an action, so its steps are also given as those of a workflow.
  const inputs = Object.fromEntries(Object.keys(ACTION.inputs).map((name) => [name, { type: "string" }]));
  const jobs = { steps: { "runs-on": "ubuntu-latest", steps: ACTION.runs.steps } };
  const { shell } = scratch({
    ...Object.fromEntries(recipes),
    "action.yml": readFileSync("action.yml"),
    ".github/workflows/ci.yml": readFileSync(".github/workflows/ci.yml"),
    ".github/workflows/steps.yml": JSON.stringify({ on: { workflow_call: { inputs } }, jobs }, null, 2),
  });
  expect(shell("git init -q && actionlint")).toMatchObject({ status: 0, stdout: "" });
});

describe.skipIf(!hasProgram("git"))("on a shallow checkout", () => {
  it.skipIf(!IS_FULL_RUN)("installs cupsconf, and leaves the repository as it is", { timeout: 600_000 }, () => {
    const job = pullRequest({ base, branch: WIDER });
    const { failed, log } = runAction(job, {}, { installs: true });
    expect(failed, log).toEqual([REVIEW]);
    expect(log).toContain("192.0.2.0/27 can now");
    expect(job.shell("git -C work status --porcelain")).toMatchObject({ status: 0, stdout: "" });
  });

  it.each(["refs/pull/1/merge", "branch"])("fails a pull request that widens access, at %s", (checkout) => {
    const { failed, log, summary } = runAction(pullRequest({ base, branch: WIDER, checkout }));
    expect(failed, log).toEqual([REVIEW]);
    expect(log).toMatch(/^::warning file=cupsd\.conf,line=\d+.*192\.0\.2\.0\/27 can now/m);
    expect(summary).toContain("192.0.2.0/27 can now");
  });

  it.each(["refs/pull/1/merge", "branch"])("does not blame it for the target's changes, at %s", (checkout) => {
    const job = pullRequest({ base, target: WIDER, checkout });
    job.shell("cd origin; git revert --no-edit HEAD");
    const { failed, log } = runAction(job);
    expect([failed, log]).toEqual([[], expect.stringContaining("No config differs")]);
  });

  it("does not pass a checkout that lacks the pull request", () => {
    const { failed, log } = runAction(pullRequest({ base, branch: WIDER, checkout: "main" }));
    expect([failed, log]).toEqual([["Fetch the base of the pull request"], expect.stringContaining("not reviewed")]);
  });

  it("shows findings as text and as annotations, and still reviews on each release", () => {
    const job = pullRequest({ base, branch: { "cupsd.conf": `${WIDER["cupsd.conf"]}LogLevl warn\n` } });
    const { failed, log, summary } = runAction(job, { cups: "debian-12, 2.4.7" });
    expect(failed).toEqual(["Lint", REVIEW]);
    expect(log).toMatch(/^cupsd\.conf:\d+:1 error unknown-directive[\s\S]*^::error file=cupsd\.conf/m);
    expect(summary.match(/^# .*/gm)).toEqual(["# On debian-12", "# On 2.4.7"]);
  });

  it("only lints a push", () => {
    const job = { ...pullRequest({ base, branch: WIDER }), event: {} };
    expect(runAction(job)).toMatchObject({ failed: [], log: expect.stringContaining("in 1 file"), summary: "" });
  });

  it("passes what the inputs allow", () => {
    expect(runAction(pullRequest({ base, branch: WIDER }), { "allow-widening": "true" }).failed).toEqual([]);
    const job = pullRequest({ base, branch: { "get.sh": "curl -o /etc/cups/cupsd.conf $URL\n" } });
    expect(runAction(job).failed).toEqual(["Lint", REVIEW]);
    job.shell("cd work; cupsconf lint --write-baseline known.json");
    expect(runAction(job, { baseline: "known.json", "allow-unchecked": "true" }).failed).toEqual([]);
  });

  it("takes paths and branch names as text", () => {
    const odd = "-a b/$(touch ran); 'c'";
    const files = { [`${odd}/cupsd.conf`]: OFFICE, "other/cupsd.conf": "LogLevl warn\n" };
    const job = pullRequest({ base: files, branch: { [`${odd}/cupsd.conf`]: WIDER["cupsd.conf"] } });
    job.shell("git -C origin branch '$(>ran)' main");
    job.event.pull_request.base.ref = "$(>ran)";
    const { failed, log } = runAction(job, { paths: `${odd}\n\n` });
    expect([failed, log]).toEqual([[REVIEW], expect.stringContaining("can now")]);
    expect(job.shell("test -e work/ran").status).toBe(1);
  });
});
