import { shareCommand } from "../../../access/queue-advice.js";
import type { Installation } from "../../../machine/root.js";
import { listensOnNetwork } from "../../../model/binding.js";
import { entriesFor, isAnnouncing } from "../../../model/effective.js";
import { isShared } from "../../../model/queues.js";
import { whereIs } from "../../../model/statements.js";
import { printable, shellCommand } from "../../../text/words.js";
import type { Context } from "../../context.js";
import { machineRule, queuesOf } from "../../machine-rule.js";
import type { Report, Rule } from "../../rule.js";

const ANNOUNCERS = [
  "/usr/sbin/avahi-daemon",
  "/usr/bin/avahi-daemon",
  "/usr/local/sbin/avahi-daemon",
  "/usr/sbin/mDNSResponder",
  "/run/avahi-daemon/socket",
];

export const ineffectiveSharing: Rule = machineRule(
  {
    name: "ineffective-sharing",
    severity: "warning",
    summary: "The server is set up to share, but nothing is shared or announced.",
    details:
      "A queue takes jobs from the network only if it is shared itself, and cupsd announces it only through Avahi.",
    example: {
      text: "Port 631\nBrowsing Yes",
      machine: { "/etc/cups/printers.conf": "<Printer desk>\nShared No\n</Printer>" },
    },
  },
  (context: Context, installation: Installation, report: Report): void => {
    const { model } = context;
    const listener = model.kind === "cupsd.conf" ? listensOnNetwork(model) : undefined;
    if (!listener) return;
    const queues = queuesOf(context) ?? [];
    const [first] = queues;
    const at = whereIs((entriesFor(model, "Browsing").at(-1) ?? listener.entry).statement);
    if (first && !queues.some((queue) => isShared(queue, model)))
      report({
        at,
        message: `No queue is shared, so no other machine can print. Share one: ${printable(shellCommand(shareCommand(first)))}`,
      });
    if (isAnnouncing(model) && ANNOUNCERS.every((path) => installation.presence(path) === "missing"))
      report({
        at,
        message:
          "Avahi is not installed, so shared queues are not announced and clients do not find them. Install avahi-daemon, or set Browsing No.",
      });
  },
);
