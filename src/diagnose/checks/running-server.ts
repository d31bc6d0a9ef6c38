import type { ListenerSocket } from "../../config/model/model.js";
import { bindingOf } from "../../config/model/settings/binding.js";
import { rangeOfStatement } from "../../config/model/statements.js";
import { startOfFile } from "../../lint/engine/findings.js";
import type { Finding, Report, Rule } from "../../lint/engine/rule.js";
import { uniqueBy } from "../../util/collections.js";
import { truncate } from "../../util/escape.js";
import type { Installation } from "../machine/installation.js";
import { listenStreams, reloadCommand } from "../machine/launch.js";
import {
  isLive,
  type OpenPort,
  openPorts,
  processListeningOn,
  type Scheduler,
  socketsHeldBy,
} from "../machine/processes.js";
import { exists, pathName } from "../machine/root.js";
import type { MachineContext } from "./machine-context.js";
import { machineRule } from "./machine-rule.js";

/** The clock of /proc counts whole seconds from the boot. */
const CLOCK_SLACK = 2000;

function isWildcard(address: string): boolean {
  return address === "0.0.0.0" || address === "::";
}

function clashes({ address, port }: OpenPort, socket: ListenerSocket): boolean {
  const isSameFamily = address.includes(":") === (socket.family === 6) || address === "::";
  return (
    port === socket.port &&
    isSameFamily &&
    (address === socket.host || isWildcard(address) || socket.scope === "everywhere")
  );
}

/**
 * When cupsd last read its files. It recreates its Unix sockets and the printcap each time, so their times show a
 * reload.
 */
function lastRead({ model }: MachineContext, { root }: Installation, { started }: Scheduler): number {
  const recreated = [
    ...model.listeners.filter(({ scope }) => scope === "socket").map(({ host }) => host),
    "/run/cups/printcap",
  ];
  return Math.max(started + CLOCK_SLACK, ...recreated.map((path) => root.stat(path)?.modified ?? 0));
}

function portFindings(context: MachineContext, { root, launch }: Installation): Finding[] {
  const { running } = launch;
  const ports = openPorts(root);
  const cupsdSockets = running && socketsHeldBy(root, running);
  // Only IPv4 listeners are checked, since a machine may well have no IPv6.
  const wanted = bindingOf(context.model).open.filter(
    ({ family, port, fromSystemd }) => family === 4 && port !== 0 && !fromSystemd,
  );
  const findings = wanted.flatMap((socket): Finding[] => {
    const at = rangeOfStatement(socket.entry.statement);
    const clashing = ports.filter((one) => clashes(one, socket));
    const foreign = running && !cupsdSockets ? undefined : clashing.find(({ inode }) => !cupsdSockets?.has(inode));
    const owner = foreign && processListeningOn(root, foreign);
    if (foreign && owner?.name !== "systemd") {
      const who = owner ? `${truncate(owner.name)} (process ${owner.pid})` : "Another program";
      const message = `${who} holds port ${socket.port}, so cupsd cannot open this listener. Stop it, or choose another port.`;
      return [{ at, message }];
    }
    if (!running || clashing.some(({ address }) => address === socket.host || address === "::")) return [];
    const message = `The running cupsd does not listen here. To reload the file: ${reloadCommand(launch)}`;
    return [{ at, message }];
  });
  return uniqueBy(findings, ({ at }) => at.start);
}

export const runningServer: Rule = machineRule({
  name: "running-server",
  severity: "warning",
  file: "cupsd.conf",
  summary: "cupsd does not run, runs on older files, or cannot have its port.",
  details:
    "This comes from /proc, so only on the machine itself or with `--root /proc/PID/root`. That cupsd does not run is a note where no systemd is there to start it.",
  example: {
    text: "Listen localhost:631",
    machine: { "/proc/1/stat": "", "/proc/1/comm": "sh" },
  },
  check(context: MachineContext, installation: Installation, report: Report): void {
    const { root, launch } = installation;
    if (!isLive(root)) {
      installation.skip("whether cupsd is running, and who holds its port.");
      return;
    }
    const { running, service, onDemand } = launch;
    const ports = portFindings(context, installation);
    for (const finding of ports) report(finding);
    const at = startOfFile(context);
    if (!running) {
      const waits = onDemand && listenStreams(launch).some(({ value }) => exists(root, value));
      const advice = service ? `To start it: systemctl enable --now ${service.name}` : "To start it: cupsd";
      if (!waits && !service?.masked && context.accepted)
        report({ at, severity: service ? "warning" : "info", message: `cupsd is not running. ${advice}` });
      return;
    }
    const read = lastRead(context, installation, running);
    const changed = [launch.config, launch.cupsFiles].find((path) => (root.stat(path)?.modified ?? 0) > read);
    if (changed && ports.length === 0)
      report({
        at,
        message: `${pathName(root, changed)} was changed after cupsd last read it. To apply it: ${reloadCommand(launch)}`,
      });
  },
});
