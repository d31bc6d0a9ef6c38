import { entriesFor } from "../../../config/model/settings/effective.js";
import { quote } from "../../../util/escape.js";
import { wordsOf } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import { issueFinding } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

export const dnssdSubtype: Rule = {
  name: "dnssd-subtype",
  severity: "warning",
  group: "reading",
  summary: "BrowseDNSSDSubTypes holds something that is not a subtype.",
  details:
    "Each is one label that starts with an underscore, and only commas separate them. A bad one is never registered, so clients that look for it find no printer.",
  example: { text: "BrowseDNSSDSubTypes _cups _universal" },
  check(context: LintContext, report: Report): void {
    for (const entry of entriesFor(context.model, "BrowseDNSSDSubTypes")) {
      if (entry.issues.length > 0) continue;
      const commaSeparated = wordsOf(entry.statement.value ?? "", /[^, \t][^,]*/g);
      for (const part of commaSeparated) {
        if (/^_[\w-]{1,62}$/.test(part.text)) continue;
        const words = part.text.trim().split(/[ \t]+/);
        const better = words.every((word) => /^[\w-]{1,62}$/.test(word))
          ? words.map((word) => word.replace(/^_?/, "_")).join(",")
          : undefined;
        const message = `${quote(part.text)} is not a subtype: one label that starts with "_", with commas between them.`;
        report(issueFinding(context, entry, { type: "misread", message, better, part }));
      }
    }
  },
};
