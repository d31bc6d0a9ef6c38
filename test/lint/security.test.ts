import fc from "fast-check";
import { expect, it } from "vitest";
import { explain, lint } from "../../src/index.js";
import { findings } from "../support/findings.js";
import { accessConfig, OFFICE } from "../support/generators.js";
import { runs } from "../support/needs.js";

const CONF = "<Location /admin/conf>\n  AuthType Default\n  Require user @SYSTEM\n  Order allow,deny\n";
const REST = "<Limit All>\n    AuthType Default\n    Require user @SYSTEM\n";
const ROOT = "  Order allow,deny\n  Allow 192.0.2.0/24\n";

it.each([
  ["an open configuration", CONF, "<Location /admin/conf>\n  Order allow,deny\n  Allow all\n", "open-administration"],
  ["open printer administration", REST, `<Limit Pause-Printer>\n</Limit>\n${REST}`, "open-administration"],
  ["documents by a claimed name", "Document>\n    AuthType Default", "Document>", "open-documents"],
  [
    "an anonymous user who cancels",
    /Cancel-Job ([\s\S]*?<\/Limit>)/,
    "$1\n<Limit Cancel-Job>\n</Limit>",
    "open-cancel",
  ],
  ["a password that lp cannot give", "Close-Job>\n", "Close-Job>\nAuthType Default\n", "broken-task"],
  ["attributes that lp cannot get", "Get-Printer-Attributes ", "", "broken-task"],
  ["no policy at all", /<Policy[\s\S]*/, "", "open-administration"],
  ["a trusted name", REST, "<Limit All>\n    Require user @SYSTEM\n", "unauthenticated-name"],
  ["Satisfy any", CONF, `${CONF}  Satisfy any\n  Allow @LOCAL\n`, "satisfy-any"],
  ["Satisfy any with no user", ROOT, `${ROOT}  Satisfy any\n`, "satisfy-any"],
  ["passwords in the clear", "WebInterface", "DefaultEncryption IfRequested\nWebInterface", "cleartext-password"],
  ["only loopback", /Port 631([\s\S]*)ServerAlias.*/, "Listen localhost:631$1", "listen-mismatch"],
  ["nobody admitted", / {2}Allow.*\n/g, "", "listen-mismatch"],
  [
    "an IPv6 Allow with no such listener",
    /Port 631([\s\S]*?)Allow.*/,
    "Listen 0.0.0.0:631$1Allow [2001:db8::]/32",
    "listen-mismatch",
  ],
  ["an Allow that restricts nothing", ROOT, ROOT.replace("allow,deny", "deny,allow"), "ineffective-host-rule"],
  ["a Deny that beats every Allow", ROOT, `${ROOT}  Allow @LOCAL\n  Deny all\n`, "ineffective-host-rule"],
  [
    "two Denys that cover an Allow",
    ROOT,
    `${ROOT}  Deny 192.0.2.0/25\n  Deny 192.0.2.128/25\n`,
    "ineffective-host-rule",
  ],
  ["weak TLS", "WebInterface", "SSLOptions AllowRC4\nWebInterface", "weak-tls"],
])("reports %s once, with a request", (_, from, to, rule) => {
  const reported = lint(OFFICE.replace(from, to)).diagnostics.filter(({ severity }) => severity !== "info");
  expect(reported).toMatchObject([{ rule, request: { from: expect.any(String) } }]);
});

it.each([
  ["a Deny for part of an allowed network", ROOT, `${ROOT}  Deny 192.0.2.128/25\n`],
  ["an Allow that lifts a Deny", ROOT, "  Order deny,allow\n  Deny all\n  Allow 192.0.2.0/24\n"],
  ["a cipher that None takes back", "WebInterface", "SSLOptions AllowRC4 None\nWebInterface"],
  ["Kerberos without TLS", "DefaultAuthType Basic", "DefaultAuthType Negotiate\nDefaultEncryption Never"],
])("stays silent on %s", (_, from, to, cups) => {
  expect(findings(OFFICE.replace(from, to), { cups })).toEqual([]);
});

it("finds only the documents open where the built-in policy holds", () => {
  expect(findings(OFFICE.replace(/<Policy[\s\S]*/, ""), { cups: "debian-12" })).toEqual(["19 open-documents"]);
});

it("notes ServerAlias *, and warns of it where administration is open", () => {
  const about = (text) => lint(text).diagnostics.filter(({ rule }) => rule === "server-alias-wildcard");
  const anyHost = OFFICE.replace("print.example.com", "*");
  expect(about(anyHost)).toMatchObject([{ severity: "info", request: { host: "other.example" } }]);
  expect(about(anyHost.replace(/^ {2}(?:AuthType|Require).*\n/gm, ""))).toMatchObject([{ severity: "warning" }]);
});

it("names requests that really get the answer it claims", () => {
  const claims = [
    [/^(?:open-|satisfy-any|queue-location|server-alias-wildcard)/, ["allow"]],
    [/^cleartext-password/, ["authenticate"]],
    [/^listen-mismatch/, ["deny", "unreachable"]],
  ];
  fc.assert(
    fc.property(accessConfig, (text) => {
      for (const { rule, request } of lint(text).diagnostics.filter((one) => one.request)) {
        const { decision, reachable } = explain(text, request, { systemGroups: ["lpadmin"] });
        const [, claim = [decision]] = claims.find(([name]) => name.test(rule)) ?? [];
        expect(claim, rule).toContain(reachable ? decision : "unreachable");
      }
    }),
    runs(300),
  );
});

it("switching one rule off never leaves a line without the finding that it superseded", () => {
  const text = OFFICE.replace(REST, "<Limit All>\n    Require user @SYSTEM\n");
  const rulesWith = (rules) => lint(text, { rules }).diagnostics.map(({ rule }) => rule);
  expect(rulesWith({})).toContain("unauthenticated-name");
  expect(rulesWith({})).not.toContain("open-administration");
  expect(rulesWith({ "unauthenticated-name": "off" })).toContain("open-administration");
});
