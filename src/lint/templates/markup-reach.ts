// Which lines of a template have markup, and whether that matters for access.

import { displayLineNumber, positionIn } from "../../config/model/document.js";
import { findMarkup } from "../../config/syntax/template.js";
import { type Line, linesOf, type Node, tokensOf } from "../../config/syntax/tree.js";
import { unique } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import type { LintContext } from "../engine/context.js";

/** The top-level directives that the access rules read. */
const TOP_LEVEL =
  /^(?:(?:SSL)?(?:Listen|Port)|SSLOptions|Server(?:Name|Alias)|Default_?(?:Auth_?Type|Encryption|Policy)|WebInterface|HostNameLookups|Include)$/i;

/** Tags, and the directives inside a Location or a Limit. */
const IN_BLOCKS = /^(?:<.*|Allow|Deny|Order|Auth\w+|Require|Satisfy|Encryption)$/i;

/** Control tags that put text of their own into the output. */
export const ADDS_TEXT = /^(?:\{%|\{\{|<%)[-+\s]*(?:include|import|extends|call|template)\b/;

export function affectsAccess(firstWord: string): boolean {
  return TOP_LEVEL.test(firstWord) || IN_BLOCKS.test(firstWord);
}

/** The numbers of the lines that are only markup, such as {{ header }} or an include. */
function linesOfMarkup({ document }: LintContext): number[] {
  const { text, lines } = document;
  const whole = lines.filter((node) => node.type === "directive" && node.name.placeholder).map(({ line }) => line);
  const adding = findMarkup(text).filter(({ start, end }) => ADDS_TEXT.test(text.slice(start, end)));
  return unique([...whole, ...adding.map(({ start }) => positionIn(document, start).line)]).sort((a, b) => a - b);
}

/** A note, to follow "Not checked: ", on the lines that are only markup. Empty if there are none. */
export function describeMarkupLines(context: LintContext): string[] {
  if (!context.document.template) return [];
  const lines = linesOfMarkup(context).map((line) => String(displayLineNumber(context.document, line)));
  if (lines.length === 0) return [];
  const subject = lines.length > 1 ? `lines ${joinList(lines, "and", 4)} are` : `line ${lines[0]} is`;
  return [`${subject} only markup, and assumed to add nothing.`];
}

/** True if markup could change who may do what: it is in or around a block, or a directive that affects access. */
export function markupAffectsAccess(context: LintContext): boolean {
  const { tree } = context.document;
  const markupLines = new Set(linesOfMarkup(context));
  const varies = (line: Line): boolean => {
    if (markupLines.has(line.line)) return true;
    if (line.type !== "directive" && line.type !== "tag") return false;
    const isInBranch = context.branchOf(line.line) !== 0;
    return isInBranch || tokensOf(line).some((token) => token !== line.comment && token.placeholder);
  };
  const matters = (node: Node): boolean => {
    if (node.type === "directive") return TOP_LEVEL.test(node.name.text);
    return node.type === "block" || node.type === "tag";
  };
  return tree.children.some((node) => matters(node) && linesOf([node]).some(varies));
}
