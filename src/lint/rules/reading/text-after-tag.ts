import { rangeIn } from "../../../config/model/document.js";
import { lineEndOf, moveCommentAbove } from "../../../config/syntax/line-edits.js";
import { contentOf } from "../../../config/syntax/tree.js";
import type { LintContext } from "../../engine/context.js";
import { describeRefusalToStart } from "../../engine/findings.js";
import { keywordComplaints } from "../../engine/keywords.js";
import type { Report, Rule } from "../../engine/rule.js";

export const textAfterTag: Rule = {
  name: "text-after-tag",
  severity: "error",
  group: "reading",
  summary: "White space after an opening tag hides the tag from cupsd.",
  details:
    'The ">" must be the last character of the line. From 2.4.17 on, the space before a trailing comment counts too. At the top level the whole block is then lost.',
  example: { text: "<Location /admin> # administrators\n  Order allow,deny\n</Location>" },
  check(context: LintContext, report: Report): void {
    for (const { statement, fatal } of keywordComplaints(context, "lost-argument")) {
      const { node, document } = statement;
      const effect = fatal ? describeRefusalToStart(context) : "The whole block is ignored.";
      const title = node.comment ? "Move the comment to the line above" : "Remove the white space";
      report({
        at: rangeIn(document, { start: contentOf(node).start, end: node.comment?.start ?? node.end - node.eol.length }),
        fatal,
        message: `cupsd does not see this tag, because of the white space after its ">". ${effect} ${title}.`,
        suggestion: { title, edits: moveCommentAbove(node, lineEndOf(document.text)) },
      });
    }
  },
};
