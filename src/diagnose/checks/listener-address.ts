import { rangeOfStatement } from "../../config/model/statements.js";
import type { Report, Rule } from "../../lint/engine/rule.js";
import { groupBy } from "../../util/collections.js";
import { quote, truncate } from "../../util/escape.js";
import type { Installation } from "../machine/installation.js";
import { isLive } from "../machine/processes.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule } from "./machine-rule.js";

export const listenerAddress: Rule = machineRule({
  name: "listener-address",
  severity: "warning",
  summary: "A listener is not on the address that it seems to be.",
  details:
    "Debian and Ubuntu give the machine's own name the address 127.0.1.1 in /etc/hosts, so `Listen NAME` serves nobody else. An address that no interface has cannot be opened.",
  example: { text: "Listen print:631\nListen localhost:631", machine: { "/etc/hosts": "127.0.1.1 print" } },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const { listeners } = context.model;
    for (const sockets of groupBy(listeners, ({ entry }) => entry).values()) {
      const [{ scope, family, host, port, entry, name }] = sockets;
      const at = rangeOfStatement(entry.statement);
      if (name !== undefined && sockets.every((socket) => socket.scope === "loopback"))
        report({
          at,
          message: `/etc/hosts makes ${truncate(name)} the loopback address ${host}, so no other machine can connect. Write the network address, or Port ${port}.`,
        });
      else if (scope !== "network") continue;
      else if (family === null) installation.skip(`which address ${quote(host)} has, since it is not in /etc/hosts.`);
      else if (!isLive(installation.root))
        installation.skip("whether an interface has each address that Listen names.");
      else if (sockets.every(({ addressMissing }) => addressMissing)) {
        const effect = context.release.traits.bindsAbsentAddresses
          ? "nobody reaches this listener"
          : "cupsd cannot open this listener";
        const message = `No interface has ${host} now, so ${effect}. Write the present address, or Port ${port}, which does not depend on one.`;
        report({ at, message });
      }
    }
  },
});
