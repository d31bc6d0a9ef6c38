import { rangeOfStatement } from "../../config/model/statements.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import type { Installation } from "../machine/installation.js";
import { exists } from "../machine/root.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule } from "./machine-rule.js";

export const logInJournal: Rule = machineRule({
  name: "log-in-journal",
  severity: "info",
  summary: "The error log goes to the journal.",
  details: "There is then no error_log to read.",
  example: { text: "ErrorLog syslog", kind: "cups-files.conf", machine: {} },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const last = context.model.settings.get("ErrorLog")?.at(-1);
    if (last?.value.value !== "syslog") return;
    const reader = exists(installation.root, "/usr/bin/journalctl", "/bin/journalctl")
      ? ""
      : "Its messages go to the system log, or the journal. ";
    const message = `cupsd writes no error_log. ${reader}To explain them: journalctl -u cups | cupsconf why --log -`;
    report({ at: rangeOfStatement(last.statement), message });
  },
});
