import { listensOnNetwork } from "../../model/binding.js";
import { entriesFor, isAnnouncing } from "../../model/effective.js";
import { whereIs } from "../../model/statements.js";
import type { Context } from "../context.js";
import { rewrite } from "../findings.js";
import type { Report, Rule } from "../rule.js";

export const noBrowseProtocol: Rule = {
  name: "no-browse-protocol",
  severity: "warning",
  group: "server",
  summary: "Browsing is on, and no protocol is left to announce the printers with.",
  details: "dnssd is the only one that clients still look for.",
  example: { text: "Port 631\nBrowsing Yes\nBrowseLocalProtocols none" },
  check({ model }: Context, report: Report): void {
    const entry = entriesFor(model, "BrowseLocalProtocols").at(-1);
    if (!entry || entriesFor(model, "Browsing").at(-1)?.value.value !== true || isAnnouncing(model)) return;
    const at = whereIs(entry.statement);
    report({
      at,
      // A server that only this machine can reach has nobody to tell.
      severity: listensOnNetwork(model) ? "warning" : "info",
      message:
        "Browsing is on, but with no protocol nothing is announced. Write BrowseLocalProtocols dnssd, or Browsing No.",
      suggestion: rewrite(at, "BrowseLocalProtocols dnssd"),
    });
  },
};
