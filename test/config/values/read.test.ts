import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { DIRECTIVE_FACTS, findDirective } from "../../../src/config/catalog/directives/definitions.js";
import { findRelease } from "../../../src/config/catalog/releases/releases.js";
import { describeValue } from "../../../src/config/values/plain.js";
import { readValue } from "../../../src/config/values/read-value.js";
import { oddHost, oddNumber } from "../../support/generators.js";
import { runs } from "../../support/needs.js";

function read(line, cups = "2.4.19") {
  const [, name, text] = /^(\S+) (.*)$/s.exec(line);
  const release = findRelease(cups);
  return readValue(text, findDirective(name, release), release);
}

describe("values that mean what they say", () => {
  it.each([
    ["JobKillDelay 5min", "5 minutes"],
    ["JobKillDelay 1.5h", "90 minutes"],
    ["JobKillDelay 0x10", "16 seconds"],
    ["JobKillDelay 010", "10 seconds"],
    ["PreserveJobFiles Yes", "for ever"],
    ["MaxLogSize 10MB", "10485760 bytes"],
    ["MaxLogSize 3g", "3221225472 bytes"],
    ["MaxJobs 1k", "1024", "2.4.7"],
    ["Order Allow, Deny", "allow,deny"],
    ["Allow 192.168.*.* 10", "192.168.0.0/16, 10.0.0.0/8"],
    ["Allow 192.0.2.1, 192.0.2.2", "192.0.2.1, 192.0.2.2"],
    ["Allow from 10.0.0.0/255.0.0.0", "10.0.0.0/8"],
    ["Allow [2001:db8::]/64 [::ffff:192.0.2.1]", "[2001:db8::]/64, 192.0.2.1"],
    ["Allow @local @IF(eth0) *.example.com", "@LOCAL, @IF(eth0), *.example.com"],
    ['Require user "a b" @SYSTEM', 'user "a b" @SYSTEM'],
    ["Listen 0.0.0.0:ipp", "0.0.0.0:631"],
    ["Listen ::1:631", "[::1]:631"],
    ["LogFilePerm 640", "0640"],
  ])("%s", (line, meaning, cups) => {
    const { value, issues } = read(line, cups);
    expect([describeValue(value), issues]).toEqual([meaning, []]);
  });
});

describe("values that cupsd misreads", () => {
  it.each([
    ["PreserveJobFiles 1month", "1 minute", "30d"],
    ["JobKillDelay 1h30m", "1 hour", "90m"],
    ["JobKillDelay 5000ms", "5000 minutes", "5"],
    ["PreserveJobHistory 1", "1 second", "Yes"],
    ["MaxLogSize 4g", "0 bytes", "2047m", "2.4.7"],
    ["MaxLogSize 1t", "262144 bytes", undefined, "debian-12"],
    ["MaxJobs 0500", "320", "500"],
    ["MaxJobTime 1m", "1048576 seconds", "60", "1.6"],
    ["Browsing 2x", "Yes", "Yes"],
    ["Order deny", "deny,allow", "deny,allow"],
    ["Port 99999", "*:34463", undefined],
    ["Listen 192.168.1:631", "192.168.0.1:631", undefined],
    ["Allow 0.0.0.0/0", "0.0.0.0", "all"],
    ["Allow [::]/0", "[::]/32", "all"],
    ["Allow 192.168.1.0", "192.168.1.0", "192.168.1.0/24"],
    ["Allow 10.1.*.5", "10.1.0.0/16", undefined],
    ["Allow 10.0.0.1,10.0.0.2", "10.0.0.1", "10.0.0.1 10.0.0.2"],
    ["Allow 3com.example.com", "3.0.0.0/8", undefined],
    ["Allow fd00::1", "fd00::1", "[fd00::1]"],
    ["Allow fromage.example", "age.example", "from fromage.example"],
    ["Allow *", "*", "all"],
    ["Allow @IF(eth0)", "@IF(eth)", "@IF(eth0", "2.2"],
    ["Require user a,b", "user a,b", "a b"],
    ["Require group @staff", "group @staff", "staff"],
    ['ServerAdmin "a@b"', '"a@b"', "a@b"],
    ["SetEnv A = b", "A== b", "A b"],
    ["ConfigFilePerm 640", "01200", "0640", "1.7"],
    ["JobPrivateAccess all", "all", undefined],
  ])("%s", (line, meaning, better, cups) => {
    const { value, issues } = read(line, cups);
    expect([describeValue(value), issues.map((issue) => [issue.type, issue.better])]).toEqual([
      meaning,
      [["misread", better]],
    ]);
  });
});

describe("values that cupsd refuses", () => {
  it.each([
    ["JobKillDelay 30s", "30"],
    ["JobKillDelay 5 m", "5m"],
    ["JobKillDelay 5000w", undefined],
    ["MaxJobs 1k", "1024"],
    ["MaxJobs 1,000", "1000"],
    ["MaxJobs = 100", "100"],
    ["MaxJobs 08", "8"],
    ["MaxLogSize 3g", "2047m", "2.4.16"],
    ["MaxLogSize 1.5m", "1536k", "2.4.16"],
    ['Browsing "Yes"', "Yes"],
    ["LogLevel warning", "warn"],
    ["LogLevel constructor", undefined],
    ["AuthType Digest", "Basic"],
    ["Allow 10.0.0.1/8", "10.0.0.0/8"],
    ["Allow 2001:db8::/32", "[2001:db8::]/32"],
    ["Require @SYSTEM", "user @SYSTEM"],
    ["Port 631 632", undefined],
    ["Listen localhost 631", "localhost:631"],
    ["FilterNice 20", undefined, "2.5"],
    ["FileDevice 1", "Yes", "2.5"],
  ])("%s", (line, better, cups) => {
    expect(read(line, cups).issues.map((issue) => [issue.type, issue.better])).toEqual([["rejected", better]]);
  });
});

it("gives a value or a reason for any text, and never throws", () => {
  const text = fc.oneof(
    oddNumber,
    oddHost,
    fc.string({ unit: "binary" }),
    fc.string({ unit: fc.constantFrom(..."0123456789.:/*[]-+xef,\"' %@()") }),
  );
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.keys(DIRECTIVE_FACTS), ...Array(40).fill("Allow"), ...Array(20).fill("Listen")),
      text,
      fc.constantFrom("1.6", "debian-12", "2.5"),
      (name, value, cups) => {
        const result = read(`${name} ${value}`, cups);
        return result.value ? typeof describeValue(result.value) === "string" : result.issues.length > 0;
      },
    ),
    runs(10_000),
  );
});
