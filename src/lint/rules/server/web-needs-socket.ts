import { entriesFor } from "../../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import { insertAbove, lineEndOf } from "../../../config/syntax/line-edits.js";
import type { LintContext } from "../../engine/context.js";
import { isUnreadListener } from "../../engine/entry-index.js";
import type { Report, Rule } from "../../engine/rule.js";

export const webNeedsSocket: Rule = {
  name: "web-needs-socket",
  severity: "warning",
  group: "server",
  summary: "The web interface is on, and has no Unix socket, which it needs to authenticate its user.",
  details:
    "From 2.4.17 on, according to the source, its programs can pass a visitor's name to cupsd only there. Every form that needs an administrator then fails.",
  example: { text: "Port 631\nWebInterface Yes" },
  check({ model, release, entries }: LintContext, report: Report): void {
    const entry = entriesFor(model, "WebInterface").at(-1);
    if (!release.traits.certificatesNeedSocket || entry?.value.value !== true || model.listeners.length === 0) return;
    if (model.listeners.some(({ scope }) => scope === "socket") || entries.flawed.some(isUnreadListener)) return;
    const line = "Listen /run/cups/cups.sock";
    const { node, document } = entry.statement;
    const message = `In CUPS ${release.name} the web interface can authenticate its user only over a Unix socket, so its administration fails unless systemd gives it one. Add ${line}.`;
    const edits = [insertAbove(node, [line], lineEndOf(document.text))];
    report({ at: rangeOfStatement(entry.statement), message, suggestion: { title: `Add ${line}`, edits } });
  },
};
