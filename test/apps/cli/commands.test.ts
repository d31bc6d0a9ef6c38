import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { COMMANDS } from "../../../src/apps/cli/program.js";
import { LISTEN } from "../../support/findings.js";
import { OFFICE } from "../../support/generators.js";
import { hasProgram } from "../../support/needs.js";
import { scratch } from "../../support/scratch.js";

const office = (more = {}) => scratch({ "cupsd.conf": OFFICE, ...more });

it("shows examples for every command", () => {
  const { run } = scratch();
  const names = [
    ...run("--help")
      .stdout.split("Commands:")[1]
      .matchAll(/^ {2}(?!help|cupsconf)(\w+) /gm),
  ].map(([, name]) => name);
  expect(names).toEqual(Object.keys(COMMANDS));
  for (const name of names)
    expect(run([name, "--help"]).stdout).toMatch(new RegExp(`--cups[\\s\\S]*Examples:\\n  cupsconf ${name}`));
});

it("fmt prints, checks and writes", () => {
  const { run, read } = scratch({ "cupsd.conf": " port  631", "broken.conf": "<Location />" });
  expect([run("fmt cupsd.conf").stdout, run("fmt --check cupsd.conf").status, read("cupsd.conf")]).toEqual([
    "Port 631\n",
    1,
    " port  631",
  ]);
  expect([run("fmt --write broken.conf cupsd.conf").status, read("cupsd.conf"), run("fmt --check").status]).toEqual([
    2,
    "Port 631\n",
    0,
  ]);
});

describe("editing", () => {
  it("says whether it changed anything", () => {
    const { run, read } = office();
    const set = (flags = "") => run(`set cupsd.conf LogLevel debug${flags}`);
    expect([set(" --check").status, read("cupsd.conf")]).toEqual([1, OFFICE]);
    expect([set(" --backup").stdout, set().stdout, set(" --check").status]).toEqual([
      "changed cupsd.conf\n",
      "unchanged cupsd.conf\n",
      0,
    ]);
    expect([read("cupsd.conf"), read("cupsd.conf.bak")]).toEqual([OFFICE.replace("warn", "debug"), OFFICE]);
  });

  it.skipIf(!hasProgram("patch"))("prints a diff that patch applies", () => {
    const { shell, read } = office();
    shell(
      "cupsconf add cupsd.conf Require user ann --limit Hold-Job --dry-run | patch -o patched cupsd.conf; cupsconf add cupsd.conf Require user ann --limit Hold-Job",
    );
    expect([read("patched"), read("cupsd.conf").includes("@SYSTEM ann")]).toEqual([read("cupsd.conf"), true]);
  });

  it("refuses with the reason, and works as a filter", () => {
    const { run } = office();
    expect(run("set cupsd.conf MaxJobs 010")).toMatchObject({ status: 2, stderr: expect.stringContaining("octal") });
    expect(run("unset - MaxJobs", `${LISTEN}MaxJobs 5\n`).stdout).toBe(LISTEN);
    expect(run("unset cupsd.conf").status).toBe(2);
  });

  it("get keeps the value on standard output and the remark off it", () => {
    const { run } = office();
    expect(run("get cupsd.conf Timeout")).toMatchObject({
      stdout: "900\n",
      stderr: expect.stringContaining("default"),
    });
    expect(JSON.parse(run("get cupsd.conf MaxLogSize --format json").stdout)).toEqual({
      value: 10485760,
      text: ["10m"],
      isDefault: false,
      lines: [4],
    });
  });
});

it("export and import go round, in both forms", () => {
  const { shell, read } = office();
  expect(shell("cupsconf export cupsd.conf --ast | cupsconf import -").stdout).toBe(OFFICE);
  expect(
    shell('cupsconf export cupsd.conf | sed \'s/"warn"/"info"/\' | cupsconf import - --onto cupsd.conf').status,
  ).toBe(0);
  expect(read("cupsd.conf")).toBe(OFFICE.replace("warn", "info"));
});

describe("migrate", () => {
  it("writes both files, or with --dry-run neither", () => {
    const { run, read, path } = scratch({ "cupsd.conf": `${LISTEN}ErrorLog syslog\n` });
    expect([
      run("migrate cupsd.conf --to debian-12 --dry-run").stdout.match(/^\+\+\+ /gm).length,
      existsSync(path("cups-files.conf")),
    ]).toEqual([2, false]);
    expect(run("migrate cupsd.conf --to debian-12")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("cupsd.conf:2: Moved ErrorLog"),
    });
    expect([read("cups-files.conf"), run("lint --cups debian-12").status]).toEqual([
      expect.stringContaining("\nErrorLog syslog\n"),
      0,
    ]);
  });

  it("exits 1 when a person must decide", () => {
    expect(scratch({ "cupsd.conf": `${LISTEN}FileDevice Yes\n` }).run("migrate cupsd.conf --to 2.4")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("For you to decide"),
    });
  });
});

describe("explain", () => {
  it("offers a command that lets the request through", () => {
    const { shell } = office();
    const ask = "cupsconf explain cupsd.conf --from 10.0.0.7 --expect allow";
    const { stdout, status } = shell(ask);
    expect([status, shell(`${/cupsconf add.*/.exec(stdout)[0]} && ${ask}`).status]).toEqual([1, 0]);
  });

  it("takes SystemGroup from the file beside", () => {
    const ask = "explain cupsd.conf --from ::1 --path /admin --user ann --group wheel --format json";
    const decisions = [office(), office({ "cups-files.conf": "SystemGroup wheel\n" })].map(
      ({ run }) => JSON.parse(run(ask).stdout).results[0].decision,
    );
    expect(decisions).toEqual(["unknown", "allow"]);
  });

  it("tests a file of requests, and names a bad one by its line", () => {
    const { run } = office();
    const test = (requests) => run("explain cupsd.conf --requests -", JSON.stringify(requests, null, 1));
    expect(
      test([
        { from: "192.0.2.9", expect: "allow" },
        { from: "10.0.0.1", expect: "allow" },
      ]),
    ).toMatchObject({ status: 1, stdout: expect.stringMatching(/^ok .*\nFAIL[\s\S]*1 of 2 expectations met/) });
    expect(test([{ from: "::1" }, { from: "here" }])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("line 5: [1]:"),
    });
  });
});

it("access prints a table", () => {
  expect(office().run("access cupsd.conf").stdout).toMatch(
    /^Who +Print.*\n.*\nthis machine +yes +yes +by name +by name \*( +admin){4}\n[\s\S]*\nanyone else( +no){8}\n/,
  );
});

describe("diff", () => {
  const files = {
    "wider.conf": OFFICE.replace("0/28", "0/27"),
    "narrower.conf": OFFICE.replace("0/28", "0/29"),
    "same.conf": OFFICE.replace("2d", "48h"),
  };

  it.each([
    ["same.conf", 0],
    ["narrower.conf", 1],
    ["narrower.conf --fail-on widening", 0],
    ["wider.conf --fail-on widening", 1],
  ])("against %s exits %i", (rest, status) => {
    expect(office(files).run(`diff cupsd.conf ${rest}`).status).toBe(status);
  });

  it("prints examples that explain replays", () => {
    const { shell } = office(files);
    const flags = /example: (.*)/.exec(shell("cupsconf diff <(cat cupsd.conf) wider.conf --all-requests").stdout)[1];
    expect(
      shell(`cupsconf explain cupsd.conf ${flags} --expect deny && cupsconf explain wider.conf ${flags} --expect allow`)
        .status,
    ).toBe(0);
  });

  it("keeps a file's text out of the Markdown", () => {
    const { stdout } = office({ "new.conf": `${OFFICE}ServerAdmin @all|<b>[x](y)\n` }).run(
      "diff cupsd.conf new.conf --format markdown",
    );
    expect(stdout).toContain("| ServerAdmin | not set | `@all`\\|\\<b\\>\\[x\\](y) |");
  });
});
