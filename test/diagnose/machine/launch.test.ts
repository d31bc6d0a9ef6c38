import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { findLaunch, startOf } from "../../../src/diagnose/machine/launch.js";
import { MemoryRoot } from "../../../src/diagnose/machine/memory-root.js";
import { doctor } from "../../../src/node.js";
import { pick } from "../../support/generators.js";
import { hasProgram, runs } from "../../support/needs.js";
import { scratch } from "../../support/scratch.js";

const USUAL = "/etc/cups/cupsd.conf";
const FILES = { [USUAL]: "", "/app/a.conf": "", "/app/a b.conf": "" };
const SERVICE = "/lib/systemd/system/cups.service";

describe("an image's command", () => {
  const launchOf = (command) => {
    const root = MemoryRoot.of(FILES);
    const environment = new Map(Object.entries({ CONF: "/app/a.conf", FLAGS: "-f -c /app/a.conf" }));
    root.imageConfig = { command, environment, workingFolder: "/app", platforms: [] };
    return findLaunch(root);
  };

  it.each([
    ["cupsd && lpadmin -p desk -c office", USUAL],
    ["cupsd -f | tee -c x", USUAL],
    ["cupsd -t -c /app/a.conf; exec cupsd -f", USUAL],
    ["echo cupsd -c /app/a.conf; pkill cupsd -c x", USUAL],
    ["# cupsd -c /app/a.conf\ncupsd", USUAL],
    ['cupsd -f -c "/app/a b.conf"', "/app/a b.conf"],
    ["exec /usr/sbin/cupsd -fc a.conf", "/app/a.conf"],
    ["cd /etc && cupsd -c ../app/a.conf", "/app/a.conf"],
    ['cupsd -c "$CONF"', "/app/a.conf"],
    ["cupsd $FLAGS", "/app/a.conf"],
    ["if true; then cupsd -c a.conf >/dev/null 2>&1; fi", "/app/a.conf"],
    ["start() { X=1 exec cupsd -c a.conf; }; start", "/app/a.conf"],
    ["C=a.conf; cupsd -c $C", "/app/a.conf"],
    ["cupsd -f >/tmp/log -c a.conf", "/app/a.conf"],
    ["cupsd -f; cat <<END\ncupsd -c /app/a.conf\nEND", USUAL],
    ["cupsd -f; echo $(cupsd -c /app/a.conf)", USUAL],
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is the shell's
    ["cupsd -c ${OTHER:-/app/a.conf}", "/app/a.conf"],
    ["export CONF=/app/'a b.conf'; cupsd \\\n -c \"$CONF\"", "/app/a b.conf"],
  ])("%j reads %s", (script, config) => {
    expect(launchOf(["/bin/sh", "-ec", script])).toMatchObject({ config, doubt: undefined });
  });

  it.each([
    'cupsd -c "$OTHER"',
    "cupsd -c $(find-config)",
    "cupsd -c /app/*.conf",
    "render >/tmp/x && cupsd -c /tmp/x",
  ])("%j is not taken for a fact", (script) =>
    expect(launchOf(["sh", "-c", script])).toMatchObject({ config: USUAL, doubt: expect.any(String) }),
  );
});

it("reads any script without throwing", () => {
  const piece = pick([
    "cupsd",
    " ",
    "-c",
    "$",
    "{",
    "}",
    "(",
    ")",
    '"',
    "'",
    "`",
    "\\",
    "\n",
    ";",
    "<<",
    "if",
    "A=",
    ":-",
  ]);
  const anyScript = fc.array(piece, { maxLength: 20 }).map((pieces) => pieces.join(""));
  const scripts = [...fc.sample(anyScript, runs(500)), "( ".repeat(20_000), "${A:-".repeat(20_000)];
  for (const script of scripts) {
    const root = MemoryRoot.of(FILES);
    root.imageConfig = { command: ["sh", "-c", script], environment: new Map(), workingFolder: "/", platforms: [] };
    expect(findLaunch(root).config, script).toMatch(/^\//);
  }
});

describe("a unit", () => {
  it.each([
    ["ExecStart=/usr/sbin/cupsd $OPTS", "OPTS=-l -c /app/a.conf\n# OPTS=-c /x\n; OPTS=-c /y", "/app/a.conf"],
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is systemd's
    ["Environment=C=/x\nExecStart=/usr/sbin/cupsd -c ${C}", 'C = "/app/a b.conf"', "/app/a b.conf"],
    ["ExecStart=/usr/sbin/cupsd -c %E/../app/a.conf", "", "/app/a.conf"],
    ["WorkingDirectory=/app\nExecStart=/bin/sh -c 'exec cupsd -f -c a.conf'", "", "/app/a.conf"],
  ])("with %j and %j reads %s", (lines, environment, config) => {
    const unit = `[Service]\nEnvironmentFile=-/etc/default/cups\n${lines}`;
    expect(findLaunch(MemoryRoot.of({ ...FILES, [SERVICE]: unit, "/etc/default/cups": environment })).config).toBe(
      config,
    );
  });

  it("has the drop-ins of its alias", () => {
    const dropIn = "[Service]\nExecStart=\nExecStart=/usr/sbin/cupsd -l -c /app/a.conf";
    const root = MemoryRoot.of({
      ...FILES,
      [SERVICE]: "[Service]",
      "/etc/systemd/system/printer.service.d/a.conf": dropIn,
    });
    expect(findLaunch(root).config).toBe(USUAL);
    root.put("/etc/systemd/system/printer.service", { link: SERVICE });
    expect(findLaunch(root).config).toBe("/app/a.conf");
  });

  it("that binds its socket to loopback does not listen on the network", () => {
    const root = MemoryRoot.of({ "/lib/systemd/system/cups.socket": "[Socket]\nListenStream=631\nBindToDevice=lo" });
    expect(startOf(root, findLaunch(root)).sockets.map(({ listen }) => listen)).toEqual(["localhost:631"]);
  });
});

it.skipIf(!hasProgram("systemd-analyze"))("doctor refuses and ignores what systemd does", async () => {
  const streams =
    "631 0 65536 *:631 print:631 localhost:631 0.0.0.0:631 192.0.2.1 192.0.2.300:631 [::]:631 [::1]:631 ::1:631 [x]:631 /run/a.sock %t/a.sock run/a.sock @cups";
  const socketLine = fc.oneof(
    pick(streams).map((value) => `ListenStream=${value}`),
    pick(["ListenStream=", "ListenDatagram=", "# ListenStream=", "ListenStream = 632"]),
  );
  const serviceLine = pick([
    "ExecStart=",
    "ExecStart=/bin/true",
    "ExecStart=/bin/true \\\n -l",
    "; ExecStart=",
    "Type=oneshot",
    "Type=simple",
    "Restart=always",
    "Restart=on-failure",
    "[Unit]",
  ]);
  const dropIn = (line) => fc.array(line, { minLength: 1, maxLength: 3 }).map((lines) => `${lines.join("\n")}\n`);
  for (const [service, socket] of fc.sample(fc.tuple(dropIn(serviceLine), dropIn(socketLine)), runs(120))) {
    const { root, shell } = scratch({
      "etc/cups/cupsd.conf": "Listen localhost:631\n",
      "etc/systemd/system/cups.service": "[Service]\nExecStart=/bin/true\n",
      "etc/systemd/system/cups.socket": "[Socket]\nListenStream=/run/cups/cups.sock\n",
      "etc/systemd/system/cups.service.d/site.conf": `[Service]\n${service}`,
      "etc/systemd/system/cups.socket.d/site.conf": `[Socket]\n${socket}`,
    });
    const { stderr } = shell(
      "SYSTEMD_UNIT_PATH=$PWD/etc/systemd/system: systemd-analyze verify --man=no cups.service cups.socket",
    );
    const { files } = await doctor({ root, cups: "debian-12" });
    const found = files[0].diagnostics.filter(({ rule }) => rule === "broken-unit");
    const refuses = (unit) => found.some(({ file, message }) => file.includes(unit) && message.includes("refuses"));
    for (const unit of ["cups.service", "cups.socket"])
      expect(refuses(unit), `${service}${socket}${stderr}`).toBe(new RegExp(`^${unit}: .*Refusing`, "m").test(stderr));
    const ignored = [...stderr.matchAll(/socket\.d\/site\.conf:(\d+): Failed to parse/g)].map(([, line]) =>
      Number(line),
    );
    // A line that a later one clears is not worth a word.
    if (!/=$/m.test(socket))
      expect(
        found.filter(({ message }) => message.includes("ignores")).map(({ line }) => line),
        socket,
      ).toEqual(ignored);
  }
});
