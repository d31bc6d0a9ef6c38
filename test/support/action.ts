// Runs the steps of action.yml as GitHub's runner would, on a repository in a scratch folder.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { parse } from "yaml";
import { scratch } from "./scratch.js";

export const ACTION = parse(readFileSync("action.yml", "utf8"));

/**
 * Makes the repository `origin` with a pull request from `branch` to `main`, and checks its merge out in `work` as
 * actions/checkout does: one commit, and no branch. `base`, `branch` and `target` are the files that each commit
 * writes; `target` is committed to main after the branch has left it.
 */
export function pullRequest({ base, branch = {}, target = {}, checkout = "refs/pull/1/merge" }) {
  const folder = scratch({ "temp/summary": "", "temp/path": "" });
  for (const [commit, files] of Object.entries({ base, branch, target }))
    for (const [name, content] of Object.entries({ ...files, [`${commit}.txt`]: "" }))
      folder.write(`${commit}/${name}`, content);
  const { status, stdout, stderr } = folder.shell(`set -e
    git init -q -b main origin; cd origin; git config user.name t; git config user.email t@example.com
    commit() { cp -r "../$1/." .; git add .; git commit -qm "$1"; }
    commit base; git checkout -qb branch; commit branch; git checkout -q main; commit target
    git checkout -q --detach; git merge -q --no-edit branch >&2; git update-ref refs/pull/1/merge HEAD; git checkout -q main
    git rev-parse branch
    git init -q ../work; cd ../work; git remote add origin "file://$PWD/../origin"
    git fetch -q --no-tags --depth=1 origin +${checkout}:refs/remotes/checkout; git checkout -q --detach checkout`);
  if (status !== 0) throw new Error(stderr);
  return { ...folder, event: { pull_request: { base: { ref: "main" }, head: { sha: stdout.trim() } } } };
}

/** The action's expressions are JavaScript too, apart from the hyphens in names and the missing properties. */
function evaluate(template, contexts) {
  const [, expression] = /^\$\{\{ (.*) \}\}$/.exec(template) ?? [];
  if (expression === undefined) return template;
  const code = expression.replace(/\.([\w-]+)/g, '?.["$1"]');
  return new Function(...Object.keys(contexts), `return ${code}`)(...Object.values(contexts)) ?? "";
}

/** Gives the names of the steps that failed. Unless `installs` is set, the built command stands in for the first step. */
export function runAction({ path, read, event }, given = {}, { installs = false } = {}) {
  const github = { event, token: "the-token" };
  const defaults = Object.entries(ACTION.inputs).map(([name, input]) => [name, evaluate(input.default, { github })]);
  const steps = installs ? {} : { install: { outcome: "success" } };
  const contexts = { github, steps, inputs: { ...Object.fromEntries(defaults), ...given }, cancelled: () => false };
  const failed = [];
  let log = "";
  for (const step of ACTION.runs.steps.slice(installs ? 0 : 1)) {
    const isRun = step.if === undefined ? failed.length === 0 : evaluate(step.if, contexts);
    if (!isRun) continue;
    const env = {
      ...process.env,
      ...Object.fromEntries(Object.entries(step.env ?? {}).map(([name, value]) => [name, evaluate(value, contexts)])),
      PATH: [installs ? read("temp/path").trim() : path(".bin"), process.env.PATH].filter(Boolean).join(":"),
      RUNNER_TEMP: path("temp"),
      GITHUB_ACTION_PATH: resolve("."),
      GITHUB_PATH: path("temp/path"),
      GITHUB_STEP_SUMMARY: path("temp/summary"),
      GITHUB_SERVER_URL: "https://git.example.com",
    };
    const shellArguments = ["--noprofile", "--norc", "-eo", "pipefail", "-c", step.run];
    const { status, stdout, stderr } = spawnSync("bash", shellArguments, { cwd: path("work"), env, encoding: "utf8" });
    steps[step.id] = { outcome: status === 0 ? "success" : "failure" };
    if (status !== 0) failed.push(step.name);
    log += stdout + stderr;
  }
  return { failed, log, summary: read("temp/summary") };
}
