import { symlinkSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { LISTEN } from "../../support/findings.js";
import { OFFICE } from "../../support/generators.js";
import { hasGnuSed, hasProgram } from "../../support/needs.js";
import { scratch } from "../../support/scratch.js";

const WARNS = `${LISTEN}MaxJobs 010\n`;
const filesOf = ({ stdout }) => JSON.parse(stdout).files;

describe("finding files", () => {
  it("takes the configs below the current folder, and no others", () => {
    const { run } = scratch({
      "a/cupsd.conf": OFFICE,
      "a/cups-files.conf": "User lp\n",
      "b/cupsd.conf.j2": "{{ x }}",
      "b/shop.conf": OFFICE,
      "b/nginx.conf": "events {}",
      "b/cupsd.conf.bak": "",
      "node_modules/cupsd.conf": "",
    });
    const result = run("lint --format json");
    expect([result.status, filesOf(result).map(({ file }) => file)]).toEqual([
      0,
      ["a/cups-files.conf", "a/cupsd.conf", "b/cupsd.conf.j2", "b/shop.conf"],
    ]);
  });

  it("takes globs, standard input and gzip", () => {
    const { run } = scratch({ "x/1.cfg": gzipSync(WARNS), "x/2.cfg": OFFICE });
    const files = filesOf(run("lint --format json x/*.cfg -", "Bogus 1\n"));
    expect(
      files.map(({ file, diagnostics }) => [file, diagnostics.find(({ severity }) => severity !== "info")?.rule]),
    ).toEqual([
      ["x/1.cfg", "misread-value"],
      ["x/2.cfg", undefined],
      ["<stdin>", "unknown-directive"],
    ]);
  });

  it("exits 2 when there is none", () => {
    expect(scratch().run("lint")).toMatchObject({ status: 2, stderr: expect.stringContaining("Found no cupsd.conf") });
  });

  it("names what it cannot read, and lints the rest", () => {
    const { run, path } = scratch({ "a.conf": WARNS });
    symlinkSync("loop", path("loop"));
    const { status, stdout, stderr } = run("lint gone.conf loop /dev/zero a.conf");
    expect([status, stdout.includes("a.conf:2:9")]).toEqual([2, true]);
    expect(stderr).toMatch(/gone.conf: there is no such file.*\n.*form a loop.*\n.*it is a device/);
  });

  it("follows Include from the file's folder", () => {
    const { run } = scratch({
      "etc/cupsd.conf": `${LISTEN}Include more.conf\n`,
      "etc/more.conf": "MaxJobs 010\nInclude cupsd.conf\n",
    });
    expect(run("lint etc/cupsd.conf --cups 1.6").stdout).toMatch(
      /include each other[\s\S]*etc\/more.conf:1:9 warning misread-value\n.*MaxJobs 010/,
    );
  });
});

describe("exit codes", () => {
  it.each([
    ["", 1],
    [" --fail-on error", 0],
    [" --fail-on never", 0],
    [" --cups 9", 2],
    [" --unsafe", 2],
    [" --frobnicate", 2],
  ])("lint a.conf%s gives %i", (flags, status) => {
    const result = scratch({ "a.conf": WARNS }).run(`lint a.conf${flags}`);
    expect([result.status, /\n\s+at /.test(result.stderr)]).toEqual([status, false]);
  });
});

describe(".cupsconfrc.json", () => {
  const rc = {
    cups: "2.2",
    rules: { "misread-value": "error" },
    ignore: ["old/"],
    overrides: [{ files: ["new/**"], cups: "debian-12", rules: { "misread-value": "off" } }],
  };

  it("sets the release, severities, ignores and overrides, and a flag wins", () => {
    const { run } = scratch({
      ".cupsconfrc.json": JSON.stringify(rc),
      "cupsd.conf": WARNS,
      "old/cupsd.conf": WARNS,
      "new/cupsd.conf": WARNS,
    });
    expect(filesOf(run("lint --format json"))).toMatchObject([
      { file: "cupsd.conf", cups: "2.2.13", diagnostics: [{ severity: "error" }] },
      { cups: "debian-12", diagnostics: [] },
    ]);
    expect(filesOf(run("lint cupsd.conf --format json --cups 2.5"))[0].cups).toBe("2.5");
    expect(run("lint old/cupsd.conf").status).toBe(0);
  });

  it("is checked, and its errors come once with a line", () => {
    const { run } = scratch({
      ".cupsconfrc.json": '{\n"rules": { "misread-valeu": "off" } }',
      "cupsd.conf": WARNS,
      "a/cupsd.conf": WARNS,
    });
    expect(run("lint")).toMatchObject({
      status: 2,
      stderr:
        "cupsconf: .cupsconfrc.json: line 2: rules.misread-valeu: There is no such key here. Did you mean misread-value?\n",
    });
  });
});

describe("reporters", () => {
  const NAME = 'a\u001b[2J\n::error::<b>&"%0A.conf';
  const hostile = () => scratch({ [NAME]: `${LISTEN}ServerTokens <x>&]]>\u009b31m%0A[a](b)\nBogus\u001b[31m 1\n` });

  it.each(["text", "json", "sarif", "github", "gitlab", "junit"])("%s keeps control characters inert", (format) => {
    const { stdout, status } = hostile().run(["lint", "--format", format, NAME]);
    expect([status, stdout.match(/(?!\n)\p{Cc}|^::error::/gmu)]).toEqual([1, null]);
  });

  it("json has the promised fields", () => {
    expect(filesOf(scratch({ "a.conf": WARNS }).run("lint a.conf --format json"))).toMatchObject([
      {
        file: "a.conf",
        cups: "2.4.20",
        accepted: true,
        diagnostics: [
          { rule: "misread-value", severity: "warning", fatal: false, line: 2, column: 9, endLine: 2, endColumn: 12 },
        ],
      },
    ]);
  });

  it("sarif points at its rules and encodes the path", () => {
    const {
      version,
      runs: [run],
    } = JSON.parse(scratch({ "a b.conf": WARNS }).run(["lint", "a b.conf", "--format", "sarif"]).stdout);
    const [{ ruleIndex, level, locations }] = run.results;
    expect([version, run.tool.driver.rules[ruleIndex].id, level]).toEqual(["2.1.0", "misread-value", "warning"]);
    expect(locations[0].physicalLocation).toMatchObject({
      artifactLocation: { uri: "a%20b.conf" },
      region: { startLine: 2, startColumn: 9 },
    });
  });

  it("github writes one command for each finding", () => {
    expect(scratch({ "a,b.conf": WARNS }).run("lint a,b.conf --format github").stdout).toMatch(
      /^::warning file=a%2Cb.conf,line=2,endLine=2,col=9,endColumn=12,title=misread-value::A leading zero.*\n$/,
    );
  });

  it("gitlab's fingerprints are distinct, and outlive a move down the file", () => {
    const prints = (text) =>
      JSON.parse(scratch({ "a.conf": text }).run("lint a.conf --format gitlab").stdout).map(
        ({ fingerprint }) => fingerprint,
      );
    const text = `${LISTEN}Bogus 1\nBogus 1\n`;
    expect([new Set(prints(text)).size, prints(`\n${text}`)]).toEqual([2, prints(text)]);
  });

  it.skipIf(!hasProgram("python3"))("junit is well-formed XML", () => {
    const parse =
      "python3 -c \"import sys, xml.dom.minidom as d; print(len(d.parse(sys.stdin).getElementsByTagName('failure')))\"";
    expect(hostile().shell(`cupsconf lint --format junit a*.conf | ${parse}`).stdout).toBe("2\n");
  });

  it.skipIf(!hasProgram("script"))("text has colour on a terminal, unless NO_COLOR is set", () => {
    const { shell } = scratch({ "a.conf": WARNS });
    const coloured = (env) =>
      shell(`env -u NO_COLOR TERM=xterm ${env} script -qc "cupsconf lint a.conf" /dev/null`).stdout.includes(
        "\u001b[33m",
      );
    expect([coloured(""), coloured("NO_COLOR=1")]).toEqual([true, false]);
  });
});

describe("pipes", () => {
  it("ends quietly when the reader leaves", () => {
    const { shell } = scratch({ "a.conf": LISTEN + "Bogus 1\n".repeat(5000) });
    expect(shell("cupsconf lint a.conf --cups 2.4 | head -n 1")).toMatchObject({
      stdout: "a.conf:2:1 error unknown-directive\n",
      stderr: "",
    });
  });

  it("refuses an endless one, and one that nobody writes to", () => {
    const { shell } = scratch();
    expect(shell("yes | cupsconf lint -")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("larger than 8 MiB"),
    });
    expect(shell("mkfifo p; cupsconf lint p")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("pipe with nothing in it"),
    });
  });

  it("refuses a gzip bomb", () => {
    expect(scratch({ "a.conf": gzipSync(Buffer.alloc(1 << 26)) }).run("lint a.conf").stderr).toContain(
      "larger than 8 MiB",
    );
  });
});

it("fixes files in place and standard input to standard output", () => {
  const { run, read } = scratch({ "a.conf": `${WARNS}RIPCache 8m\n` });
  expect([run("lint a.conf --fix").status, read("a.conf")]).toEqual([1, `${WARNS}# RIPCache 8m\n`]);
  expect(run("lint - --fix --unsafe", WARNS)).toMatchObject({ status: 0, stdout: `${LISTEN}MaxJobs 10\n` });
});

it("lists and explains the rules", () => {
  const { run } = scratch();
  expect(run("rules").stdout).toMatch(/^misread-value +warning +cupsd accepts/m);
  expect(run("rules misread-value").stdout).toMatch(/PreserveJobFiles 1month[\s\S]*1 minute/);
  expect(run("rules misread-valu")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Did you mean misread-value?"),
  });
});

it("reports the lines that belong in cups-files.conf as one finding", () => {
  const { run } = scratch({ "cupsd.conf": `${LISTEN}SystemGroup lpadmin\nUser lp\nGroup lp\n` });
  const { stdout } = run("lint cupsd.conf --cups debian-12");
  expect([stdout.match(/ wrong-file/g).length, stdout]).toEqual([
    1,
    expect.stringContaining("The same for User (line 3) and Group (line 4)."),
  ]);
});

describe("folded findings", () => {
  const lintText = (files) => scratch(files).run("lint --cups debian-12").stdout;

  it("name every other directive, however many there are", () => {
    const names = "User Group AccessLog ErrorLog PageLog CacheDir DataDir DocumentRoot RequestRoot ServerBin TempDir";
    const lines = names.split(" ").map((name) => `${name} x\n`);
    const stdout = lintText({ "cupsd.conf": LISTEN + lines.join("") });
    expect(stdout.match(/ wrong-file/g)).toHaveLength(1);
    for (const name of names.split(" ")) expect(stdout).toMatch(new RegExp(`\\b${name} (?:belongs|\\(line)`));
  });

  it("name another directive that has the same message", () => {
    const stdout = lintText({ "cupsd.conf": `${LISTEN}JobKillDelay 30s\nTimeout 30s\nJobKillDelay 30s\n` });
    expect(stdout).toContain("The same on line 4. The same for Timeout (line 3).");
  });

  it("leave each finding of one command visible", () => {
    const stdout = lintText({
      "setup.sh": "printf 'User lp\\nGroup lp\\nJobKillDelay 30s\\nTimeout 30s\\n' >>/etc/cups/cupsd.conf\n",
    });
    const rules = ["invalid-value", "invalid-value", "wrong-file", "wrong-file"];
    expect(stdout.match(/(?<=^setup\.sh:1:\d+ error ).*/gm)).toEqual(rules);
  });

  it.skipIf(!hasGnuSed())("leave each Limit that one sed opens visible, in JUnit too", () => {
    const { run } = scratch({
      Dockerfile: "FROM debian:12\nRUN cupsctl --remote-any && sed -i '/AuthType/d;/Require/d' /etc/cups/cupsd.conf\n",
    });
    expect(run("lint").stdout).toMatch(/can manage printers[\s\S]*can pause queues/);
    const names = run("lint --format junit").stdout.match(/(?<=<testcase .* name=")[^"]*/g);
    expect(names).toEqual([...new Set(names)]);
  });

  it("do not run on after a command", () => {
    const download = "RUN curl -o /etc/cups/cupsd.conf $URL\n";
    const stdout = lintText({ Dockerfile: `FROM debian:12 AS a\n${download}FROM debian:12\n${download}` });
    expect(stdout).toMatch(/doctor --root -\n {2}The same on line 4\./);
  });
});

describe("--output", () => {
  const formats = ["text", "json", "sarif", "github", "gitlab", "junit"];

  it.each(formats)("writes what --format %s prints, shows text, and replaces its own report", (format) => {
    const { run, read, write } = scratch({ "cupsd.conf": WARNS });
    for (const config of [WARNS, LISTEN, WARNS]) {
      write("cupsd.conf", config);
      const { status, stdout } = run("lint cupsd.conf");
      expect(run(`lint cupsd.conf --format ${format} --output out/report`)).toMatchObject({ status, stdout });
      expect(read("out/report")).toBe(run(`lint cupsd.conf --format ${format}`).stdout);
    }
    for (const missing of ["first.conf", "second.conf"]) {
      expect(run(`lint ${missing} --format ${format} --output out/report`)).toMatchObject({ status: 2 });
      expect(read("out/report")).toContain(missing);
    }
  });

  it.each([
    ["r.sarif", /^\{"\$schema"/],
    ["r.json", /^\{"files"/],
    ["r.xml", /^<\?xml/],
    ["r.log", /^cupsd\.conf:2/],
    ["r.json --format text", /^cupsd\.conf:2/],
  ])("takes the format from the name in %s", (words, start) => {
    const { run, read } = scratch({ "cupsd.conf": WARNS });
    run(`lint --output ${words}`);
    expect(read(words.split(" ")[0])).toMatch(start);
  });

  it.each([
    ["nothing is found", "lint empty", "Found no cupsd.conf"],
    ["the baseline is missing", "lint --baseline none.json", "none.json"],
  ])("leaves no earlier report when %s", (_, command, message) => {
    const { run, read } = scratch({ "cupsd.conf": LISTEN, "empty/a.txt": "" });
    run("lint --output r.json");
    expect(run(`${command} --output r.json`)).toMatchObject({ status: 2, stdout: "" });
    expect(JSON.parse(read("r.json"))).toMatchObject({ failures: [{ message: expect.stringContaining(message) }] });
  });

  it("replaces no other file, and then fixes nothing", () => {
    const config = `${LISTEN}MaxJobs 5\nMaxJobs 5\n`;
    const { run, read } = scratch({ "cupsd.conf": config, "package.json": '{"files":["dist"]}' });
    for (const name of ["cupsd.conf", "package.json"])
      expect(run(`lint --fix --output ${name}`)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/not a report/),
      });
    expect([read("cupsd.conf"), read("package.json")]).toEqual([config, '{"files":["dist"]}']);
  });

  it("keeps standard output for the diff of --dry-run, and for the findings with --quiet", () => {
    const { run, read } = scratch({ "cupsd.conf": `${WARNS}Timeout 5\nTimeout 5\n` });
    const dryRun = run("lint --fix --dry-run --output r.json");
    expect(dryRun).toMatchObject({
      stdout: run("lint --fix --dry-run").stdout,
      stderr: expect.stringMatching(/misread/),
    });
    expect(read("r.json")).toContain("misread-value");
    expect(run("lint --quiet --output r.json")).toMatchObject({ stdout: run("lint --quiet").stdout, stderr: "" });
  });
});

it("quotes no value of a SetEnv in a message", () => {
  const lines = ["A=s3cret", 'B "s3cret"', "C s3cret#x", "D=s3cret two", "E = s3cret"];
  const { run } = scratch({ "cups-files.conf": lines.map((line) => `SetEnv ${line}\n`).join("") });
  const { stdout } = run("lint --format github");
  expect([stdout.match(/^::/gm).length, stdout.includes("s3cret")]).toEqual([lines.length, false]);
});

it("speaks of other builds only where the release is assumed", () => {
  const policy = "<Policy default>\n<Limit Print-Job>\nOrder deny,allow\n</Limit>\n</Policy>\n";
  const { run } = scratch({
    "cupsd.conf": `${LISTEN}LogLevl warn\nRIPCache 1m\nEncryption Never\nAuditLog x\n${policy}`,
    "cups-files.conf": "Usr lp\n",
  });
  const otherBuilds = /Debian|Fedora|releases up to|from 2\.4\.3/g;
  expect(run("lint --format github").stdout.match(otherBuilds).length).toBeGreaterThanOrEqual(6);
  for (const release of ["2.4.2", "2.4.20"]) expect(run(`lint --cups ${release}`).stdout).not.toMatch(otherBuilds);
});
