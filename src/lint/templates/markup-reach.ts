import { positionIn } from "../../config/model/document.js";
import { findMarkup } from "../../config/syntax/template.js";
import { type Line, linesOf, type Node, tokensOf } from "../../config/syntax/tree.js";
import { unique } from "../../util/collections.js";
import type { LintContext } from "../engine/context.js";

/** The top-level directives that the access rules read. */
const BEARS_ON_ACCESS =
  /^(?:(?:SSL)?(?:Listen|Port)|SSLOptions|Server(?:Name|Alias)|Default_?(?:Auth_?Type|Encryption|Policy)|WebInterface|HostNameLookups|Include)$/i;

const IN_BLOCKS = /^(?:<.*|Allow|Deny|Order|Auth\w+|Require|Satisfy|Encryption)$/i;

/** Control tags that put text of their own into the output. */
export const ADDS_TEXT = /^(?:\{%|\{\{|<%)[-+\s]*(?:include|import|extends|call|template)\b/;

export function bearsOnAccess(firstWord: string): boolean {
  return BEARS_ON_ACCESS.test(firstWord) || IN_BLOCKS.test(firstWord);
}

/** The lines that markup writes whole. They are taken to add nothing. */
export function linesOfMarkup({ document }: LintContext): number[] {
  const { text, lines } = document;
  const whole = lines.filter((node) => node.type === "directive" && node.name.placeholder).map(({ line }) => line);
  const adding = findMarkup(text).filter(({ start, end }) => ADDS_TEXT.test(text.slice(start, end)));
  return unique([...whole, ...adding.map(({ start }) => positionIn(document, start).line)]).sort((a, b) => a - b);
}

/** Whether a template's markup could change who may do what: it stands in or around a block or such a line. */
export function markupBearsOnAccess(context: LintContext): boolean {
  const { tree } = context.document;
  const written = new Set(linesOfMarkup(context));
  const varies = (line: Line): boolean =>
    written.has(line.line) ||
    ((line.type === "directive" || line.type === "tag") &&
      (context.branchOf(line.line) !== 0 ||
        tokensOf(line).some((token) => token !== line.comment && token.placeholder)));
  const isBearing = (node: Node): boolean => {
    return node.type === "directive"
      ? BEARS_ON_ACCESS.test(node.name.text)
      : node.type === "block" || node.type === "tag";
  };
  return tree.children.some((node) => isBearing(node) && linesOf([node]).some(varies));
}
