import fc from "fast-check";
import { expect, it } from "vitest";
import { diff, migrate } from "../../src/index.js";
import { LISTEN, lines } from "../support/findings.js";
import { accessConfig, mutatedConfig, oddLine, RULE_NAMES, TOP_NAMES } from "../support/generators.js";
import { runs } from "../support/needs.js";

const run = (text, options = {}) => migrate(LISTEN + lines(text), { to: "debian-12", ...options });
const code = (text = "") =>
  text
    .split("\n")
    .filter((line) => line !== "" && !line.trim().startsWith("#") && `${line}\n` !== LISTEN)
    .join("|");
const messages = (notes) => notes.map(({ message }) => message).join("\n");

it.each([
  ["BrowseOrder allow,deny", "", /removed in CUPS 1.6.0/],
  ["Bogus 1", "", /not a CUPS directive/],
  ["Encryption Required", "", /It had no effect/],
  ["JobKillDelay 30s", "", /Earlier releases ignored/],
  ["FaxRetryLimit 3", "JobRetryLimit 3", /Rewrote/],
  ["BrowseLocalProtocols cups dnssd", "BrowseLocalProtocols dnssd", /cups protocol was removed/],
  ["MaxJobs 1k", "MaxJobs 1024", /reads the old spelling differently/, { to: "2.4.19" }],
  ["<Location />|AuthClass System|</Location>", "<Location />|Require user @SYSTEM|</Location>", /Rewrote/],
  ["<Location />|AuthClass Group|AuthGroupName a|</Location>", "<Location />|Require group a|</Location>", /Rewrote/],
  [
    "<Location />|AuthType Digest|Require user a|</Location>",
    "<Location />|AuthType Basic|Require user a|</Location>",
    /system accounts/,
  ],
  [
    "<Location /> # c|Order allow,deny|</Location>",
    "<Location />|Order allow,deny|</Location>",
    /sees the block/,
    { to: "2.4.19" },
  ],
  [
    "Include a",
    "MaxJobs 5",
    /Copied "a" in/,
    { cups: "2.2.7", readInclude: (name) => ({ name, source: "MaxJobs 5\nRIPCache 8m" }) },
  ],
])("deals with %s", (before, after, said, options) => {
  const { output, accepted, changes, decisions } = run(before, options);
  expect([code(output), accepted, decisions]).toEqual([after, true, []]);
  expect(messages(changes)).toMatch(said);
});

it("moves a line with its comment, and says that it now takes effect", () => {
  const { output, cupsFiles, changes, decisions } = run("ErrorLog syslog # central", { cupsFiles: "User lp\n" });
  expect([code(output), code(cupsFiles), decisions]).toEqual(["", "User lp|ErrorLog syslog # central", []]);
  expect(messages(changes)).toMatch(/has been ignoring it, so it takes effect now/);
});

it("moves what grants access only if it was in effect", () => {
  expect(run("SystemGroup staff", { cups: "1.6.1" })).toMatchObject({
    cupsFiles: expect.stringContaining("SystemGroup staff"),
    decisions: [],
  });
  expect(run("SystemGroup staff").cupsFiles).toBeUndefined();
});

it.each([
  ["ErrorLog syslog", /line 1 there says ErrorLog stderr/, { cupsFiles: "ErrorLog stderr\n" }],
  ["FileDevice Yes", /could widen access/],
  ["User root", /would not work there/],
  ["SetEnv LANG C", /would not work there/, { cups: "2.2.7" }],
  ["ServerCertificate /a", /ServerKeychain/],
  ["Include a", /--cups/],
  ["<Location />|Requir user a|</Location>", /meant to restrict access/],
  ["<Location />|Deny 10.0.0.1/8|</Location>", /outside its mask/],
  ["<Location />|AuthType Digest|</Location>", /every system account/],
  ["<Location />|Order allow,deny", /never closed/],
  ["<Policy default>|<Limit Print-Job>|</Limit>|</Policy>", /allows more/, { cups: "2.4.2", to: "2.4.3" }],
])("leaves %s to a person", (text, reason, options) => {
  const { cupsFiles, decisions } = run(text, options);
  expect([cupsFiles, messages(decisions)]).toEqual([undefined, expect.stringMatching(reason)]);
});

it("writes out the built-in policy for a release whose own leaks", () => {
  const { output, decisions } = run("", { cups: "2.2", to: "2.4" });
  expect([
    output.includes("<Policy default>"),
    decisions,
    diff(LISTEN, output, { cups: "2.2" }, { cups: "2.4" }).widens,
  ]).toEqual([true, [], false]);
});

it("tidies cups-files.conf too", () => {
  expect(code(run("", { cupsFiles: "FontPath /a\nUser lp\n" }).cupsFiles)).toBe("User lp");
});

it("never widens access, is idempotent, and names a decision whenever cupsd still refuses", () => {
  const legacy = fc.tuple(accessConfig, oddLine([...TOP_NAMES, ...RULE_NAMES]), fc.nat()).map(([text, line, at]) =>
    text
      .split("\n")
      .toSpliced(at % 20, 0, line)
      .join("\n"),
  );
  fc.assert(
    fc.property(fc.oneof(legacy, mutatedConfig), fc.constantFrom("debian-12", "2.4.19"), (text, to) => {
      const { output, cupsFiles, accepted, decisions } = migrate(text, { to });
      const listed = decisions.length > 0;
      expect(diff(text, output, { cups: to }).widens).toBe(false);
      expect(accepted || listed).toBe(true);
      if (!listed) expect(migrate(output, { to, cupsFiles }).changes).toEqual([]);
    }),
    runs(300),
  );
});

it("leaves rules alone that only a broken block puts out of place", () => {
  const text = "<Policy default>|<Limit Cancel-Jobs>|</Policy >|Require user @SYSTEM|</Limit>|</Policy>";
  const { output, decisions } = run(text, { to: "2.4.19" });
  expect([code(output), decisions[0].line]).toEqual([text, 4]);
});

it("moves thousands of variables, each judged against the one of its name", () => {
  const variables = Array.from({ length: 3000 }, (_, index) => `SetEnv V${index} x\n`).join("");
  const { cupsFiles, decisions } = migrate(`Listen localhost:631\n${variables}`, {
    cups: "2.2.7",
    to: "2.2.13",
    cupsFiles: "SetEnv V7 other\nSetEnv V8 x\n",
  });
  expect(cupsFiles.match(/^SetEnv/gm)).toHaveLength(3000);
  expect(decisions).toMatchObject([
    { line: 9, message: expect.stringContaining("line 1 there gives it another value") },
  ]);
});
