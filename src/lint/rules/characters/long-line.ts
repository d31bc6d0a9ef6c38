import { LINE_BYTES, mayBeTooLong, splitIntoReads } from "../../../config/model/conf-line.js";
import { type Document, rangeIn } from "../../../config/model/document.js";
import { lineEndOf } from "../../../config/syntax/line-edits.js";
import { contentOf, indentOf, type Line } from "../../../config/syntax/tree.js";
import { replace } from "../../../util/edit.js";
import type { Change } from "../../diagnostic.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

/** This many characters fit in cupsd's buffer, whatever their encoding. */
const SAFE_LENGTH = 500;
const LONGEST_INDENT = 40;

/** Directives whose lines add up, so that one line can become several. */
const LIST_DIRECTIVE = /^(?:Allow|Deny|ServerAlias|PassEnv)$/i;

/** The line's comment as several shorter ones. */
function splitComment({ comment }: Line): string[] {
  const pieces = comment?.text.slice("#".length).match(new RegExp(`.{1,${SAFE_LENGTH}}`, "gsu")) ?? [];
  return pieces.map((piece) => `#${piece}`);
}

/** The line without its comment, as lines that are short enough. Undefined if it cannot be split. */
function splitCode(document: Document, line: Line): string[] | undefined {
  if (line.type === "comment" || line.type === "blank") return [];
  const { start, end } = contentOf(line);
  const code = document.text.slice(start, end);
  if (line.type !== "directive" || !LIST_DIRECTIVE.test(line.name.text))
    return code.length > SAFE_LENGTH ? undefined : [code];
  const name = line.name.text;
  const runsOfWords = code.slice(name.length).match(new RegExp(`\\S.{0,${SAFE_LENGTH}}(?=\\s|$)`, "g")) ?? [];
  return runsOfWords.map((words) => `${name} ${words}`);
}

function splitLine(document: Document, line: Line): Change | undefined {
  const code = splitCode(document, line);
  if (!code) return undefined;
  const eol = line.eol || lineEndOf(document.text);
  const indent = indentOf(line).slice(0, LONGEST_INDENT);
  const text = [...splitComment(line), ...code].map((piece) => indent + piece).join(eol);
  const whole = { start: line.start, end: line.end - line.eol.length };
  return { title: "Split it into shorter lines", edits: [replace(whole, text)] };
}

export const longLine: Rule = {
  name: "long-line",
  severity: "warning",
  group: "characters",
  summary: `A line is longer than ${LINE_BYTES} bytes.`,
  details:
    "cupsd reads the rest as a new line, and as a directive even when it is the tail of a comment. Its own line numbers are off from there on.",
  example: { text: `# ${"a very long comment ".repeat(110)}` },
  check({ model }: LintContext, report: Report): void {
    for (const document of model.documents) {
      if (document.template) continue;
      for (const line of document.lines.filter(({ start, end }) => mayBeTooLong(end - start))) {
        const end = line.end - line.eol.length;
        const [first = "", ...rest] = splitIntoReads(document.text.slice(line.start, end), document.encoding);
        if (rest.join("").trim() === "") continue;
        const at = rangeIn(document, { start: Math.min(line.start + first.length, end), end });
        const message = `cupsd reads ${LINE_BYTES} bytes at a time, and reads the rest of this line as a new directive. Split the line.`;
        report({ at, suggestion: splitLine(document, line), message });
      }
    }
  },
};
