import { startOfFile } from "../../lint/engine/findings.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { truncate } from "../../util/escape.js";
import { serverRootOf } from "../machine/folders.js";
import type { Installation } from "../machine/installation.js";
import { describeLoss, lostContentOfQueues, restoreCommand } from "../machine/lost-content.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule, queueTableOf, whereIsQueueLine } from "./machine-rule.js";

export const damagedQueues: Rule = machineRule({
  name: "damaged-queues",
  severity: "warning",
  file: "cupsd.conf",
  summary: "printers.conf or classes.conf is damaged, so cupsd loses a queue.",
  details:
    "cupsd reads the backup that ends in .O only if the file itself is missing, and overwrites the backup at its next change.",
  example: {
    text: "Listen localhost:631",
    machine: { "/etc/cups/printers.conf": "<Printer desk>\n<Printer lab>\n</Printer>" },
  },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const { root, launch } = installation;
    const folder = serverRootOf(context.model, launch);
    const losses = ["printers.conf", "classes.conf"].flatMap(
      (name) => lostContentOfQueues(root, `${folder}/${name}`) ?? [],
    );
    for (const lost of losses) {
      const message = `${describeLoss(lost)} Stop cupsd, then restore it: ${restoreCommand(root, lost)}`;
      report({ at: startOfFile(context), message });
    }
    const { nestedTags = [], unreadTags = [] } = queueTableOf(context) ?? {};
    const repair = "Stop cupsd before you edit the file.";
    for (const line of nestedTags.slice(0, 3)) {
      const message = `The queue above is never closed, so cupsd loses ${truncate(line.name)} and gives its lines to that one. Add the closing tag. ${repair}`;
      report({ at: whereIsQueueLine(context, installation, line), message });
    }
    for (const line of unreadTags.slice(0, 3)) {
      const message = `cupsd does not read this as a tag, and loses the queue. Remove the extra characters around it. ${repair}`;
      report({ at: whereIsQueueLine(context, installation, line), message });
    }
  },
});
