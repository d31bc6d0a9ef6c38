import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { accessTable, diff, exportTree, importJson, lint } from "../src/index.js";
import { lintFiles } from "../src/node.js";
import { scratch } from "./support/scratch.js";

function copyOfSamples(format) {
  const folder = `test/fixtures/${format}`;
  return scratch(Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`)])));
}

describe("what format 1 stored", () => {
  const stored = (name) => readFileSync(`test/fixtures/format-1/${name}`, "utf8");

  it("imports both kinds of export", () => {
    const { settings, access } = diff(stored("cupsd.conf"), importJson(stored("settings.json")).text);
    expect([settings, access]).toEqual([[], []]);
    expect(importJson(stored("tree.json")).text).toBe(stored("cupsd.conf"));
  });

  it("exports the same tree", () => {
    expect(exportTree(stored("cupsd.conf")).children).toEqual(JSON.parse(stored("tree.json")).children);
  });

  it("follows settings", () => {
    const text = "Listen localhost:631\nTimeout 1month\n";
    const { run } = scratch({
      ".cupsconfrc.json": stored("cupsconfrc.json"),
      "cupsd.conf": text,
      "legacy/cupsd.conf": text,
      "old/cupsd.conf": text,
    });
    expect(JSON.parse(run("lint --format json").stdout).files).toMatchObject([
      { file: "cupsd.conf", cups: "debian-12", diagnostics: [{ rule: "misread-value", severity: "error" }] },
      { file: "legacy/cupsd.conf", cups: "1.6.4" },
    ]);
  });

  it("answers requests", () => {
    const { run } = scratch({ "cupsd.conf": stored("cupsd.conf"), "requests.json": stored("requests.json") });
    expect(run("explain cupsd.conf --requests requests.json").stdout).toContain("2 of 2 expectations met");
  });

  it("follows suppression comments", () => {
    expect(lint(stored("suppressed.conf")).diagnostics).toMatchObject([{ rule: "unknown-directive", line: 11 }]);
  });
});

const MORE = "test/fixtures/format-1-more";

/** The samples, each as one of these would save it. */
const SAVINGS = {
  "as written": (text) => text,
  "with CRLF": (text) => text.replaceAll("\n", "\r\n"),
  "with a byte-order mark": (text) => `\ufeff${text}`,
  "as UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
};

describe.each(Object.entries(SAVINGS))("the further forms of format 1, %s", (_, save) => {
  const sample = (name) => readFileSync(`${MORE}/${name}`, "utf8");
  const isCupsdOwn = (name) => name.endsWith(".conf");
  const folder = () =>
    scratch(
      Object.fromEntries(readdirSync(MORE).map((name) => [name, isCupsdOwn(name) ? sample(name) : save(sample(name))])),
    );

  it("imports JSONC with its comments, units and order of listeners", () => {
    const { stdout } = folder().run("import print.cupsd.jsonc");
    expect(diff(sample("cupsd.conf"), stdout, { cups: "debian-12" })).toMatchObject({ settings: [], access: [] });
    expect(stdout).toContain("# The second floor.\nListen localhost:631\nPort 631\nPreserveJobFiles 2d # long enough");
  });

  it("applies an edit list", () => {
    const { run, read } = folder();
    expect(run("apply cupsd.conf office.edits").status).toBe(0);
    const { settings } = diff(sample("cupsd.conf"), read("cupsd.conf"));
    expect(settings.map(({ path }) => path).sort()).toEqual([
      "Location[/].Allow",
      "LogLevel",
      "MaxJobs",
      "ServerAdmin",
      "Timeout",
    ]);
  });

  it("follows a baseline", () => {
    const { run } = folder();
    expect(run("lint cupsd.conf --cups debian-12").status).toBe(1);
    expect(run("lint cupsd.conf --cups debian-12 --baseline baseline.json").status).toBe(0);
  });

  it("answers requests that name a queue, an address or a form", () => {
    expect(folder().run("explain cupsd.conf --requests requests.json").stdout).toContain("3 of 3 expectations met");
  });

  it("lints a ConfigMap, named or found", () => {
    for (const path of ["config-map.yaml", "."])
      expect(folder().run(["lint", path]).stdout).toMatch(/config-map\.yaml:8:14 error invalid-value\n.*Browsing Of/);
  });
});

it("reads printers.conf as cupsd does, and says where that loses a queue", () => {
  const [config, printers] = ["cupsd.conf", "printers.conf"].map((name) => readFileSync(`${MORE}/${name}`, "utf8"));
  const tableFor = (text) => accessTable(config, { cups: "debian-12", printers: text });
  expect(tableFor(printers.replaceAll("\n", "\r\n"))).toMatchObject({
    queues: [{ name: "desk", shared: false }],
    unchecked: [],
  });
  expect(tableFor(printers.replace("desk>", "desk> "))).toMatchObject({
    queues: [],
    unchecked: [expect.stringContaining("line 2 of printers.conf")],
  });
});

describe("format 2 of baselines, and settings and requests with tasks", () => {
  const folder = () => copyOfSamples("format-2");
  const LINT = "lint cupsd.conf --config cupsconfrc.json --baseline baseline.json";

  it("keeps a hole known while it narrows, and no longer once it widens", () => {
    const { run, read, write } = folder();
    const statusWith = (network) => {
      write("cupsd.conf", read("cupsd.conf").replace(/\S+(?=\n<\/Location>\n$)/, network));
      return run(LINT).status;
    };
    expect(["192.0.2.0/28", "192.0.2.7", "192.0.2.0/27"].map(statusWith)).toEqual([0, 0, 1]);
  });

  it("answers the requests", () => {
    expect(folder().run("explain cupsd.conf --requests requests.json").stdout).toContain("2 of 2 expectations met");
  });
});

describe("settings with values and extends, fragments, and edits with comments", () => {
  const folder = () => copyOfSamples("format-3");
  const LINT = "lint cupsd.conf --config cupsconfrc.json";

  it("holds the file to every key", () => {
    const { diagnostics } = JSON.parse(folder().run(`${LINT} --format json`).stdout).files[0];
    const keys = diagnostics.flatMap(({ message }) => /^expect\.(\w+)/.exec(message)?.[1] ?? []);
    expect(keys.sort()).toEqual(["Browsing", "LogLevel", "MaxJobs", "MaxLogSize", "PreserveJobFiles"]);
  });

  it("follows a baseline that tells the keys apart", () => {
    const { run, read, write } = folder();
    expect(run(`${LINT} --baseline baseline.json`).status).toBe(0);
    write("site.json", read("site.json").replace('"LogLevel"', '"Timeout": 1, $&'));
    expect(run(`${LINT} --baseline baseline.json`).status).toBe(1);
  });

  it("applies the edits and the fragment", () => {
    const { shell, read } = folder();
    expect(shell("cupsconf apply cupsd.conf comments.edits && cupsconf merge cupsd.conf fragment.json").status).toBe(0);
    expect(read("cupsd.conf")).toMatch(/^# The spool is small.\nMaxJobs 200\n(?:Timeout 10m\n)?# ?MaxEvents 5$/m);
    expect(read("cupsd.conf")).toContain("Timeout 10m");
  });
});

describe("settings with users and administer, and baselines of version 3", () => {
  const folder = () => copyOfSamples("format-4");
  const LINT = "lint cupsd.conf --config cupsconfrc.json";

  it("merges the keys of a task, and drops one that is null", () => {
    const { expect: merged } = JSON.parse(
      folder().run("lint --print-config cupsd.conf --config cupsconfrc.json").stdout,
    );
    expect(merged.print).toEqual({ from: ["192.0.2.0/24"], onlyFrom: ["192.0.2.0/24"] });
    expect(merged.administer).toEqual({ onlyFrom: ["192.0.2.0/28"], users: ["@SYSTEM", "@helpdesk"] });
  });

  it("holds the file to them, and meets them", () => {
    const { run } = folder();
    expect(run(LINT)).toMatchObject({ status: 1, stdout: expect.stringContaining("expect.administer") });
    expect(run(`${LINT} --fix --unsafe`).status).toBe(0);
  });

  it("follows the baseline until another client or operation is let in", () => {
    const { run, read, write } = folder();
    const text = read("cupsd.conf");
    expect(run(`${LINT} --baseline baseline.json`).status).toBe(0);
    for (const wider of [text.replace("  Deny 192.0.2.66\n", ""), text.replace(" CUPS-Delete-Printer", "")]) {
      write("cupsd.conf", wider);
      expect(run(`${LINT} --baseline baseline.json`).status).toBe(1);
    }
  });
});

describe("settings, a suppression and a baseline with a team's own rule and a gap", () => {
  const noLimit = {
    name: "acme/no-limit",
    severity: "warning",
    description: "No limit is 0.",
    check({ tree }, report) {
      for (const node of tree.children) if (node.args?.[0]?.text === "0") report({ node, message: "Set a limit." });
    },
  };

  it("reports the rule at its severity, except where it is suppressed or in the baseline", async () => {
    const { root, path } = copyOfSamples("format-5/own-rule");
    const findings = async (options) => {
      const { files } = await lintFiles([root], { customRules: [noLimit], ...options });
      return files.flatMap(({ diagnostics }) => diagnostics.map((one) => `${one.line} ${one.severity} ${one.rule}`));
    };
    expect(await findings()).toEqual(["5 warning unworkable-value", "5 error acme/no-limit", "2 warning not-checked"]);
    expect(await findings({ baseline: path("baseline.json") })).toEqual([]);
  });

  it("passes the command, which runs no such rule", () => {
    const { status, stderr } = copyOfSamples("format-5/own-rule").run("lint --baseline baseline.json");
    expect([status, stderr]).toEqual([0, "Left out 2 known findings of the baseline.\n"]);
  });
});
