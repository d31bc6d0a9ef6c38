import { entriesFor } from "../../../config/model/settings/effective.js";
import { rangeOfValue } from "../../../config/model/statements.js";
import { quote } from "../../../util/escape.js";
import { wordsOf } from "../../../util/words.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

function problemWith(sequence: string): string | undefined {
  if (/^%(?:[%pjuTPC]|\{[a-z][\w./-]*\})$/.test(sequence)) return undefined;
  if (sequence === "%") return "A % at the very end makes cupsd read past the format. Write %% for a percent sign.";
  if (!sequence.startsWith("%{"))
    return `cupsd logs ${quote(sequence)} as plain text. It knows %p, %u, %j, %T, %P, %C, %% and %{attribute}.`;
  return sequence.endsWith("}")
    ? `${quote(sequence)} names no IPP attribute, so it is always logged as "-".`
    : `${quote(sequence)} has no closing brace.`;
}

export const pageLogFormat: Rule = {
  name: "page-log-format",
  severity: "warning",
  group: "reading",
  summary: "PageLogFormat holds a % sequence that cupsd does not expand.",
  details: "cupsd logs nothing at the start; the page log just lacks the field.",
  example: { text: "PageLogFormat %p %U %{job-name" },
  check({ model }: LintContext, report: Report): void {
    for (const { statement } of entriesFor(model, "PageLogFormat")) {
      for (const word of wordsOf(statement.value ?? "", /%(?:\{[^}%]*\}?|.?)/gs)) {
        const message = problemWith(word.text);
        if (message) report({ at: rangeOfValue(statement, word), message });
      }
    }
  },
};
