import { rangeIn } from "../../../config/model/document.js";
import { insert } from "../../../util/edit.js";
import { quote } from "../../../util/escape.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";
import { hasSecretValue } from "./secret-values.js";

export const commentInValue: Rule = {
  name: "comment-in-value",
  severity: "warning",
  group: "reading",
  summary: "A # inside a value cuts it short, or a comment becomes part of the value.",
  details:
    "Quotes do not protect a #; only a backslash does. Up to 2.4.16, one `\\#` makes cupsd keep the whole rest of the line, comment and all.",
  example: { text: "ServerAdmin print#1@example.com" },
  check({ model, entries }: LintContext, report: Report): void {
    for (const { statement } of entries.prose) {
      const { node, document } = statement;
      if (!node.comment) continue;
      const at = rangeIn(document, node.comment);
      const text = statement.value ?? "";
      const isInsideWord = node.comment.space === "" && /^#\S/.test(node.comment.text);
      const isInsideQuotes = /^[^"]*"[^"]*$/.test(text) && node.comment.text.includes('"');
      if (text.endsWith(node.comment.text.trimEnd()) && !model.release.traits.decodesEscapes) {
        const message =
          "After a \\# this release keeps the rest of the line, so this comment is part of the value. Move it to a line of its own.";
        report({ at, message });
      } else if (isInsideWord || isInsideQuotes) {
        const suggestion = { title: "Write \\#", edits: [insert(node.comment.start, "\\")] };
        const rest = hasSecretValue(statement) ? "ends here" : `is only ${quote(text)}`;
        const message = `This # starts a comment, so the value ${rest}. For a literal one, write \\#.`;
        report({ at, suggestion, message });
      }
    }
  },
};
