import { effectiveValue } from "../../../config/model/settings/effective.js";
import { rangeOfValue } from "../../../config/model/statements.js";
import { quote } from "../../../util/escape.js";
import { asciiLower } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

export const needsHostnameLookups: Rule = {
  name: "needs-hostname-lookups",
  severity: "warning",
  group: "reading",
  needsWholeFile: true,
  summary: "Allow or Deny names a host while HostNameLookups is off.",
  details: "cupsd then knows clients only by address, so the name matches nobody. `localhost` needs no look-up.",
  example: { text: "<Location />\n  Order allow,deny\n  Allow desk.example.com\n</Location>" },
  check({ model, document, entries }: LintContext, report: Report): void {
    if (entries.hosts.length === 0) return;
    const mayVary = document.template && model.entries.some(({ definition }) => definition?.name === "HostNameLookups");
    if (mayVary || effectiveValue(model, "HostNameLookups") !== "Off") return;
    for (const { value, statement, issues } of entries.hosts) {
      if (value.kind !== "hosts") continue;
      const pattern = value.value.find(
        (host) => host.type === "name" && !host.misread && asciiLower(host.name) !== "localhost",
      );
      if (!pattern || issues.length > 0) continue;
      const message = `${quote(pattern.word.text)} is a host name, and matches nobody while HostNameLookups is off. Use an address, or set HostNameLookups Double.`;
      report({ at: rangeOfValue(statement, pattern.word), message });
    }
  },
};
