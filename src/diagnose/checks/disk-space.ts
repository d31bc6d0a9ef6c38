import type { Report, Rule } from "../../lint/engine/rule.js";
import { commandForMessage, truncate } from "../../util/escape.js";
import { pathFor } from "../machine/folders.js";
import type { Installation } from "../machine/installation.js";
import { reloadCommand } from "../machine/launch.js";
import { pathToUse } from "../machine/root.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule, whereIsSetting } from "./machine-rule.js";
import { pathCheck } from "./path-findings.js";

const MIB = 1024 * 1024;
const LEAST_FREE = 5 * MIB;
const HUGE_LOG = 1024 * MIB;

export const diskSpace: Rule = machineRule({
  name: "disk-space",
  severity: "warning",
  file: "cupsd.conf",
  summary: "The spool is full or is no folder, or the error log has grown past 1 GiB.",
  details:
    "Without room in the spool, lp says Request Entity Too Large. Under `MaxLogSize 0`, only logrotate keeps the log small.",
  example: { text: "Listen localhost:631", machine: { "/var/spool/cups": "" } },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const { root } = installation;
    const spool = pathFor("RequestRoot", context.model, installation);
    const log = pathFor("ErrorLog", context.model, installation);
    const at = whereIsSetting(context, "RequestRoot");

    const effect = "so cupsd can store no job.";
    pathCheck("disk-space")(context, installation, report);
    if (installation.launch.running && !root.linkTarget(spool) && root.presence(spool) === "missing")
      report({
        at,
        message: `${truncate(spool)} is gone, ${effect} To create it again: ${reloadCommand(installation.launch)}`,
      });
    else if ((root.freeBytes(spool) ?? Infinity) < LEAST_FREE)
      report({
        at,
        message: `The disk that holds ${truncate(spool)} is full, ${effect} Free some space; PreserveJobFiles No keeps no printed documents.`,
      });

    const size = root.stat(log)?.size ?? 0;
    if (size > HUGE_LOG)
      report({
        at: whereIsSetting(context, "MaxLogSize"),
        message: `${truncate(log)} has ${Math.round(size / HUGE_LOG)} GiB, and ${commandForMessage("cupsconf", "why", "--log", pathToUse(root, log))} shows what fills it. Set MaxLogSize 100m.`,
      });
  },
});
