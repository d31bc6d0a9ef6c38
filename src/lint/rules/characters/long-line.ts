import { LINE_BYTES, mayBeTooLong, splitIntoReads } from "../../../config/model/conf-line.js";
import { type Document, within } from "../../../config/model/document.js";
import { lineEndOf } from "../../../config/syntax/line-edits.js";
import { contentOf, indentOf, type Line } from "../../../config/syntax/tree.js";
import { replace } from "../../../util/edit.js";
import type { Change } from "../../diagnostic.js";
import type { LintContext } from "../../engine/context.js";
import type { Report, Rule } from "../../engine/rule.js";

/** At most this many characters fit whatever their encoding. */
const SAFE_LENGTH = 500;

function wrap(document: Document, line: Line): Change | undefined {
  const eol = line.eol || lineEndOf(document.text);
  const indent = indentOf(line).slice(0, 40);
  const span = contentOf(line);
  const whole = { start: line.start, end: line.end - line.eol.length };
  const content = document.text.slice(span.start, span.end);
  const isList = line.type === "directive" && /^(?:Allow|Deny|ServerAlias|PassEnv)$/i.test(line.name.text);
  const lists = isList
    ? (content.slice(line.name.text.length).match(new RegExp(`\\S.{0,${SAFE_LENGTH}}(?=\\s|$)`, "g")) ?? []).map(
        (words) => `${line.name.text} ${words}`,
      )
    : [];
  if (line.type !== "comment" && !isList && content.length > SAFE_LENGTH) return undefined;
  const comments = (line.comment?.text.slice(1).match(new RegExp(`.{1,${SAFE_LENGTH}}`, "gsu")) ?? []).map(
    (piece) => `#${piece}`,
  );
  const statements = isList ? lists : [content];
  const code = line.type === "comment" || line.type === "blank" ? [] : statements;
  const title = "Split it into shorter lines";
  return { title, edits: [replace(whole, [...comments, ...code].map((text) => indent + text).join(eol))] };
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
      for (const line of document.template
        ? []
        : document.lines.filter(({ start, end }) => mayBeTooLong(end - start))) {
        const end = line.end - line.eol.length;
        const [first = "", ...rest] = splitIntoReads(document.text.slice(line.start, end), document.encoding);
        if (rest.join("").trim() === "") continue;
        const at = within(document, { start: Math.min(line.start + first.length, end), end });
        const message = `cupsd reads ${LINE_BYTES} bytes at a time, and reads the rest of this line as a new directive. Split the line.`;
        report({ at, suggestion: wrap(document, line), message });
      }
    }
  },
};
