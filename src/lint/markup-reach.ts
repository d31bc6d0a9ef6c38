import { printLine } from "../syntax/print.js";
import { findMarkup } from "../syntax/template.js";
import { type Line, linesOf, type Node, tokensOf } from "../syntax/tree.js";
import type { Context } from "./context.js";

/** The top-level directives that the access rules read. */
const BEARS_ON_ACCESS =
  /^(?:(?:SSL)?(?:Listen|Port)|SSLOptions|Server(?:Name|Alias)|Default_?(?:Auth_?Type|Encryption|Policy)|WebInterface|HostNameLookups|Include)$/i;

/** Control tags that put text of their own into the output. */
const ADDS_TEXT = /^(?:\{%|\{\{|<%)[-+\s]*(?:include|import|extends|block|call|filter|template)\b/;

/** Whether a template's markup could change who may do what: it stands in or around a block or such a line. */
export function markupBearsOnAccess(context: Context): boolean {
  const { text, tree } = context.document;
  if (findMarkup(text).some(({ start, end }) => ADDS_TEXT.test(text.slice(start, end)))) return true;
  const varies = (line: Line): boolean =>
    (line.type === "directive" || line.type === "tag") &&
    (context.branchOf(line.line) !== 0 || tokensOf(line).some((token) => token !== line.comment && token.placeholder));
  const isBearing = (node: Node): boolean => {
    if (node.type !== "directive") return true;
    // By custom this one is a comment.
    if (node.name.placeholder) return !/ansible_managed/.test(printLine(node));
    return BEARS_ON_ACCESS.test(node.name.text);
  };
  return tree.children.some((node) => isBearing(node) && linesOf([node]).some(varies));
}
