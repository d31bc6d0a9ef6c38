import { entriesFor } from "../../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import { isUnreadListener } from "../../engine/entry-index.js";
import type { Report, Rule } from "../../engine/rule.js";

export const webNeedsPort: Rule = {
  name: "web-needs-port",
  severity: "info",
  group: "server",
  summary: "The web interface is on, and no port is open for a browser.",
  details:
    "A browser cannot use the Unix socket. Where doctor sees that systemd opens no port either, this is a warning.",
  example: { text: "Listen /run/cups/cups.sock\nWebInterface Yes" },
  check({ model, installation, entries }: LintContext, report: Report): void {
    const entry = entriesFor(model, "WebInterface").at(-1);
    const { listeners } = model;
    if (entry?.value.value !== true || listeners.length === 0 || entries.flawed.some(isUnreadListener)) return;
    if (listeners.every(({ scope }) => scope === "socket")) {
      const message = "No port is open, so no browser can reach the web interface. Add Listen localhost:631.";
      report({ at: rangeOfStatement(entry.statement), severity: installation ? "warning" : "info", message });
    }
  },
};
