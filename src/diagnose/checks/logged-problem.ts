import { isValidHost } from "../../access/decide/checks/host-header-check.js";
import { entriesFor } from "../../config/model/settings/effective.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { plural } from "../../util/english.js";
import { decode } from "../../util/source.js";
import { pathFor } from "../machine/folders.js";
import type { Installation } from "../machine/installation.js";
import { findScheduler } from "../machine/processes.js";
import { pathName } from "../machine/root.js";
import { timeOf } from "../messages/log-line.js";
import { LogTally, logLinesIn, type Tally } from "../messages/log-tally.js";
import { causesOf, fillCommand, fillText } from "../messages/wording.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule, whereIsSetting } from "./machine-rule.js";
import { isReportedPath } from "./path-findings.js";

/** The values of ErrorLog that leave no file to read. */
const NOT_A_FILE = /^(?:syslog|stderr|\/dev\/.*|)$/;

const END_BYTES = 256 * 1024;
const ENOUGH_FREE_BYTES = 100 * 1024 * 1024;
const GROUP_OR_OTHERS_WRITE = 0o022;
const WEEK_MS = 7 * 24 * 3600 * 1000;

/** The log has whole seconds, and a file may be copied into place just after. */
const CLOCK_SLACK_MS = 5000;

/** True if the machine shows that a problem, last logged at `time`, has gone since. */
function isFixed(
  { id, message, parts }: Tally,
  time: number,
  context: MachineContext,
  { root, launch }: Installation,
): boolean {
  if (id === "invalid-host") {
    const isLocal = /^(?:localhost$|127\.|::1$)/.test(parts.client ?? "");
    return isValidHost(context.server, isLocal, parts.host, () => false);
  }
  if (message.onlyInLog === "start" && time + CLOCK_SLACK_MS < (findScheduler(root)?.started ?? 0)) return true;
  if (id === "address-missing") {
    const address = parts.address?.replace(/^\[v1\./, "[").replace(/:\d+$/, "") ?? "";
    const listeners = context.model.entries.filter(({ definition }) => /Listen$/.test(definition?.name ?? ""));
    // A name may stand for the address.
    return !listeners.some(
      ({ statement: { value = "" } }) => value?.startsWith(`${address}:`) || /^(?!localhost)[a-z]/i.test(value ?? ""),
    );
  }
  const folder = id === "cannot-write" ? parts.folder : undefined;
  if (folder && parts.reason?.startsWith("No such") && root.presence(folder) === "there") return true;
  if (folder && parts.reason?.startsWith("No space") && (root.freeBytes(folder) ?? 0) > ENOUGH_FREE_BYTES) return true;
  const program = id.endsWith("-program") ? root.stat(parts.path ?? "") : undefined;
  if (program) return program.uid === 0 && (program.mode & GROUP_OR_OTHERS_WRITE) === 0;
  return time + CLOCK_SLACK_MS < (root.stat(launch.config)?.modified ?? 0);
}

function describeCause(tally: Tally, { launch }: Installation): string {
  const [cause] = causesOf(tally);
  const command = cause?.command ? ` Run: ${fillCommand(cause.command, tally.parts, launch.config)}` : "";
  return `${fillText(`${tally.message.meaning} ${cause?.text ?? ""}`, tally.parts)}${command}`;
}

export const loggedProblem: Rule = machineRule({
  name: "logged-problem",
  file: "cupsd.conf",
  severity: "warning",
  summary: "The error log shows a problem that the files do not.",
  details:
    "The last 256 KiB of error_log are read. A message is left out if it is older than a week, if the file has been changed since, or if another rule checks its cause. `cupsconf why --log` explains them all.",
  example: {
    text: "Port 631",
    machine: {
      "/var/log/cups/error_log": "W [21/Feb/2099:10:00:00 +0000] Max clients reached, holding new connections...",
    },
  },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const { root, now } = installation;
    const errorLog = entriesFor(context.model, "ErrorLog").at(-1)?.value.value;
    if (errorLog !== undefined && NOT_A_FILE.test(String(errorLog))) return;
    const path = pathFor("ErrorLog", context.model, installation);
    const end = root.readEnd(path, END_BYTES);
    if (!end && root.presence(path) !== "missing") installation.skip(`${pathName(root, path)}, which cannot be read.`);
    const log = new LogTally();
    for (const line of logLinesIn(decode(end ?? "").text)) log.add(line);
    for (const tally of log.tallies) {
      const { message, count, last } = tally;
      const time = timeOf(last);
      const isRecent = time !== undefined && time > now.getTime() - WEEK_MS;
      if (!message.onlyInLog || !isRecent || isFixed(tally, time, context, installation)) continue;
      if (isReportedPath(context, tally.parts.path ?? tally.parts.address ?? "")) continue;
      const setting = causesOf(tally)[0]?.setting ?? "ErrorLog";
      const text = `In error_log ${plural(count, "time")}, last at ${last.time}: ${describeCause(tally, installation)}`;
      report({ at: whereIsSetting(context, setting), message: text });
    }
  },
});
