import { findDirective } from "../../../config/catalog/directives/definitions.js";
import { isShared } from "../../../config/model/queues.js";
import { bindingOf, firstNetworkListener, isNetworkListener } from "../../../config/model/settings/binding.js";
import { effectiveValue, entriesFor, isAnnouncing } from "../../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import { describeTime } from "../../../config/values/time.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

export const idleExit: Rule = {
  name: "idle-exit",
  severity: "info",
  group: "server",
  summary: "Started on demand, cupsd exits when idle, and its network port closes.",
  details:
    "Only a local request wakes it, through the socket unit. It stays while the web interface is on, or a shared queue is announced. Where doctor sees such a unit, this is a warning.",
  example: { text: "Port 631\nWebInterface No\nBrowsing No" },
  check(context: LintContext, report: Report): void {
    const { model, release, installation } = context;
    const listener = firstNetworkListener(model);
    const seconds = findDirective("IdleExitTimeout", release)?.available
      ? Number(effectiveValue(model, "IdleExitTimeout"))
      : 0;
    if (!listener || seconds === 0 || effectiveValue(model, "WebInterface")) return;
    const queues = installation?.readQueues(model);
    const mayShare = !queues || [...queues.values()].some((queue) => isShared(queue, model));
    // A port that systemd holds stays open while cupsd is gone.
    const staysOpen = bindingOf(model).open.some(
      (socket) => socket.fromSystemd && isNetworkListener(socket) && socket.port === listener.port,
    );
    if ((isAnnouncing(model) && mayShare) || staysOpen || installation?.startsOnDemand === false) return;
    const cause = installation ? "systemd starts cupsd on demand, so it" : "Where systemd starts it on demand, cupsd";
    const at = rangeOfStatement((entriesFor(model, "IdleExitTimeout").at(-1) ?? listener.entry).statement);
    const message = `${cause} exits after ${describeTime(seconds)} with nothing to do, and port ${listener.port} closes. Write IdleExitTimeout 0.`;
    report({ at, severity: installation ? "warning" : "info", message });
  },
};
