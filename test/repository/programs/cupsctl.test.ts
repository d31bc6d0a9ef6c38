// biome-ignore-all lint/suspicious/noTemplateCurlyInString: These are the shell's placeholders.
import { describe, expect, it } from "vitest";
import { defaultLines } from "../../../src/config/catalog/default-files/default-lines.js";
import { findRelease } from "../../../src/config/catalog/releases/releases.js";
import { applyCupsctl, isReadByCupsctl, parseCupsctl } from "../../../src/repository/programs/cupsctl.js";

function run(lines, args, name = "debian-12") {
  const release = findRelease(name);
  return applyCupsctl(lines, parseCupsctl(args, release), release);
}

function onDefault(name, ...calls) {
  let lines = defaultLines(findRelease(name), "cupsd.conf");
  for (const call of calls) lines = run(lines, call.split(" "), name);
  return lines;
}

function bodyOf(lines, path) {
  const start = lines.indexOf(`<Location ${path}>`);
  return lines.slice(start + 1, lines.indexOf("</Location>", start)).map((line) => line.trim());
}

describe("parseCupsctl", () => {
  it.each([[[]], [["-E", "-U", "root"]], [["-h", "print.example.com"]], [["--help"]]])("only reads with %j", (args) => {
    expect(parseCupsctl(args)).toEqual({ type: "query" });
  });

  it("distinguishes another machine from this one", () => {
    const withServer = (server) => parseCupsctl(["-Eh", server, "--remote-any"]);
    expect(withServer("print.example.com:631")).toEqual({ type: "remote", host: "print.example.com" });
    expect(withServer("/run/cups/cups.sock")).toMatchObject({ type: "change", port: "631" });
    expect(withServer("localhost:8631/version=1.1")).toMatchObject({ type: "change", port: "8631" });
  });

  it.each([
    [["--remote-any", "listen=*:631"], "cupsctl refuses to set Listen."],
    [["FileDevice=Yes"], "cupsctl refuses to set FileDevice."],
    [["--remote-printers"], 'cupsctl has no option "--remote-printers".'],
    [["-hlocalhost"], 'cupsctl has no option "-hlocalhost".'],
    [["-U"], "cupsctl needs a value after -U."],
    [["WebInterface", "yes"], 'cupsctl takes options and NAME=VALUE settings, and "WebInterface" is neither.'],
  ])("rejects %j", (args, reason) => {
    expect(parseCupsctl(args)).toEqual({ type: "rejected", reason });
  });

  it("refuses only Listen and Port in old releases", () => {
    expect(parseCupsctl(["FileDevice=Yes"], findRelease("ubuntu-18.04")).type).toBe("change");
    expect(parseCupsctl(["Port=631"], findRelease("ubuntu-18.04")).type).toBe("rejected");
  });
});

describe("applyCupsctl", () => {
  it.each([
    ["ServerAlias='print.example.com'", ["ServerAlias print.example.com"]],
    ['ServerAlias="a b"', ["ServerAlias a b"]],
    ["ServerAlias=a b", ["b true", "ServerAlias a"]],
    ["ServerAlias=a\\ b'c'", ["ServerAlias a b'c'"]],
    ["{MaxJobs=1 noWebInterface}", ["MaxJobs 1", "WebInterface false"]],
    ["ServerName=${NAME:-a b}.local", ["ServerName ${NAME:-a b}.local"]],
    ["ServerName=print.{{ domain }}", ["ServerName print.{{ domain }}"]],
  ])("writes %s", (arg, expected) => {
    expect(run([], [arg])).toEqual(expected);
  });

  it("replaces each top-level line of a setting, and none in a block", () => {
    const lines = ["maxjobs 1", "<Location />", "  MaxJobs 2", "</Location>", "MaxJobs 3"];
    expect(run(lines, ["MaxJobs=9"])).toEqual(["maxjobs 9", ...lines.slice(1, 4), "MaxJobs 9"]);
  });

  it("keeps comments, blank lines and the spelling of each line that stays", () => {
    const listeners = ["# listeners", "Listen localhost:631", "listen  /run/cups/cups.sock # local", ""];
    const location = ["<location />", "\tOrder allow,deny # first", "\t# nobody"];
    expect(run([...listeners, ...location, "</location>"], ["--remote-any"])).toEqual([
      ...listeners.with(1, "Port 631"),
      ...location,
      "  Allow all",
      "</location>",
    ]);
  });

  it("changes nothing for a switch that is already as asked", () => {
    expect(onDefault("debian-12", "--no-remote-any --no-share-printers")).toEqual(onDefault("debian-12"));
  });

  it("leaves /admin without an Order after --remote-any alone", () => {
    expect(bodyOf(onDefault("debian-12", "--remote-any"), "/admin")).toEqual([]);
  });

  it("remembers --remote-any, except from 2.2 to 2.3", () => {
    const allowLine = (name) => bodyOf(onDefault(name, "--remote-any", "--remote-admin"), "/admin").at(-1);
    expect(["2.1.4", "debian-11", "debian-12"].map(allowLine)).toEqual(["Allow all", "Allow @LOCAL", "Allow all"]);
  });

  it("leaves /admin/log open after --no-remote-admin before 2.3.1", () => {
    const logRules = (name) => bodyOf(onDefault(name, "--remote-admin", "--no-remote-admin"), "/admin/log");
    expect(logRules("debian-10")).toContain("Allow @LOCAL");
    expect(logRules("debian-11")).not.toContain("Allow @LOCAL");
  });

  it("changes nothing in a file on which cupsd does not start", () => {
    expect(run(["<Location /"], ["--remote-any"])).toEqual(["<Location /"]);
  });
});

describe("isReadByCupsctl", () => {
  const LINES = [
    "# note",
    "",
    "MaxJobs 1",
    "LogLevel info",
    "Browsing On",
    "Port 631",
    "  Allow all",
    "Require group a",
  ];
  const readBy = (...args) => LINES.filter((line) => isReadByCupsctl(line, parseCupsctl(args)));

  it("follows the settings of the call", () => {
    expect(readBy()).toEqual([]);
    expect(readBy("maxjobs=2", "--debug-logging")).toEqual(["MaxJobs 1", "LogLevel info"]);
    expect(readBy("--remote-any")).toEqual(["Port 631", "  Allow all"]);
    expect(readBy("--share-printers")).toEqual(["Browsing On", "Port 631", "  Allow all"]);
    expect(readBy("--user-cancel-any")).toEqual(LINES.slice(2));
  });

  it.each(["<Location />", "</Policy>", "  ${EXTRA}", "ServerAdmin a\\#b"])("holds for %s with any change", (line) => {
    expect(isReadByCupsctl(line, parseCupsctl(["MaxJobs=2"]))).toBe(true);
  });
});
