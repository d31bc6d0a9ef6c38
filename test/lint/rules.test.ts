import { describe, expect, it } from "vitest";
import { RULES } from "../../src/diagnose/all-rules.js";
import { fix, lint } from "../../src/index.js";
import { isMachineRule, RULE_NAMES } from "../../src/lint/rule-name.js";
import { findingOfExample } from "../../src/node/rule-example.js";
import { findings, LISTEN, lines } from "../support/findings.js";
import { OFFICE } from "../support/generators.js";

const FILES = { kind: "cups-files.conf" };
const inLocation = (body, path = "/") => `<Location ${path}>|${body}|</Location>`;
const inPolicy = (body) => `<Policy default>|${body}|<Limit All>|AuthType Basic|</Limit>|</Policy>`;

/** The listener goes last, so that lines keep their numbers. */
const file = (text, options) => lines(text) + (options?.kind || /^(?:Listen|Port)/.test(text) ? "" : LISTEN);

it.each(RULES.map((rule) => [rule.name, rule]))("%s is triggered by its own example", async (name, rule) => {
  expect((await findingOfExample(rule))?.rule).toBe(name);
});

it("lists each rule's name, and knows which look at the machine", () => {
  expect(RULE_NAMES.map((name) => [name, isMachineRule(name)])).toEqual(
    RULES.map(({ name, group }) => [name, group === "machine"]),
  );
});

it("has only notes on a sound file, and none once they are followed", () => {
  expect(lint(OFFICE).diagnostics).toMatchObject([
    { rule: "no-minimum-tls", severity: "info" },
    { rule: "ipv6-client", severity: "info" },
  ]);
  expect(lint(OFFICE.replace("Port 631", "Listen 0.0.0.0:631\nSSLOptions MinTLS1.2")).diagnostics).toEqual([]);
});

describe("one cause gives one finding", () => {
  it.each([
    ["<Location /a>|Order allow,deny|LogLevel warn|<Location /b>|</Location>", "1 broken-block!"],
    ["Order allow,deny|Allow all|</Location>", "3 broken-block"],
    ["JobPrivateAccess default|<Limit All>|Order deny,allow|</Limit>|</Policy>", "5 broken-block"],
    ["<Policy a>|Order deny,allow|</Limit>|<Limit All>|</Limit>|</Policy>", "3 broken-block!"],
    ["<Locaton />|Order allow,deny|</Location>", "1 broken-block"],
    ["<Location />|</Location>LogLevel warn", "2 broken-block!"],
    ["<Policy a>|<Limit Print-Job Hold-Job>|<Limit All>|</Limit>|</Policy>", "2 broken-block!"],
    ["<Location /> |Order allow,deny|</Location>", "1 text-after-tag!", { cups: "debian-12" }],
    ["\ufeffLogLevel warn", "1 lookalike-character!", { cups: "debian-12" }],
    ["<Location\u00a0/>|Order allow,deny|</Location>", "1 lookalike-character"],
    ["MaxJobs @MAX_JOBS@", "1 leftover-placeholder!"],
    ["Port six", "1 misread-value"],
    ["Listen 192.0.2.0/24:631", "1 invalid-value"],
    [inPolicy("<Limit Cancel-Jbo>|Order deny,allow|</Limit>"), "2 invalid-limit"],
    [
      inPolicy(
        "<Limit Pause-Printer Resume-Printer Enable-Printer Disable-Printer Pause-Prin$|AuthType Basic|</Limit>",
      ),
      "2 truncated-line!",
    ],
    [inLocation("Order allow,deny|Allow 10.0.0.1:631 (the office)"), "3 misread-value"],
    ["SSLOptions MinTLS1.2|SSLOptions DenyCBC", "1 overridden-directive"],
    ["MaxRequestSize 1m|LimitRequestBody 2m", "1 overridden-directive"],
    ["ServerAdmin a\\#b # who", "1 comment-in-value", { cups: "2.4.7" }],
    ["SetEnv PATH /opt/bin", "1 wrong-file"],
    ["SetEnv LANG C", "1 filter-variable", { cups: "2.2.7" }],
    ["SystemGroup sys lp", "1 system-group!", FILES],
    ["Bogus 1", "1 unknown-directive!", { ...FILES, cups: "2.4.15" }],
    ["LogLevel warn", "1 wrong-file", FILES],
    [inLocation("Order allow,deny", "/jobs/"), "1 location-path"],
    [inLocation("<Limit GET>|</Limit>|AuthType Basic"), "4 ineffective-limit"],
    [inLocation("<Limit GET>|</Limit>"), "2 ineffective-limit", { cups: "1.7" }],
    [inPolicy("<Limit All Print-Job>|</Limit>"), "2 ineffective-limit", { cups: "2.2.7" }],
    // The first Limit loses its 101st word, so the second one is in force.
    [inPolicy(`<Limit ${"Get-Jobs ".repeat(100)}Hold-Job>|</Limit>|<Limit Hold-Job>|</Limit>`), "2 invalid-limit"],
    [inLocation("Require user a|AuthType None"), "2 ineffective-require"],
    [inLocation("AuthType Basic|Require group staff"), "3 ineffective-require", { cups: "2.5" }],
    [inLocation("AuthType Basic|Require user @OWNER"), "3 ineffective-require"],
    [inLocation("Order allow,deny|Deny localhost"), "3 ineffective-host-rule"],
  ])("%s", (text, expected, options) => {
    expect(findings(file(text, options), options)).toEqual([expected]);
  });

  it("ties the lines of a lost block to its tag", () => {
    const { diagnostics } = lint(file("<Location /> # c|Order allow,deny|</Location>"));
    expect(diagnostics.map(({ line, causedBy }) => [line, causedBy])).toEqual([
      [1, undefined],
      [2, 1],
      [3, 1],
    ]);
  });
});

describe("what is meant stays silent", () => {
  it.each([
    ["LogLevel warn#quiet"],
    ["BrowseLocalProtocols"],
    ["# curly \u201cquotes\u201d and $HOME in a comment"],
    ["Classification Gr\u00fcn \u2013 intern"],
    ["SetEnv PASSWORD pa$WORD", FILES],
    ["Listen 127.0.0.1:631|Listen [::1]:631"],
    [inLocation("Order deny,allow|Deny all|Allow localhost")],
    [inLocation("Require user @AUTHKEY(system.print.admin) @admin")],
    [inLocation("Order allow,deny|<Limit GET>|</Limit>")],
  ])("%s", (text, options) => {
    expect(findings(file(text, options), options)).toEqual([]);
  });
});

describe("messages", () => {
  it.each([
    ["DefaultEncription Never", /Did you mean DefaultEncryption\?.*stops Debian 12's cupsd/],
    ["Server Alias *", /ServerAlias is one word/],
    ["Encryption Required", /belongs in a Location.*DefaultEncryption/],
    ["BrowsePoll x", /removed in CUPS 1\.6\.0.*cups-browsed/],
    ["BrowseIPPSOnly Yes", /needs CUPS 2\.5 or later/],
    ["User lp", /belongs in cups-files\.conf since CUPS 1\.6\.2/],
    ["PreserveJobFiles 1month", /so this is 1 minute\. Write 30d\./],
  ])("for %s", (text, message) => {
    expect(lint(file(text)).diagnostics[0].message).toMatch(message);
  });

  it.each([
    ["<!DOCTYPE html>\n<html>", /HTML/],
    ["# build\nFROM debian\nUSER lp\n", /Dockerfile/],
    [Buffer.from([0x7f, 69, 76, 70, 2, 1, 1, 0, 0, 0, 200]), /binary/],
    [Buffer.from(`\ufeff${OFFICE}`, "utf16le"), /UTF-16/],
    [`<html>\n${"<div>\n".repeat(50)}${"</div>\n".repeat(50)}`, /HTML/],
  ])("says what a foreign file is", (source, what) => {
    expect(lint(source).diagnostics).toMatchObject([{ rule: "not-a-config", message: expect.stringMatching(what) }]);
  });
});

describe("fixes and suggestions", () => {
  it.each([
    ["BrowseOrder allow,deny # old", "# BrowseOrder allow,deny # old"],
    ["LogLevel debug|LogLevel warn", "# LogLevel debug|LogLevel warn"],
    ["MaxJobs 5 # few|MaxJobs 5", "# few|MaxJobs 5"],
    ["BrowseLocalProtocols CUPS dnssd", "BrowseLocalProtocols dnssd"],
    ["FaxRetryLimit 3", "JobRetryLimit 3"],
    ["\ufeff# c", "# c"],
    ["PreserveJobFiles 1month", "PreserveJobFiles 1month"],
    ["PreserveJobFiles 1month", "PreserveJobFiles 30d", true],
    ["LogLevle warning", "LogLevel warn", true],
    ["LogLevel\u00a0\u201cwarn\u201d", "LogLevel warn", true],
    ["<Location /> # c|Order allow,deny|</Location>", "# c|<Location />|Order allow,deny|</Location>", true],
    [
      "<Location />|  Order allow,deny||LogLevel warn",
      "<Location />|  Order allow,deny|</Location>||LogLevel warn",
      true,
    ],
  ])("%j becomes %j", (before, after, unsafe) => {
    expect(fix(file(before), { unsafe }).output).toBe(file(after));
  });

  it("restores a stock Limit that was cut off", () => {
    const { output } = fix(
      file(
        inPolicy(
          "<Limit Pause-Printer Resume-Printer Enable-Printer Disable-Printer Pause-Prin>|AuthType Basic|</Limit>",
        ),
      ),
      { unsafe: true },
    );
    expect(output).toContain("Cancel-Jobs CUPS-Accept-Jobs CUPS-Reject-Jobs>");
  });

  it("splits a long line without losing a word", () => {
    const hosts = Array.from({ length: 200 }, (_, index) => `192.0.2.${index + 1}`);
    const { output, diagnostics } = fix(
      lines(`Port 631|# ${"word ".repeat(500)}|${inLocation(`Order allow,deny|Allow ${hosts.join(" ")}`, "/jobs")}`),
      { unsafe: true, cups: "debian-12" },
    );
    expect([
      diagnostics.filter(({ severity }) => severity !== "info"),
      output.match(/192\.0\.2\.\d+/g),
      output.replace(/\n#/g, "").match(/word/g).length,
    ]).toEqual([[], hosts, 500]);
  });

  it.each(["le", "be"])("converts UTF-16%s", (order) => {
    const bytes = Buffer.from(`\ufeff# B\u00fcro \u2603\n${OFFICE}`, "utf16le");
    expect(Buffer.from(fix(order === "le" ? bytes : bytes.swap16(), { unsafe: true }).output).toString()).toBe(
      `# B\u00fcro \u2603\n${OFFICE}`,
    );
  });
});
