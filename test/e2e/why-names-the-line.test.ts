import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { why } from "../../src/index.js";
import { pick } from "../support/generators.js";
import { CUPSD_RELEASE, hasCupsd, runs } from "../support/needs.js";
import { asUser, TASK_MACHINE } from "../support/task-configs.js";
import { FOR_TESTS, observeTasks } from "./cupsd/observe.js";

const LAN_CLIENT = "192.0.2.10";

/** For each task, the Location and the operation that only it needs. */
const GUARDS = {
  print: ["/printers", "Create-Job"],
  "list-jobs": [undefined, "Get-Jobs"],
  "cancel-job": ["/jobs", "Cancel-Job"],
  "read-document": [undefined, "CUPS-Get-Document"],
  "pause-queue": ["/admin", "Pause-Printer"],
  "add-printer": ["/admin", "CUPS-Add-Modify-Printer"],
  "change-config": ["/admin/conf", undefined],
};

/** Blocks that let carol, an administrator, in from the LAN and from the server itself. */
const admitting = pick([
  ["Order deny,allow"],
  ["Order allow,deny", "Allow all"],
  ["Order allow,deny", "Allow @LOCAL"],
  ["Order allow,deny", "Allow 192.0.2.0/24"],
]);
const signIn = pick([
  [],
  ["AuthType Default", "Require user @SYSTEM"],
  ["AuthType Basic", "Require user @SYSTEM @staff"],
]);

/** Blocks that keep her out. A star marks the line that does it. */
const ADDRESS_FAULTS = [
  ["*Order allow,deny"],
  ["*Order allow,deny", "Allow 203.0.113.0/24"],
  ["Order deny,allow", `*Deny ${LAN_CLIENT}`],
  ["Order allow,deny", "Allow all", "*Deny 192.0.2.0/25"],
];
const USER_FAULTS = ["user @staff", "user ann bob", "group staff"].map((users) => [
  "Order deny,allow",
  "AuthType Default",
  `*Require ${users}`,
]);

const tasks = Object.keys(GUARDS);

const brokenServer = fc
  .record({
    task: pick(tasks),
    inLimit: pick([true, true, false]),
    fault: pick([...ADDRESS_FAULTS, ...USER_FAULTS]),
    isLocal: fc.boolean(),
    addresses: fc.array(admitting, { minLength: 11, maxLength: 11 }),
    signIns: fc.array(signIn, { minLength: 6, maxLength: 6 }),
  })
  .filter(({ task, inLimit }) => GUARDS[task][inLimit ? 1 : 0] !== undefined)
  .map(({ task, inLimit, fault, isLocal, addresses, signIns }) => {
    const broken = GUARDS[task][inLimit ? 1 : 0];
    const healthy = addresses.values();
    const block = (tag, name, more = []) => [
      `<${tag} ${name}>`,
      ...(name === broken ? fault : [...healthy.next().value, ...more]),
      `</${tag}>`,
    ];
    const operations = tasks.flatMap((one) => GUARDS[one][1] ?? []);
    const lines = [
      ...`${FOR_TESTS}AccessLogLevel all\nPort 631\nListen /run/cups/cups.sock`.split("\n"),
      ...["/", "/printers", "/jobs", "/admin", "/admin/conf"].flatMap((path) => block("Location", path)),
      "<Policy default>",
      ...operations.flatMap((name, index) => block("Limit", name, signIns[index])),
      ...["<Limit All>", "Order deny,allow", "</Limit>", "</Policy>"],
    ];
    const from = isLocal && USER_FAULTS.includes(fault) ? "socket" : LAN_CLIENT;
    return {
      text: `${lines.join("\n").replace("*", "")}\n`,
      line: lines.findIndex((line) => line.startsWith("*")) + 1,
      // The driver reads error_log, so the requests are logged there too.
      cupsFiles: "AccessLog ../error_log\n",
      requests: [asUser(task, from, "carol", "basic")],
    };
  });

describe.skipIf(!hasCupsd())("why, on a server that is broken at one line", { timeout: 120_000 }, () => {
  it("names that line first for cupsd's own message, and lists it for the client's", () => {
    const servers = fc.sample(brokenServer, runs(20));
    const observed = observeTasks(servers, { withLog: true });
    for (const [index, { text, line }] of servers.entries()) {
      const [{ works, said, log }] = observed[index];
      const context = `${text}\nline ${line}\n${said}\n${log}`;
      const causesOf = (message) =>
        why(message, { conf: text, cups: CUPSD_RELEASE, ...TASK_MACHINE }).answers[0].causes;
      const refusals = log.split("\n").filter((one) => /Returning HTTP Forbidden|" 403 /.test(one));
      expect([works, refusals.length > 0], context).toEqual([false, true]);
      for (const message of refusals) expect(causesOf(message)[0].line, `${context}\n${message}`).toBe(line);

      // ipptool, which stands in for libcups, does not print its own name.
      const shown = said.split("\n").at(-1);
      if (/^\w+: /.test(shown))
        expect(
          causesOf(shown).map((cause) => cause.line),
          context,
        ).toContain(line);
    }
  });
});
