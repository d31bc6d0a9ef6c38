import { bindingOf } from "../../../config/model/settings/binding.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import { isUnreadListener } from "../../engine/entry-index.js";
import { describeRefusalToStart, startOfFile } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

export const missingListener: Rule = {
  name: "missing-listener",
  severity: "warning",
  group: "server",
  needsWholeFile: true,
  isFileWide: true,
  summary: "cupsd has nothing to listen on, or nothing on its own machine.",
  details:
    "It needs a loopback address, a wildcard or a Unix socket for its own helpers. `cupsd -t` of recent releases passes such a file, and the real start then fails unless systemd gives it a socket.",
  example: { text: "Listen 192.0.2.1:631" },
  check(context: LintContext, report: Report): void {
    const listeners = bindingOf(context.model).open;
    const [cupsdError] = context.cupsdErrorsOf("no-listener");
    const [first] = listeners;
    const advice = "Add Listen localhost:631.";
    // A listener that cupsd does not read has a finding of its own.
    const hasUnreadListener = context.entries.flawed.some(isUnreadListener);
    const { skipsSocketsOnDemand, missingListenerIsFatal } = context.release.traits;
    const stopsOnDemand = skipsSocketsOnDemand && missingListenerIsFatal;
    const isNetworkOnly = listeners.every(({ scope, entry }) => scope === "network" && entry.issues.length === 0);
    if (cupsdError?.fatal) {
      const message = `The file has no working Listen or Port. ${describeRefusalToStart(context)} ${advice}`;
      report({ at: startOfFile(context), fatal: true, severity: "error", message });
    } else if (cupsdError && !hasUnreadListener && listeners.length === 0) {
      const message = `The file has no Listen or Port, so cupsd starts only if systemd gives it a socket. ${advice}`;
      report({ at: startOfFile(context), message });
    } else if (first && stopsOnDemand && listeners.every(({ scope }) => scope === "socket")) {
      const message = `Started by systemd, cupsd ${context.release.name} skips this line, finds no listener and exits. ${advice}`;
      report({ at: rangeOfStatement(first.entry.statement), message });
    } else if (first && !hasUnreadListener && isNetworkOnly) {
      const message = `No listener is on loopback or a Unix socket, so cupsd exits after the start unless systemd gives it one. ${advice}`;
      report({ at: rangeOfStatement(first.entry.statement), message });
    }
  },
};
