import { FORWARDING_QUEUE_NOTE, shareCommand } from "../../access/decide/server/queue-text.js";
import { isShared } from "../../config/model/queues.js";
import { firstNetworkListener } from "../../config/model/settings/binding.js";
import { entriesFor, isAnnouncing } from "../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../config/model/statements.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { commandForMessage } from "../../util/escape.js";
import type { Installation } from "../machine/installation.js";
import { textAt } from "../machine/root.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule, queuesOf, whereOnMachine } from "./machine-rule.js";

const ANNOUNCERS = [
  "/usr/sbin/avahi-daemon",
  "/usr/bin/avahi-daemon",
  "/usr/local/sbin/avahi-daemon",
  "/usr/sbin/mDNSResponder",
  "/run/avahi-daemon/socket",
];

const AVAHI_SETTINGS = "/etc/avahi/avahi-daemon.conf";

export const ineffectiveSharing: Rule = machineRule({
  name: "ineffective-sharing",
  severity: "warning",
  summary: "The server is set up to share, but nothing is shared or announced.",
  details:
    "A queue accepts jobs from the network only if it is shared itself, and cupsd announces it only through Avahi.",
  example: {
    text: "Port 631\nBrowsing Yes",
    machine: { "/etc/cups/printers.conf": "<Printer desk>\nShared No\n</Printer>" },
  },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const { model } = context;
    const listener = model.kind === "cupsd.conf" ? firstNetworkListener(model) : undefined;
    if (!listener) return;
    const queues = queuesOf(context) ?? [];
    const first = queues.find(({ forwards }) => !forwards);
    const at = rangeOfStatement((entriesFor(model, "Browsing").at(-1) ?? listener.entry).statement);
    if (queues.length > 0 && !queues.some((queue) => isShared(queue, model))) {
      const advice = first ? `Share one: ${commandForMessage(...shareCommand(first))}` : FORWARDING_QUEUE_NOTE;
      report({ at, message: `No queue is shared, so no other machine can print. ${advice}` });
    }
    if (!isAnnouncing(model)) return;
    const { root } = installation;
    const effect = "so shared queues are not announced and clients do not find them.";
    const lines = textAt(root, AVAHI_SETTINGS)?.split("\n") ?? [];
    const refusing = lines.findIndex((line) =>
      /^\s*(?:disable-(?:user-service-)?publishing\s*=\s*[yt1]|enable-dbus\s*=\s*[nf0])/i.test(line),
    );
    if (ANNOUNCERS.every((path) => root.presence(path) === "missing"))
      report({ at, message: `Avahi is not installed, ${effect} Install avahi-daemon, or set Browsing No.` });
    else if (refusing >= 0)
      report({
        at: whereOnMachine(context, AVAHI_SETTINGS, refusing + 1),
        message: `With this, Avahi refuses what cupsd registers, ${effect} Remove the line.`,
      });
    else if (root.linkTarget("/etc/systemd/system/avahi-daemon.service") === "/dev/null")
      report({ at, message: `avahi-daemon is masked, ${effect} To undo that: systemctl unmask avahi-daemon` });
  },
});
