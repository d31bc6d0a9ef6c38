import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { FOR_TESTS, observeTasks } from "../e2e/cupsd/observe.js";
import { pullRequest, runAction } from "../support/action.js";
import { hasCupsd, hasGnuSed, hasProgram, IS_FULL_RUN } from "../support/needs.js";
import { scratch } from "../support/scratch.js";
import { asUser } from "../support/task-configs.js";
import { exampleFolder, filesOf } from "./page.js";

const RECIPES = filesOf("docs/recipes.md");
const CLOSED = "Listen localhost:631\n<Location />\n  Order allow,deny\n</Location>\n";
const OFFICE = readFileSync("test/fixtures/office.conf", "utf8");
const WIDER = OFFICE.replaceAll("192.0.2.0/28", "192.0.2.0/27");
const BROKEN = "Listen localhost:631\nLogLevl debug\n";

/**
 * Runs a recipe's commands with cupsconf only as they install it. A tarball takes the place of the git URL, which
 * .ci/check-install tries. `npm pack` would rebuild under the other tests.
 */
function withTarball(files, commands) {
  const folder = scratch(files);
  const { status, stdout, stderr } = folder.shell(`set -e
    rm -r .bin; mkdir .pack; ln -s '${resolve(".")}' .pack/package
    tar -C .pack -I 'gzip -1' -chf cupsconf.tgz package/{package.json,bin,dist,schema}; rm .pack/package
    export npm_config_cache=$PWD/.cache npm_config_prefix=$PWD/.global npm_config_offline=true PATH=$PWD/.global/bin:$PATH
    ${commands.join("\n").replace("git+URL#COMMIT", "./cupsconf.tgz")}`);
  return { ...folder, status, output: stdout + stderr };
}

it("shares printers from a script, once", () => {
  const { shell, read } = scratch({ ...RECIPES, "cupsd.conf": CLOSED });
  expect(shell("sh share.sh cupsd.conf")).toMatchObject({ status: 0 });
  const shared = read("cupsd.conf");
  expect(shared).toMatch(/Port 631[\s\S]*Allow @LOCAL/);
  expect(shell("sh share.sh cupsd.conf").stdout).not.toMatch(/^changed/m);
  expect(read("cupsd.conf")).toBe(shared);
});

it.skipIf(!hasCupsd() || !hasProgram("script"))(
  "keeps one queue for one group, on the real cupsd",
  { timeout: 300_000 },
  () => {
    // Of the test's accounts, ann is in staff and bob is not.
    const script = RECIPES["finance.sh"].replaceAll("@finance", "@staff").replace("ledger", "p");
    const { shell, read } = exampleFolder({ "edits.sh": script.replace(/^(?:systemctl|lpadmin).*/gm, "") });
    expect(shell("cupsconf ctl usual.conf --share-printers && sh -e edits.sh usual.conf")).toMatchObject({ status: 0 });
    const run = (command, user, auth) => ({ ...asUser("print", "192.0.2.10", user, auth), command });
    const steps = [
      [{ from: "socket", user: "carol", auth: "none", command: /^lpadmin.*/m.exec(script)[0] }, true],
      [run("lp -d q -o raw /etc/passwd", "bob", "none"), true],
      // The driver has made 60 jobs.
      [run("lpmove 61 p", "bob", "basic"), false],
      [run(undefined, "ann", "basic"), true],
      [run(undefined, "ann", "none"), false],
      [run(undefined, "bob", "basic"), false],
      [run("lpmove 61 q", "bob", "basic"), true],
    ];
    const queue = (name) => `<Printer ${name}>\nDeviceURI file:///dev/null\nState Stopped\nShared Yes\n</Printer>\n`;
    const [outcomes] = observeTasks([
      {
        text: FOR_TESTS + read("usual.conf"),
        printers: queue("p") + queue("q"),
        requests: steps.map(([request]) => request),
      },
    ]);
    expect(
      outcomes.map(({ works }) => works),
      JSON.stringify(outcomes),
    ).toEqual(steps.map(([, works]) => works));
  },
);

it.skipIf(!hasGnuSed())("lints the result of a Dockerfile, with no build", () => {
  const { run } = scratch({ Dockerfile: RECIPES["sed/Dockerfile"] });
  expect(run("lint")).toMatchObject({ status: 0 });
  expect(run("access Dockerfile").stdout).toMatch(/^192\.168\.0\.0\/16 +yes/m);
});

it("lints the result of a playbook", () => {
  const lint = (playbook) => scratch({ "play.yml": playbook }).run("lint --cups debian-12");
  expect(lint(RECIPES["lineinfile.yml"])).toMatchObject({ status: 0 });
  expect(lint(RECIPES["lineinfile.yml"].replace("e No", "es No")).stdout).toContain("unknown-directive");
});

it("has no finding in the Dockerfile that edits with cupsconf, or in the pipelines", () => {
  const files = Object.entries(RECIPES).filter(([name]) => name === "Dockerfile" || name.startsWith(".git"));
  const { run } = scratch({ ...Object.fromEntries(files), "office/cupsd.conf": OFFICE });
  expect(run("lint --quiet")).toMatchObject({ status: 0, stdout: "" });
});

it("edits in a Dockerfile", () => {
  const commands = RECIPES.Dockerfile.replaceAll("\\\n", "").match(/(?<=^RUN )(?!apt-get).*/gm);
  const { status, output, read } = withTarball({ "cupsd.conf": CLOSED }, commands);
  expect(status, output).toBe(0);
  expect(read("cupsd.conf")).toMatch(/^Port 631\n[\s\S]*Allow @LOCAL/);
});

it.skipIf(!IS_FULL_RUN || !hasProgram("ansible-playbook"))("tells Ansible the truth", () => {
  const { shell, read } = exampleFolder(RECIPES);
  const play = (flags) =>
    shell(`HOME=$PWD LC_ALL=C.UTF-8 ansible-playbook -i localhost, -c local -e conf=$PWD/cupsd.conf \
      -e '{"reload":"mktemp -p '$PWD' reloaded.XXX"}' -e ansible_python_interpreter=python3 -e ansible_remote_tmp=$PWD/.tmp ${flags} playbook.yml </dev/null 2>&1 | cat`)
      .stdout;
  const before = read("cupsd.conf");
  expect(play("--check")).toMatch(/changed=1 .*failed=0/);
  expect(read("cupsd.conf")).toBe(before);
  expect(play("")).toMatch(/changed=2 .*failed=0/);
  expect(read("cupsd.conf")).toBe(before.replace("2d", "1w"));
  expect(play("")).toMatch(/changed=0 .*failed=0/);
  expect(shell("ls reloaded.* | wc -l").stdout).toBe("1\n");
});

it.skipIf(!IS_FULL_RUN)("compiles and runs the programs against the packed package", () => {
  const types = `--typeRoots ${resolve("node_modules/@types")} --types node`;
  const office = readFileSync("test/fixtures/office.conf", "utf8");
  const { status, output, read } = withTarball({ ...RECIPES, "package.json": "{}", "a/etc/cups/cupsd.conf": office }, [
    "npm install --silent --no-audit ./cupsconf.tgz",
    `${resolve("node_modules/.bin/tsc")} --strict --exactOptionalPropertyTypes --module nodenext ${types} *.mts`,
    "node fleet.mjs a; node comply.mjs a/etc/cups/cupsd.conf",
    "node provision.mjs a/etc/cups/cupsd.conf",
    "node comply.mjs a/etc/cups/cupsd.conf || echo failed",
  ]);
  expect(status, output).toBe(0);
  expect(RECIPES["provision.mts"] + RECIPES["comply.mts"] + RECIPES["fleet.mts"]).not.toMatch(/ as [A-Za-z]|: any\b/);
  expect(output).toMatch(/"printing":\["this machine","192.0.2.0\/24".*"managers":\["administrators"\]/);
  expect(output).toMatch(/^\+MaxJobs 200[\s\S]*expect.print.onlyFrom[\s\S]*failed/m);
  expect(read("a/etc/cups/cupsd.conf")).toContain("PreserveJobFiles 1d");
});

it.skipIf(!IS_FULL_RUN || !hasProgram("ansible-playbook"))("merges a role's fragment, once", () => {
  const { shell, read } = exampleFolder(RECIPES);
  const play = () =>
    shell(`HOME=$PWD LC_ALL=C.UTF-8 ansible-playbook -i localhost, -c local -e conf=$PWD/cupsd.conf \
      -e ansible_python_interpreter=python3 -e ansible_remote_tmp=$PWD/.tmp fragment.yml </dev/null 2>&1 | cat`).stdout;
  expect(play()).toMatch(/changed=1 .*failed=0/);
  expect(read("cupsd.conf")).toContain("# Managed by the print role.\n<Location /jobs>");
  expect(play()).toMatch(/changed=0 .*failed=0/);
});

it("builds the file at each start of a container", () => {
  const { shell, write } = scratch({ ...RECIPES, "base.conf": CLOSED });
  const start = () =>
    shell("CUPS_GUARD=guard.json CUPS_ETC=etc CUPS_BASE=base.conf sh -e entrypoint.sh cat etc/cupsd.conf");
  expect(start().stdout).toContain(CLOSED);
  write("etc/conf.d/jobs.conf", "MaxJobs 7\n");
  expect(start().stdout).toContain("MaxJobs 7");
  write("etc/conf.d/jobs.conf", "\nMaxJob 7\n");
  expect(start()).toMatchObject({ status: 2, stderr: expect.stringMatching(/jobs\.conf.*\b2\b/) });
  write("etc/conf.d/jobs.conf", "Port 631\n<Location />\n  Order allow,deny\n  Allow all\n</Location>\n");
  expect(start().status).not.toBe(0);
  expect(start().stdout).not.toContain("</Location>");
  expect(shell("rm etc/conf.d/*").stdout + start().stdout).not.toContain("MaxJobs");
});

it("holds two repositories to one standard", () => {
  const office = readFileSync("test/fixtures/office.conf");
  const manifest = '{ "name": "print-standard", "version": "1.0.0" }';
  const { shell } = scratch({
    ...RECIPES,
    "print-standard/package.json": manifest,
    "payroll/cupsd.conf": office,
    "library/cupsd.conf": office,
  });
  const lintIn = (name) =>
    shell(
      `cd ${name}; echo {} >package.json; npm install --silent --offline --no-audit --cache ../.cache ../print-standard; cupsconf lint`,
    );
  expect(lintIn("payroll")).toMatchObject({ status: 1, stdout: expect.stringContaining("Documents are private.") });
  expect(lintIn("library")).toMatchObject({ status: 0 });
});

it("holds an edit to what is meant", () => {
  const expectations = { print: { from: ["192.0.2.0/24"], onlyFrom: ["192.0.2.0/24"] } };
  const { shell } = exampleFolder({
    "intent/.cupsconfrc.json": JSON.stringify({ cups: "debian-12", expect: expectations }),
  });
  const { stdout, stderr } =
    shell(`cp cupsd.conf intent; cd intent; cupsconf lint --fail-on error >/dev/null && echo proved
    cupsconf ctl cupsd.conf --remote-any || cmp cupsd.conf ../cupsd.conf`);
  expect([stdout, stderr]).toEqual(["proved\n", expect.stringContaining("unmet-expectation")]);
});

it.skipIf(!hasProgram("git"))("fails a GitHub job and leaves the SARIF file that it uploads", () => {
  const [, action, upload] = parse(RECIPES[".github/workflows/cups-scanning.yml"]).jobs.lint.steps;
  const job = pullRequest({ base: { "cupsd.conf": OFFICE }, branch: { "cupsd.conf": BROKEN } });
  const { failed, log } = runAction(job, { ...action.with, "allow-widening": "true" });
  expect([failed, log]).toEqual([["Lint"], expect.stringContaining("cupsd.conf:2:1 error unknown-directive")]);
  expect(JSON.parse(job.read(`work/${upload.with.sarif_file}`)).runs[0].results[0].ruleId).toBe("unknown-directive");
});

it("describes each input of the action", () => {
  const described = readFileSync("docs/recipes.md", "utf8").match(/(?<=^\| `)[\w-]+/gm);
  expect(described).toEqual(Object.keys(parse(readFileSync("action.yml", "utf8")).inputs));
});

it("fails a GitLab job and leaves the report that it keeps", () => {
  const { script, artifacts } = parse(RECIPES[".gitlab-ci.yml"]).cupsconf;
  const { status, output, read } = withTarball({ "cupsd.conf": BROKEN }, script);
  expect([status, output]).toEqual([1, expect.stringContaining("Did you mean LogLevel?")]);
  expect(JSON.parse(read(artifacts.reports.codequality))[0].check_name).toBe("unknown-directive");
});

describe.skipIf(!hasProgram("git"))("a merge request on GitLab", () => {
  function review(changes, mergesResults) {
    const [, ...commands] = parse(RECIPES[".gitlab-ci.yml"]).cupsconf.script;
    return pullRequest({ base: { "cupsd.conf": OFFICE }, ...changes }).shell(`set -e; cd origin
      export CI_MERGE_REQUEST_DIFF_BASE_SHA=$(git merge-base main branch)
      export CI_MERGE_REQUEST_TARGET_BRANCH_SHA=${mergesResults ? "$(git rev-parse main)" : ""}
      git checkout -q ${mergesResults ? "refs/pull/1/merge" : "branch"}
      ${commands.join("\n")}`);
  }

  it.each([true, false])("fails if it lints clean and widens access (merged results: %s)", (mergesResults) => {
    const { status, stdout } = review({ branch: { "cupsd.conf": WIDER } }, mergesResults);
    expect([status, stdout]).toEqual([1, expect.stringContaining("192.0.2.0/27 can now")]);
  });

  it.each([true, false])("is not blamed for its target's changes (merged results: %s)", (mergesResults) => {
    const { status, stdout } = review({ target: { "cupsd.conf": WIDER } }, mergesResults);
    expect([status, stdout]).toEqual([0, expect.stringContaining("No config differs")]);
  });
});

it.skipIf(!hasProgram("nvim"))("shows diagnostics and hover in Neovim", () => {
  const parsedRequest = `vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
    local hover = vim.lsp.buf_request_sync(0, "textDocument/hover", vim.lsp.util.make_position_params(), 60000)
    io.write(vim.diagnostic.get(0)[1].code, " ", hover[1].result.contents.value)`;
  const { shell } = scratch({ ...filesOf("docs/editors.md"), "cupsd.conf": BROKEN, "probe.lua": parsedRequest });
  const { stdout } = shell("HOME=$PWD nvim --headless -n -u init.lua cupsd.conf -c 'luafile probe.lua' -c 'qa!'");
  expect(stdout).toMatch(/^unknown-directive .*Listen/);
});
