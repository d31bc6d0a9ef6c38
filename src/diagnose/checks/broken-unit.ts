import { baseName } from "../../config/catalog/file-names.js";
import { startOfFile } from "../../lint/engine/findings.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { truncate } from "../../util/escape.js";
import { flagsOf } from "../machine/command.js";
import { UNKNOWN } from "../machine/environment.js";
import { hasScheduler, type Installation } from "../machine/installation.js";
import { listenStreams } from "../machine/launch.js";
import { pathName, type Root } from "../machine/root.js";
import {
  type Assignment,
  lastIn,
  listenerOfStream,
  type Unit,
  valuesIn,
  withSpecifiers,
  wordsOfStart,
} from "../machine/units.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule, whereOnMachine } from "./machine-rule.js";

interface UnitProblem {
  /** The line of the unit to report at. Without one, the finding is at the start of cupsd.conf. */
  line: Assignment | undefined;
  message: string;
  /** The default is the rule's own, error. */
  severity?: "warning" | undefined;
}

const REFUSED = "so systemd refuses to load the unit.";

/** A problem that keeps systemd from running the command at all. */
function refusalOf(root: Root, service: Unit, type: string): UnitProblem | undefined {
  const [first, second] = valuesIn(service, "ExecStart");
  const emptied = service.assignments.findLast(({ key, section }) => key === "ExecStart" && section === "Service");
  if (!first) {
    const message = `This empties ExecStart and no line sets it again, ${REFUSED} Add ExecStart=/usr/sbin/cupsd -l below it.`;
    return emptied && { line: emptied, message };
  }
  if (second && type !== "oneshot")
    return {
      line: second,
      message: `There are now two ExecStart lines, ${REFUSED} Put an empty ExecStart= above this one.`,
    };
  const restart = lastIn(service, "Restart");
  if (type === "oneshot" && /^(?:always|on-success)$/.test(restart?.value ?? ""))
    return { line: restart, message: `Type=oneshot does not allow this, ${REFUSED} Remove the Type line.` };
  const [program = ""] = wordsOfStart(root, service, first);
  const needed = [first, ...valuesIn(service, "EnvironmentFile"), ...valuesIn(service, "WorkingDirectory")];
  for (const line of hasScheduler(root) ? needed : []) {
    const path = line === first ? program : withSpecifiers(line.value, service);
    // /run is filled at boot, and a pattern may match anything.
    if (/^\/(?!run\/)[^*?[]*$/.test(path) && !path.includes(UNKNOWN) && root.presence(path) === "missing")
      return {
        line,
        message: `There is no ${truncate(path)}, so the service cannot start. Create it, or correct the line.`,
      };
  }
  return undefined;
}

/** Describes a mismatch between the unit's Type and what cupsd's flags make it do. */
function typeProblem(service: Unit, type: string, letters: string): string | undefined {
  const staysInForeground = /[lfF]/.test(letters);
  if (type === "notify" && !letters.includes("l"))
    return "With Type=notify, systemd waits for a ready message, which cupsd sends only with -l. The start times out. Add -l.";
  if (type === "oneshot" || type === "forking") {
    if (staysInForeground)
      return `With Type=${type}, systemd waits for this command to end, so the start never completes. Write Type=simple.`;
    if (type === "forking" || /^(?:1|y|t|on)/i.test(lastIn(service, "RemainAfterExit")?.value ?? "")) return undefined;
  }
  return staysInForeground
    ? undefined
    : "Without -l or -f cupsd goes into the background, and systemd thinks that the service has ended. Add -l.";
}

function serviceProblems({ root, launch }: Installation): UnitProblem[] {
  const { service, onDemand } = launch;
  if (!service) return [];
  const type = lastIn(service, "Type")?.value ?? "simple";
  const refusal = refusalOf(root, service, type);
  if (refusal) return [refusal];
  const start = lastIn(service, "ExecStart");
  const words = start ? wordsOfStart(root, service, start) : [];
  const { letters } = flagsOf({ words, workingFolder: "/" });
  if (baseName(words[0] ?? "") !== "cupsd" || letters.includes(UNKNOWN)) return [];
  const mismatch = typeProblem(service, type, letters);
  if (mismatch) return [{ line: start, message: mismatch }];
  const user = lastIn(service, "User");
  // With the prefix + or !, systemd runs the command as root in spite of User.
  const overridesUser = /^[+!]/.test(start?.value ?? "");
  if (user && !["root", "0"].includes(user.value) && !overridesUser) {
    const message =
      "Only as root can cupsd check passwords, open port 631 and take over its own files. Remove the line: filters run as the User of cups-files.conf anyway.";
    return [{ line: user, message, severity: "warning" }];
  }
  const unusedPort = onDemand ? undefined : listenStreams(launch).find(({ value }) => /^[\d[]/.test(value));
  if (!unusedPort) return [];
  return [
    {
      line: unusedPort,
      message:
        "systemd holds this port, and cupsd uses it only when it is started with -l. Add -l to ExecStart, or remove this line.",
    },
  ];
}

function socketProblems({ launch }: Installation, isNeeded: boolean): UnitProblem[] {
  const { socket } = launch;
  if (!socket) return [];
  const streams = listenStreams(launch);
  const ignored = streams.filter((stream) => listenerOfStream(socket, stream) === undefined);
  const all = socket.assignments.filter(({ key, section }) => /^Listen[A-Z]/.test(key) && section === "Socket");
  const left = all.slice(all.findLastIndex(({ value }) => value === "") + 1).filter((one) => !ignored.includes(one));
  const forms = "Write a port such as 631, an IP address with a port, or a path.";
  const problems = ignored.map(
    (stream): UnitProblem => ({
      line: stream,
      message: `systemd cannot read this address, and ignores the line. ${forms}`,
      severity: "warning",
    }),
  );
  if (left.length > 0 || all.length === 0) return problems;
  const effect = isNeeded ? " The service requires it, and does not start either." : "";
  const message = `No usable Listen line is left, ${REFUSED}${effect} Add a ListenStream. ${forms}`;
  return [{ line: all.at(-1), message, severity: isNeeded ? undefined : "warning" }];
}

export const brokenUnit: Rule = machineRule({
  name: "broken-unit",
  severity: "error",
  file: "cupsd.conf",
  summary: "systemd cannot start cupsd.",
  details: "The units are read with their drop-ins, as systemd reads them.",
  example: {
    text: "Listen localhost:631",
    machine: {
      "/lib/systemd/system/cups.service": "[Service]\nExecStart=/usr/sbin/cupsd -l",
      "/etc/systemd/system/cups.service.d/site.conf": "[Service]\nExecStart=/usr/sbin/cupsd -f",
    },
  },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const { service, socket } = installation.launch;
    const needsSocket = (service?.assignments ?? []).some(
      ({ key, value }) => key === "Requires" && socket !== undefined && value.includes(socket.name),
    );
    for (const unit of [service, needsSocket ? socket : undefined]) {
      if (!unit?.masked) continue;
      const message = `${unit.name} is masked by ${pathName(installation.root, unit.path)}, so systemd never starts cupsd. To undo that: systemctl unmask ${unit.name}`;
      report({ at: startOfFile(context), message });
    }
    const problems = [...serviceProblems(installation), ...socketProblems(installation, needsSocket)];
    for (const { line, message, severity } of problems)
      report({ at: line ? whereOnMachine(context, line.path, line.line) : startOfFile(context), message, severity });
  },
});
