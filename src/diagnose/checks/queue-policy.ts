import { hasPolicy } from "../../config/model/queues.js";
import { defaultPolicyOf } from "../../config/model/read/default-policy.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { groupBy } from "../../util/collections.js";
import { commandForMessage, quote, truncate } from "../../util/escape.js";
import type { Installation } from "../machine/installation.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule, queuesOf, whereIsQueueLine } from "./machine-rule.js";

export const queuePolicy: Rule = machineRule({
  name: "queue-policy",
  severity: "warning",
  file: "cupsd.conf",
  summary: "A queue names a Policy that cupsd.conf does not have.",
  details: "cupsd logs an error and gives the queue the default policy, which may allow more.",
  example: {
    text: "Listen localhost:631",
    machine: { "/etc/cups/printers.conf": "<Printer desk>\nOpPolicy staff\n</Printer>" },
  },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const { model } = context;
    const orphans = (queuesOf(context) ?? []).flatMap(({ name: queue, policies }) =>
      policies.filter((policy) => !hasPolicy(model, policy.name)).map((policy) => ({ queue, ...policy })),
    );
    for (const [{ queue, name, line }, ...others] of groupBy(orphans, (one) => one.name).values()) {
      const fallback = defaultPolicyOf(model).name;
      const who = others.length > 0 ? `${truncate(queue)} and ${others.length} more get` : `${truncate(queue)} gets`;
      const command = commandForMessage("lpadmin", "-p", queue, "-o", `printer-op-policy=${fallback}`);
      const message = `cupsd.conf has no policy ${quote(name)}, so ${who} ${quote(fallback)}. Add the Policy, or run: ${command}`;
      report({ at: whereIsQueueLine(context, installation, line), message });
    }
  },
});
