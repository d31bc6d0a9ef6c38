import { rangeIn } from "../../../config/model/document.js";
import { findMarkup } from "../../../config/syntax/template.js";
import { contentOf } from "../../../config/syntax/tree.js";
import { quote } from "../../../util/escape.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

const MAY_HAVE_MARKUP = /\{[{%]|<%|\$[{A-Z_]|@\w+@/;

export const leftoverPlaceholder: Rule = {
  name: "leftover-placeholder",
  severity: "warning",
  group: "characters",
  summary: "A template's placeholder was never filled in.",
  details:
    "cupsd expands nothing: not `@NAME@`, `{{ name }}` or `$NAME`. If the file is a template, name it so (.j2, .erb, .in, .tmpl) or pass `--template`.",
  example: { text: "Listen localhost:@DEFAULT_IPP_PORT@" },
  check({ model }: LintContext, report: Report): void {
    for (const document of model.documents) {
      if (document.template || !MAY_HAVE_MARKUP.test(document.text)) continue;
      for (const line of document.lines) {
        if (line.type !== "directive" && line.type !== "tag") continue;
        const { start, end } = contentOf(line);
        const [markup] = findMarkup(document.text.slice(start, end));
        if (!markup) continue;
        const at = rangeIn(document, { start: start + markup.start, end: start + markup.end });
        const text = document.text.slice(at.start, at.end);
        // A password may well hold a dollar sign or two at signs.
        const isSetEnv = line.type === "directive" && /^SetEnv$/i.test(line.name.text);
        const isInsideWord = /\S/.test(document.text.charAt(at.start - 1));
        if (isSetEnv && isInsideWord && /^[$@]\w/.test(text)) continue;
        const message = `${quote(text)} is a placeholder that was never filled in, and cupsd reads it as plain text. If this file is a template, lint it with --template.`;
        report({ at, message });
      }
    }
  },
};
