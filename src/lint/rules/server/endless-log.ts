import { effectiveValue, entriesFor } from "../../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

export const endlessLog: Rule = {
  name: "endless-log",
  severity: "info",
  group: "server",
  summary: "Debug logging is on, and cupsd does not rotate the log.",
  details:
    "Debian sets `MaxLogSize 0` and leaves it to logrotate, which runs once a day. A container usually has neither.",
  example: { text: "LogLevel debug\nMaxLogSize 0" },
  check({ model }: LintContext, report: Report): void {
    const level = entriesFor(model, "LogLevel").at(-1);
    if (!level || !String(level.value.value).startsWith("debug")) return;
    const rotates = Number(effectiveValue(model, "MaxLogSize")) !== 0;
    const logsToFile = !/^(?:syslog|stderr|\/dev\/.*)$/.test(String(effectiveValue(model, "ErrorLog")));
    if (rotates || !logsToFile) return;
    const message =
      "With MaxLogSize 0 cupsd never rotates the log, and at this level it can fill the disk. Set MaxLogSize 100m, or go back to warn.";
    report({ at: rangeOfStatement(level.statement), message });
  },
};
