import type { Model, ParsedEntry } from "../../../config/model/model.js";
import { firstNetworkListener } from "../../../config/model/settings/binding.js";
import { entriesFor, isAnnouncing } from "../../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import { replacementChange } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

/** The BrowseLocalProtocols line that leaves cupsd with no protocol, although Browsing is on. */
export function silencingLine(model: Model): ParsedEntry | undefined {
  const isOn = entriesFor(model, "Browsing").at(-1)?.value.value === true;
  return isOn && !isAnnouncing(model) ? entriesFor(model, "BrowseLocalProtocols").at(-1) : undefined;
}

export const noBrowseProtocol: Rule = {
  name: "no-browse-protocol",
  severity: "warning",
  group: "server",
  summary: "Browsing is on, and no protocol is left to announce the printers with.",
  details: "dnssd is the only one that clients still look for.",
  example: { text: "Port 631\nBrowsing Yes\nBrowseLocalProtocols none" },
  check({ model }: LintContext, report: Report): void {
    const entry = silencingLine(model);
    // A word that cupsd skips has a finding of its own, with this advice.
    if (!entry || entry.issues.length > 0) return;
    const at = rangeOfStatement(entry.statement);
    report({
      at,
      // A server that only this machine can reach has nobody to announce its printers to.
      severity: firstNetworkListener(model) ? "warning" : "info",
      message:
        "Browsing is on, but with no protocol nothing is announced. Write BrowseLocalProtocols dnssd, or Browsing No.",
      suggestion: replacementChange(at, "BrowseLocalProtocols dnssd"),
    });
  },
};
