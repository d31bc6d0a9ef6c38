import { entriesFor } from "../../config/model/settings/effective.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { commandForMessage, truncate } from "../../util/escape.js";
import type { Installation } from "../machine/installation.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule, queuesOf, whereIsQueueLine } from "./machine-rule.js";

export const queueErrorPolicy: Rule = machineRule({
  name: "queue-error-policy",
  severity: "info",
  file: "cupsd.conf",
  summary: "A queue has an ErrorPolicy of its own, so that of cupsd.conf does nothing for it.",
  details: "A queue takes the server's ErrorPolicy when it is created, and keeps it.",
  example: {
    text: "ErrorPolicy abort-job",
    machine: { "/etc/cups/printers.conf": "<Printer desk>\nErrorPolicy stop-printer\n</Printer>" },
  },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const wanted = entriesFor(context.model, "ErrorPolicy").at(-1)?.value.value;
    const others = (queuesOf(context) ?? []).filter(
      ({ errorPolicy, kind }) =>
        kind === "printer" && wanted !== undefined && errorPolicy !== undefined && errorPolicy !== wanted,
    );
    const [first] = others;
    if (!first) return;
    const more = others.length > 1 ? `, as do ${others.length - 1} more queues` : "";
    const message = `${truncate(first.name)} keeps ${truncate(first.errorPolicy ?? "")} in spite of cupsd.conf${more}. To change it: ${commandForMessage("lpadmin", "-p", first.name, "-o", `printer-error-policy=${wanted}`)}`;
    report({ at: whereIsQueueLine(context, installation, first.setBy.errorPolicy ?? first.setBy.open), message });
  },
});
