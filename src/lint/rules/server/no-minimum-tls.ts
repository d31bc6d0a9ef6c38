import { findDirective } from "../../../config/catalog/directives/definitions.js";
import { firstNetworkListener } from "../../../config/model/settings/binding.js";
import { effectiveValue } from "../../../config/model/settings/effective.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

export const noMinimumTls: Rule = {
  name: "no-minimum-tls",
  severity: "info",
  group: "server",
  summary: "A network listener has no minimum version of TLS.",
  details: "Before 2.5, cupsd then accepts TLS 1.0 unless the system's own policy forbids it.",
  example: { text: "Port 631" },
  check({ model, release }: LintContext, report: Report): void {
    const listener = firstNetworkListener(model);
    if (!listener || release.traits.needsTls12 || !findDirective("SSLOptions", release)?.keywords.includes("MinTLS1.2"))
      return;
    const options = [effectiveValue(model, "SSLOptions")].flat();
    if (options.some((word) => /^MinTLS|^DenyTLS|SSL3/.test(String(word)))) return;
    const message = "cupsd accepts TLS 1.0 here, unless the system forbids it. Write SSLOptions MinTLS1.2.";
    report({ at: rangeOfStatement(listener.entry.statement), message });
  },
};
