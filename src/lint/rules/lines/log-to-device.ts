import type { LintContext } from "../../engine/context.js";
import { issueFinding } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

/** Paths such as /dev/stderr. They are symbolic links, which cups_open refuses to write to. */
const STREAM_LINK = /^\/(?:dev\/(?:std(?:err|out)|fd\/\d+)|proc\/(?:self|\d+)\/fd\/\d+)$/;

export const logToDevice: Rule = {
  name: "log-to-device",
  severity: "warning",
  group: "lines",
  summary: "A log goes to /dev/stderr or its like, and so nowhere.",
  details: "cupsd does not write a log through a symbolic link. From 2.2 on, the word `stderr` does what is meant.",
  example: { text: "ErrorLog /dev/stderr", kind: "cups-files.conf" },
  check({ model }: LintContext, report: Report): void {
    for (const name of ["ErrorLog", "AccessLog", "PageLog"]) {
      const entry = model.settings.get(name)?.at(-1);
      if (!entry || !STREAM_LINK.test(String(entry.value.value))) continue;
      const message = "cupsd cannot open this, since it is a symbolic link, and logs nothing.";
      report(issueFinding({ release: model.release }, entry, { type: "misread", message, better: "stderr" }));
    }
  },
};
