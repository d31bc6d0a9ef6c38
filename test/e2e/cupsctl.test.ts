import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { diff, edit } from "../../src/index.js";
import { SWITCH_KEYS, SWITCH_NAMES } from "../../src/rewrite/editor/switches/switches.js";
import { CUPSD_RELEASE as cups, hasCupsd, hasProgram } from "../support/needs.js";
import { observe } from "./cupsd/observe.js";

const COMBINATIONS = Array.from({ length: 2 ** SWITCH_KEYS.length }, (_, bits) =>
  Object.fromEntries(SWITCH_KEYS.map((key, index) => [key, Boolean(bits & (1 << index))])),
);

const REQUESTS = ["127.0.0.1", "192.0.2.10", "203.0.113.9"].flatMap((from) =>
  [
    ...["/printers", "/admin", "/admin/conf/cupsd.conf", "/admin/log/error_log"].map((path) => ({
      method: "HEAD",
      path,
    })),
    { path: "/printers/p", operation: "Validate-Job" },
    { path: "/jobs", operation: "Cancel-Job", user: "bob", auth: "none" },
  ].map((request) => ({ from, ...request })),
);

describe.skipIf(!hasCupsd() || !hasProgram("ip") || !hasProgram("cupsctl"))("against cupsctl", () => {
  it("gives the same access for each combination of switches on the stock file", { timeout: 900_000 }, () => {
    const stock = readFileSync("/usr/share/cups/cupsd.conf.default", "utf8");
    const words = (switches) => SWITCH_KEYS.map((key) => `${SWITCH_NAMES[key]}=${Number(switches[key])}`);
    const theirs = observe(
      COMBINATIONS.map((switches) => ({
        text: stock,
        cupsFiles: "SystemGroup root\n",
        requests: [{ cupsctl: words(switches) }],
      })),
    ).map(({ answers }) => answers[0]);
    const ours = COMBINATIONS.map((switches) => edit(stock, { cups }).ctl(switches).print());
    const served = (texts) => observe(texts.map((text) => ({ text, requests: REQUESTS })));
    const [ourServers, theirServers] = [served(ours), served(theirs)];
    for (const [index, switches] of COMBINATIONS.entries()) {
      const label = words(switches).join(" ");
      // There cupsctl drops the Order lines of /admin, which opens it to everybody.
      const slips = switches.remoteAny && !switches.remoteAdmin;
      const { sockets, answers } = theirServers[index];
      const meant = REQUESTS.map(({ from, path }, at) =>
        slips && from !== "127.0.0.1" && path.startsWith("/admin") ? "deny" : answers[at],
      );
      expect(ourServers[index], label).toEqual({ sockets, answers: meant });
      const { widens, access } = diff(theirs[index], ours[index], { cups });
      expect([widens, access.length > 0], label).toEqual([false, slips]);
      expect(edit(ours[index], { cups }).switches).toEqual(switches);
    }
  });
});
