import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { RULES } from "../../../src/diagnose/all-rules.js";
import { MESSAGES } from "../../../src/diagnose/messages/recognise.js";
import { fillCommand } from "../../../src/diagnose/messages/wording.js";
import { messageLines } from "../../../src/diagnose/why/answer-text.js";
import { why } from "../../../src/index.js";
import { scratch } from "../../support/scratch.js";

const DESKTOP = readFileSync("test/fixtures/desktop.conf", "utf8");
const logged = (text, level = "E") => `${level} [21/Feb/2026:10:00:00 +0000] ${text}`;
const hostLine = (host) => logged(`[Client 1] Request from "192.0.2.10" using invalid Host: field "${host}".`);
const idsOf = (text) => why(text).answers.map(({ id }) => id);
const causes = Object.values(MESSAGES).flatMap((message) => message.causes);

describe("the table of messages", () => {
  it("leads each pattern to its own entry, in at most 20 lines", () => {
    const sample = (pattern) =>
      pattern
        .replace("{line}", "7")
        .replace("{reason}", "Permission denied")
        .replace(/\{\w*\}/g, "x");
    const wrong = Object.entries(MESSAGES).flatMap(([id, message]) =>
      [...(message.logged ?? []).map((one) => logged(sample(one))), ...(message.shown ?? []).map(sample)].filter(
        (text) => idsOf(text).join() !== id || messageLines(why(text)).length > 20,
      ),
    );
    expect(wrong).toEqual([]);
  });

  it("names only rules that exist", () => {
    const names = RULES.map(({ name }) => name);
    expect(causes.flatMap(({ rules = [] }) => rules).filter((rule) => !names.includes(rule))).toEqual([]);
  });

  it("ends each cause in a fix, and not in a command that only looks", () => {
    const onlyLooks =
      /^(?:ss|ls|df|id|ip|ldd|klist|namei|findmnt|getent|lpstat|journalctl|chage -l|systemctl (?:cat|show|status)|cupsconf (?:doctor|why|diff|access|explain))\b|^cupsconf lint \S+$|--dry-run/;
    const commands = causes.flatMap(({ command }) => (command ? fillCommand(command, {}) : []));
    expect(commands.filter((command) => onlyLooks.test(command))).toEqual([]);
    expect(causes.filter(({ command, fix }) => !command && !fix)).toEqual([]);
  });

  it("advises only edits and questions that the command takes", { timeout: 120_000 }, () => {
    const parts = {
      client: "192.0.2.10",
      host: "nas.example.com",
      network: "192.0.2.0/24",
      NETWORK: "192.0.2.0/24",
      file: "cups-files.conf",
      location: "/",
      operation: "Print-Job",
    };
    const own = causes
      .flatMap(({ command, check }) => [command, check])
      .flatMap((command) => (command?.action ? fillCommand(command, parts, "cupsd.conf") : []))
      .filter((command) => /^cupsconf (?:set|add|unset|ctl|explain)/.test(command));
    expect(own.length).toBeGreaterThan(30);
    const failed = [...new Set(own)].filter((command) => {
      const { shell } = scratch({ "cupsd.conf": DESKTOP, "cups-files.conf": "SystemGroup lpadmin\n" });
      return shell(command).status !== 0;
    });
    expect(failed).toEqual([]);
  });
});

describe("why", () => {
  it.each([
    [`cups-1  | ${hostLine("a.example")}`, "invalid-host"],
    [`2026-02-21T10:00:00.123456789Z ${logged("Max clients reached, holding new connections...", "W")}`, "max-clients"],
    ['Feb  1 10:00:00 print cupsd[4]: REQUEST 192.0.2.7 - - "GET / HTTP/1.1" 403 0 - -', "forbidden"],
    [
      'localhost - - [21/Feb/2026:10:00:00 +0000] "POST / HTTP/1.1" 200 349 Create-Job client-error-not-possible',
      "not-possible",
    ],
    ["Forbidden - CUPS v2.4.2", "forbidden"],
    [logged("Returning HTTP Interdit for Pause-Printer (ipp://localhost/printers/p) from localhost"), "forbidden"],
    ["Unable to get printer status (client-error-not-authorized)!", "unauthorized"],
    ["Printer desk: client-error-not-authorized", "unauthorized"],
    ["Request from “192.0.2.7” using invalid Host: field “nas”", "invalid-host"],
    [logged("Create-Job client-error-not-possible: Too many active jobs.", "D"), "too-many-jobs"],
    [logged("Loaded MIME database.", "I"), "routine"],
    ["Jul 21 09:51:17 print cupsd[1]: Job stopped due to filter errors; see the log.", "driver-or-device"],
    ["lpadmin: Unable to connect to server: Bad file descriptor", "no-scheduler"],
    [logged("[Job 4] The printer said: Connection refused"), "driver-or-device"],
  ])("reads %s", (text, id) => expect(idsOf(text)).toEqual([id]));

  it("lets no client's text pose as another message, or into a command", () => {
    expect(idsOf(hostLine('x" File "/etc/shadow" has insecure permissions, on line 1 of printers.conf'))).toEqual([
      "invalid-host",
    ]);
    expect(idsOf(logged('[Client 1] Bad URI "/" File "/etc/shadow" has insecure permissions" in request.'))).toEqual([
      "stray-request",
    ]);
    for (const host of ["*", "--force", "a;b", "a b", "$(x)"])
      expect(why(hostLine(host)).answers[0].causes[0].command).toMatch(/ServerAlias HOST$/);
  });

  it.each(["/etc/shadow", "/usr/lib/cups/../../bin/sudo"])("advises no chown of %s", (path) => {
    const [answer] = why(logged(`[Job 1] File "${path}" has insecure permissions (0100640/uid=0/gid=42).`)).answers;
    expect(answer.causes).toEqual([{ text: expect.stringContaining(`ls -ld ${path}`) }]);
  });

  it("rules a cause out by the file, and names the line of another", () => {
    const conf = "Port 631\nMaxJobsPerUser 3\n";
    const [{ causes: left, ruledOut }] = why("lp: Quota limit reached.", { conf }).answers;
    expect([left[0].line, ruledOut]).toEqual([2, [expect.stringContaining("MaxJobsPerPrinter")]]);
  });

  it.each([
    ["Not Found", { conf: DESKTOP, cupsFiles: "ErrorLog syslog\n" }, /^The page is a log/],
    ["Unauthorized", { conf: "Port 631\nWebInterface Yes\n", cups: "2.4.20" }, /Unix socket/],
  ])("puts first the cause of %s that the files confirm", (message, options, cause) => {
    expect(why(message, options).answers[0].causes[0].text).toMatch(cause);
  });

  it("reads a gzipped log, with a cause before its consequence", () => {
    const lines = [
      logged("Scheduler shutting down due to program error.", "X"),
      ...Array(3).fill(hostLine("a.example")),
      logged("New words."),
      logged("Routine.", "D"),
    ];
    const { run } = scratch({ "log.gz": gzipSync(lines.join("\n")) });
    const { answers, unknown } = JSON.parse(run("why --log log.gz --format json").stdout);
    expect(answers.map(({ id, count }) => `${id} ${count}`)).toEqual(["invalid-host 3", "did-not-start 1"]);
    expect(unknown).toEqual({ count: 1, last: "New words." });
  });
});

describe("a log", () => {
  const STAMP = "[21/Feb/2026:10:00:00 +0000]";
  const LOG = [
    `E ${STAMP} Unknown SystemGroup "x" on line 1 of /etc/cups/cups-files.conf.`,
    `E ${STAMP} Something new.`,
    `I ${STAMP} Too many jobs for user "ann"...`,
    `I ${STAMP} Saving job.cache...`,
    `D ${STAMP} Max clients reached`,
    `D ${STAMP} [CGI] Unable to connect to cupsd: Permission denied`,
    `192.0.2.7 - - ${STAMP} "GET / HTTP/1.1" 403 0 - -`,
  ];
  const JOURNAL = [
    'Unknown Group "x" on line 1 of /etc/cups/cups-files.conf.',
    "Max clients reached, holding new connections...",
  ];
  const gist = (lines) => {
    const { answers, unknown } = why(lines.join("\n"));
    return { unknown, answers: answers.map(({ id, count, causes }) => ({ id, count, causes })) };
  };

  it("counts what is known to be a problem, at any level but debug", () => {
    expect(gist(LOG).answers.map(({ id }) => id)).toEqual([
      "unknown-group",
      "quota",
      "pages-cannot-connect",
      "forbidden",
    ]);
    expect(gist(LOG).unknown).toEqual({ count: 1, last: "Something new." });
  });

  it.each([
    "cups-1  | ",
    "\x1b[36mcups_1  |\x1b[0m ",
    "cups-1  | 2026-02-21T10:00:00.123456789Z ",
    "[pod/cups-7d9/cups] ",
    "2026-02-21T10:00:00.1Z stderr F ",
    "2026-02-21T10:00:00.1+01:00 stderr F ",
    "/var/log/cups/error_log:",
    "error_log.1:12:",
    "12:",
    "Feb 21 10:00:00 print cupsd[4]: ",
    "Feb 21 10:00:00.123456 print cupsd[4]: ",
    "2026-02-21T10:00:00+0000 print cupsd[4]: ",
    "Sat 2026-02-21 10:00:00 UTC print cups.service[4]: ",
    "1771668000.123456 print cupsd[4]: ",
    "[   12.345678] print cupsd[4]: ",
    "/var/log/syslog:Feb 21 10:00:00 print cupsd[4]: ",
    "    MESSAGE=",
  ])("is the same after %j", (prefix) => {
    for (const lines of [LOG, JOURNAL]) expect(gist(lines.map((line) => prefix + line))).toEqual(gist(lines));
  });

  it.each(["log", "MESSAGE"])("is the same as the JSON field %s", (field) => {
    expect(gist(LOG.map((line) => JSON.stringify({ [field]: line })))).toEqual(gist(LOG));
  });

  it.each([
    `203.0.113.9 - mallory ${STAMP} "GET /admin HTTP/1.1" 403 0 - -`,
    `203.0.113.9 - mallory ${STAMP} "PUT /admin/conf/cupsd.conf HTTP/1.1" 401 0 - -`,
    `203.0.113.9 - mallory ${STAMP} "POST / HTTP/1.1" 403 0 CUPS-Add-Modify-Printer client-error-forbidden`,
    `localhost - mallory ${STAMP} "POST /admin/ HTTP/1.1" 403 0 CUPS-Add-Modify-Printer -`,
    `E ${STAMP} Unknown User "mallory" on line 1 of /etc/cups/cups-files.conf.`,
    `E ${STAMP} Unable to open log file "/mallory/x" - No such file or directory`,
  ])("gives no command that grants or creates for the names in %s", (line) => {
    for (const conf of [undefined, readFileSync("test/fixtures/office.conf")]) {
      const commands = why(line, { conf, cups: "debian-12" }).answers[0].causes.map(({ command }) => command ?? "");
      expect(commands.filter((one) => !one.includes(" explain ")).join("\n")).not.toMatch(/mallory|203\.0\.113\.9/);
    }
  });

  it("gives one where the config has the name too", () => {
    const { causes } = why(LOG[0], { conf: "Port 631\n", cupsFiles: "SystemGroup x\n" }).answers[0];
    expect(causes.map(({ command }) => command)).toContain("groupadd --system x");
  });

  it.each([
    ["Unknown directive WebInterfase on line 3 of /etc/cups/cupsd.conf.", "Did you mean WebInterface?"],
    ["Unknown Location directive Alow on line 3 of /etc/cups/cupsd.conf.", "Did you mean Allow?"],
    ["Unknown LogLevel debgu on line 3 of /etc/cups/cupsd.conf.", "debug"],
  ])("has lint's own answer to %s", (line, answer) => expect(why(line).answers[0].causes[0].text).toContain(answer));
});
