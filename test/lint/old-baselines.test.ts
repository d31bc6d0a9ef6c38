import { describe, expect, it } from "vitest";
import { lines } from "../support/findings.js";
import { scratch } from "../support/scratch.js";

const LISTENERS = { IPv4: "Listen 0.0.0.0:631", IPv6: "Listen [::]:631", both: "Port 631" };
const EVERYBODY = ["every address of IPv4", "every address of IPv6"];

/** A file whose only warning is cleartext-password. */
const fileWith = (listener, allow) =>
  lines(
    `${listener}|Listen /run/cups/cups.sock|WebInterface No|DefaultEncryption Never|<Location />|Order allow,deny|Allow ${allow}|</Location>|` +
      "<Location /admin>|Order allow,deny|</Location>|<Policy default>|<Limit Print-Job Create-Job Get-Printer-Attributes>|</Limit>|" +
      "<Limit All>|AuthType Default|Require user @SYSTEM|</Limit>|</Policy>",
  );

const ENTRY = {
  file: "cupsd.conf",
  rule: "cleartext-password",
  severity: "warning",
  fingerprint: "78a2a3a1b36d5c75",
  count: 1,
};
const version1 = { formatVersion: 1, findings: [ENTRY] };
const version2 = (admits) => ({ formatVersion: 2, findings: [{ ...ENTRY, block: "cbf29ce484222325", admits }] });

function isKnown(text, baseline, cups = "debian-12") {
  const { run } = scratch({ "cupsd.conf": text, "known.json": JSON.stringify(baseline) });
  const { stdout } = run(`lint cupsd.conf --cups ${cups} --baseline known.json --format json`);
  return !stdout.includes(ENTRY.rule);
}

describe.each([
  ["IPv4", EVERYBODY.slice(0, 1)],
  ["IPv6", EVERYBODY.slice(1)],
  ["both", EVERYBODY],
])("a baseline for a server that listens on %s", (family, admits) => {
  const text = fileWith(LISTENERS[family], "all");

  it("matches its unchanged file in each version", () => {
    expect(isKnown(text, version2([]))).toBe(false);
    expect(isKnown(text, version1)).toBe(true);
    expect(isKnown(text, version2(admits))).toBe(true);
    const { run } = scratch({ "cupsd.conf": text });
    run("lint cupsd.conf --cups debian-12 --write-baseline known.json");
    expect(run("lint cupsd.conf --cups debian-12 --baseline known.json").status).toBe(0);
  });

  it("of version 2 does not cover another family", () => {
    expect(isKnown(fileWith(LISTENERS.both, "all"), version2(admits))).toBe(family === "both");
  });
});

it("a label of version 2 for an interface stands for the interfaces beside it, and for no network", () => {
  const baseline = version2(["the network of eth0"]);
  expect(isKnown(fileWith(LISTENERS.both, "@IF(eth0) @IF(eth1)"), baseline)).toBe(true);
  expect(isKnown(fileWith(LISTENERS.both, "@IF(eth0) 10.0.0.0/8"), baseline)).toBe(false);
  expect(isKnown(fileWith(LISTENERS.both, "@IF(eth0) @LOCAL"), baseline)).toBe(false);
});

it("a label of version 2 has an interface's name as the release reads it", () => {
  expect(isKnown(fileWith(LISTENERS.both, "@IF(eth0)"), version2(["the network of eth"]), "2.2.13")).toBe(true);
});
