import { serverOf } from "../../access/decide/server/server.js";
import { type DocumentRange, rangeOfLine } from "../../config/model/document.js";
import { entriesFor } from "../../config/model/settings/effective.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { FILE_RULES } from "../../lint/rules/file-rules.js";
import { plural } from "../../util/english.js";
import { decode } from "../../util/source.js";
import { pathFor } from "../machine/folders.js";
import type { Installation } from "../machine/installation.js";
import { findScheduler } from "../machine/processes.js";
import { pathName } from "../machine/root.js";
import { timeOf } from "../messages/log-line.js";
import { LogTally, logLinesIn, type Tally } from "../messages/log-tally.js";
import { causesOf, fillText } from "../messages/wording.js";
import { type CauseWithAction, withoutAction } from "../why/answer.js";
import { acceptsLoggedHost, causesOnServer } from "../why/causes.js";
import { type Evidence, findingsIn } from "../why/evidence.js";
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
function isFixed(tally: Tally, time: number, context: MachineContext, { root, launch }: Installation): boolean {
  const { id, message, parts } = tally;
  if (id === "invalid-host") return acceptsLoggedHost(tally, context);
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

/** The server, with the findings of the rules that can confirm a cause of the message. */
function evidenceFor(tally: Tally, context: MachineContext, machineRules: readonly Rule[]): Evidence {
  const names = causesOf(tally).flatMap(({ rules = [] }) => rules);
  const rules = [...FILE_RULES, ...machineRules].filter(({ name }) => names.includes(name));
  const findings = findingsIn(context, rules);
  return { server: serverOf(context.model), findings, isExamined: true, conf: context.machine.launch.config };
}

/** True if the cause is a warning or an error that doctor reports anyway. */
function isReported({ rule }: CauseWithAction, { findings }: Evidence): boolean {
  return findings.some((finding) => finding.rule === rule && finding.severity !== "info");
}

function describeProblem({ message, parts, count, last }: Tally, cause: CauseWithAction): string {
  const { text, command } = withoutAction(cause);
  const problem = `In error_log ${plural(count, "time")}, last at ${last.time}: ${fillText(message.meaning, parts)} ${text}`;
  return command ? `${problem}${text.endsWith(":") ? "" : " Run:"} ${command}` : problem;
}

function whereIsCause(context: MachineContext, { line, file }: CauseWithAction): DocumentRange {
  const isInConf = line !== undefined && file === undefined;
  return isInConf ? rangeOfLine(context.document, line) : whereIsSetting(context, "ErrorLog");
}

/** The recent messages of error_log that the machine does not show to be fixed. */
function openProblemsOf(context: MachineContext, installation: Installation): Tally[] {
  const { root, now } = installation;
  const errorLog = entriesFor(context.model, "ErrorLog").at(-1)?.value.value;
  if (errorLog !== undefined && NOT_A_FILE.test(String(errorLog))) return [];
  const path = pathFor("ErrorLog", context.model, installation);
  const end = root.readEnd(path, END_BYTES);
  if (!end && root.presence(path) !== "missing") installation.skip(`${pathName(root, path)}, which cannot be read.`);
  const log = new LogTally();
  for (const line of logLinesIn(decode(end ?? "").text)) log.add(line);
  return log.tallies.filter((tally) => {
    const time = timeOf(tally.last);
    const isRecent = time !== undefined && time > now.getTime() - WEEK_MS;
    if (!tally.message.onlyInLog || !isRecent || isFixed(tally, time, context, installation)) return false;
    return !isReportedPath(context, tally.parts.path ?? tally.parts.address ?? "");
  });
}

/** The check weighs a message by the findings of doctor's other checks, which `machineRules` gives. */
export const loggedProblem = (machineRules: () => readonly Rule[]): Rule =>
  machineRule({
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
      for (const tally of openProblemsOf(context, installation)) {
        const evidence = evidenceFor(tally, context, machineRules());
        const [cause] = causesOnServer(tally, evidence).causes;
        if (cause && !isReported(cause, evidence))
          report({ at: whereIsCause(context, cause), message: describeProblem(tally, cause) });
      }
    },
  });
