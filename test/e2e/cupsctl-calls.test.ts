import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { findRelease } from "../../src/config/catalog/releases/releases.js";
import { readConfLine } from "../../src/config/model/conf-line.js";
import { applyCupsctl, isReadByCupsctl, parseCupsctl } from "../../src/repository/programs/cupsctl.js";
import { ACCOUNTS } from "../support/generators.js";
import { CUPSD, CUPSD_RELEASE, corpus, hasCupsd, hasProgram, hasSharedData, runs } from "../support/needs.js";
import { scratch } from "../support/scratch.js";

const release = findRelease(CUPSD_RELEASE);

const flag = fc
  .tuple(
    fc.constantFrom("--", "--", "--no-"),
    fc.constantFrom("remote-admin", "remote-any", "share-printers", "user-cancel-any", "debug-logging"),
  )
  .map((parts) => parts.join(""));

const plainSetting = fc.constantFrom(
  ...["WebInterface=no", "LogLevel=debug2", "browsing=Yes", "BrowseLocalProtocols=none", "BrowseLocalProtocols="],
  ...["ServerAlias='print.example.com'", "ServerAlias=*", "PageLogFormat=", "Order=deny,allow", "MaxJobs=1 noTimeout"],
  ...["_remote_admin=2", "_share_printers=yes", "_remote_any=-1", "{DefaultShared=no MaxJobs = 3}"],
);

const quotedSetting = fc.string({ unit: fc.constantFrom(..."ab ,'\"\\{}=#"), maxLength: 8 }).map((text) => `X=${text}`);

const otherArgument = fc.constantFrom("-E", "-", "Port=631", "fileDevice=Yes", "--remote-printers", "Browsing");

const argument = fc.oneof(
  { weight: 14, arbitrary: flag },
  { weight: 4, arbitrary: plainSetting },
  { weight: 2, arbitrary: quotedSetting },
  { weight: 1, arbitrary: otherArgument },
);

const calls = fc.array(fc.array(argument, { minLength: 1, maxLength: 4 }), { minLength: 3, maxLength: 3 });

const ODD_FILES = [
  "MaxJobs 5\n",
  "Listen /run/cups/cups.sock\nListen /tmp/other.sock\nListen [::1]:631\nServerAdmin a\\#b\nloglevel Debug\n",
  "Port 631\nListen /var/run/cups/cups.sock\n<location /admin>\n<Limit GET>\nallow from localhost\n</Limit>\n</location>\n",
  "<Policy Default>\n<Limit cancel-job>\nRequire user a\n</Limit>\n<Limit All>\n</Limit>\n</Policy>\nAllow all\n",
];

function runRealCalls(cases) {
  const input = JSON.stringify({ cupsd: CUPSD, root: scratch().root, accounts: ACCOUNTS, clientNames: {}, cases });
  const command = ["-nmu", process.execPath, "test/e2e/cupsd/cupsctl-driver.js"];
  return JSON.parse(execFileSync("unshare", command, { input, encoding: "utf8", maxBuffer: 1 << 28 }));
}

const linesOf = (text) => text.split(/\r\n?|\n/);

function directivesOf(lines) {
  return lines
    .flatMap((line) => readConfLine(line, release.traits) ?? [])
    .map(({ keyword, value }) => `${keyword.toLowerCase()} ${value ?? ""}`.replace(/\s+/g, " "));
}

function expectSameDirectives(texts, count) {
  const cases = fc.sample(fc.record({ text: fc.constantFrom(...texts), calls }), runs(count));
  for (const [index, steps] of runRealCalls(cases).entries()) {
    let lines = linesOf(cases[index].text);
    for (const [step, real] of steps.entries()) {
      const label = JSON.stringify({ index, calls: cases[index].calls.slice(0, step + 1) });
      const call = parseCupsctl(cases[index].calls[step], release);
      const isRead = (line) => isReadByCupsctl(line, call, release);
      const result = applyCupsctl(lines, call, release);
      expect(call.type !== "rejected", label).toBe(real.worked);
      expect(directivesOf(result), label).toEqual(directivesOf(linesOf(real.text)));

      // Lines that the call does not read all stay, and without them it writes the same.
      const fromReadLines = applyCupsctl(lines.filter(isRead), call, release);
      const unread = lines.filter((line) => !isRead(line));
      expect(directivesOf([...fromReadLines, ...unread]).sort(), label).toEqual(directivesOf(result).sort());
      expect(result, label).toEqual(expect.arrayContaining(unread));
      lines = result;
    }
  }
}

describe.skipIf(!hasCupsd() || !hasProgram("ip") || !hasProgram("cupsctl"))("sequences of cupsctl calls", () => {
  it("change the default file as the real cupsctl does", () => {
    expectSameDirectives([readFileSync("/usr/share/cups/cupsd.conf.default", "utf8")], 12);
  });

  it("change odd files as the real cupsctl does", () => {
    expectSameDirectives(ODD_FILES, 12);
  });

  it.skipIf(!hasSharedData())("change real files as the real cupsctl does", () => {
    const texts = corpus("cupsd").map(({ bytes }) => Buffer.from(bytes).toString("utf8"));
    expectSameDirectives(texts, 16);
  });
});
