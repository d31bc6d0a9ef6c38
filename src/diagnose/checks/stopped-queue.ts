import type { Queue } from "../../config/model/queues.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { joinList } from "../../util/english.js";
import { commandForMessage, truncate } from "../../util/escape.js";
import type { Installation } from "../machine/installation.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule, queuesOf, whereIsQueueLine } from "./machine-rule.js";

function namesOfQueues(queues: readonly Queue[]): string {
  const names = queues.map(({ name }) => truncate(name));
  return joinList(names, "and", 4);
}

export const stoppedQueue: Rule = machineRule({
  name: "stopped-queue",
  severity: "warning",
  file: "cupsd.conf",
  summary: "A queue is stopped, or rejects jobs.",
  details:
    "A stopped queue accepts jobs but does not print them. Under `ErrorPolicy stop-printer`, one failed job stops it.",
  example: {
    text: "Listen localhost:631",
    machine: { "/etc/cups/printers.conf": "<Printer desk>\nState Stopped\n</Printer>" },
  },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const queues = queuesOf(context) ?? [];
    const kinds = [
      {
        affected: queues.filter(({ stopped }) => stopped),
        line: "stopped",
        state: "stopped, so jobs wait",
        program: "cupsenable",
      },
      {
        affected: queues.filter(({ accepting }) => !accepting),
        line: "accepting",
        state: "rejecting jobs",
        program: "cupsaccept",
      },
    ] as const;
    for (const { affected, line, state, program } of kinds) {
      const [first] = affected;
      if (!first) continue;
      const command = commandForMessage(program, ...affected.slice(0, 5).map(({ name }) => name));
      const message = `${namesOfQueues(affected)} ${affected.length > 1 ? "are" : "is"} ${state}. To undo that: ${command}`;
      report({ at: whereIsQueueLine(context, installation, first.setBy[line] ?? first.setBy.open), message });
    }
  },
});
