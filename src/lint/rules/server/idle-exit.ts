import { findDirective } from "../../../catalog/directives.js";
import { type Installation, textOf } from "../../../machine/root.js";
import { listensOnNetwork } from "../../../model/binding.js";
import { effectiveValue, entriesFor, isAnnouncing } from "../../../model/effective.js";
import { isShared } from "../../../model/queues.js";
import { whereIs } from "../../../model/statements.js";
import { describeTime } from "../../../values/time.js";
import type { Context } from "../../context.js";
import { queuesOf } from "../../machine-rule.js";
import type { Report, Rule } from "../../rule.js";

const UNIT_FOLDERS = ["/etc/systemd/system", "/lib/systemd/system", "/usr/lib/systemd/system"];

/** A unit's own file, then its drop-ins. */
function unitText(name: string, installation: Installation): string {
  const own = UNIT_FOLDERS.map((folder) => textOf(installation, `${folder}/${name}`)).find(
    (text) => text !== undefined,
  );
  const dropIns = UNIT_FOLDERS.toReversed().flatMap((folder) =>
    (installation.list(`${folder}/${name}.d`) ?? []).map((file) => textOf(installation, `${folder}/${name}.d/${file}`)),
  );
  return [own, ...dropIns].join("\n");
}

/** Whether systemd starts cupsd on demand, and does not hold the port open while it is gone. */
function leavesPortClosed(port: number | string, installation: Installation): boolean {
  const start = unitText("cups.service", installation)
    .match(/^ExecStart=.*/gm)
    ?.at(-1);
  const socket = unitText("cups.socket", installation);
  const onDemand = start === undefined ? socket.trim() !== "" : /\s-l\b/.test(start);
  const streams = socket.match(/^ListenStream=.*/gm) ?? [];
  const facesNetwork = (stream: string): boolean =>
    new RegExp(`[=:]${port}\\s*$`).test(stream) && !/=(?:127\.|\[::1\])/.test(stream);
  return onDemand && !streams.some(facesNetwork);
}

export const idleExit: Rule = {
  name: "idle-exit",
  severity: "info",
  group: "server",
  summary: "Started on demand, cupsd exits when idle, and its network port closes.",
  details:
    "Only a local request wakes it, through the socket unit. It stays while the web interface is on, or a shared queue is announced. Where doctor sees such a unit, this is a warning.",
  example: { text: "Port 631\nWebInterface No\nBrowsing No" },
  check(context: Context, report: Report): void {
    const { model, release, installation } = context;
    const listener = listensOnNetwork(model);
    const seconds = findDirective("IdleExitTimeout", release)?.available
      ? Number(effectiveValue(model, "IdleExitTimeout"))
      : 0;
    if (!listener || seconds === 0 || effectiveValue(model, "WebInterface")) return;
    const mayShare = queuesOf(context)?.some((queue) => isShared(queue, model)) ?? true;
    if ((isAnnouncing(model) && mayShare) || (installation && !leavesPortClosed(listener.port, installation))) return;
    const cause = installation ? "systemd starts cupsd on demand, so it" : "Where systemd starts it on demand, cupsd";
    report({
      at: whereIs((entriesFor(model, "IdleExitTimeout").at(-1) ?? listener.entry).statement),
      severity: installation ? "warning" : "info",
      message: `${cause} exits after ${describeTime(seconds)} with nothing to do, and port ${listener.port} closes. Write IdleExitTimeout 0.`,
    });
  },
};
