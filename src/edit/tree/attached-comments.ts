import { isDisableNextLine } from "../../config/syntax/line-edits.js";
import { readSuppression } from "../../config/syntax/suppression.js";
import type { Line, Node } from "../../config/syntax/tree.js";

/** The suppression comments that are about the file or a range of lines, and not about the node below them. */
const RANGE_FORMS: readonly string[] = ["disable-file", "disable", "enable"];

export function isCode(node: Node): boolean {
  return node.type !== "comment" && node.type !== "blank";
}

/** The index of the first of the comment lines directly above `nodes[index]`, or `index` if there are none. */
export function startOfCommentsAbove(nodes: readonly Node[], index: number): number {
  let start = index;
  while (nodes[start - 1]?.type === "comment") start--;
  return start;
}

function isRangeSuppression({ comment }: Line): boolean {
  return RANGE_FORMS.includes(readSuppression(comment?.text)?.form ?? "");
}

/** The comments that open a file, without their banner: all up to the last bare "#", as in the file that CUPS ships. */
function withoutBanner(comments: readonly Line[]): Line[] {
  const endOfBanner = comments.findLastIndex(({ comment }) => /^#+\s*$/.test(comment?.text ?? ""));
  return comments.slice(endOfBanner + 1);
}

/**
 * The comments that belong to one of `siblings`: those directly above it, and each cupsconf-disable-next-line that
 * covers it, which may be further up. A comment or a blank line has none.
 */
export function ownComments(siblings: readonly Node[], node: Node, isTopLevel: boolean): Line[] {
  if (!isCode(node)) return [];
  const index = siblings.indexOf(node);
  const start = startOfCommentsAbove(siblings, index);
  const directlyAbove = siblings.slice(start, index) as Line[];
  const attached = new Set(isTopLevel && start === 0 ? withoutBanner(directlyAbove) : directlyAbove);
  const above = siblings.slice(0, index);
  const sincePreviousCode = above.slice(above.findLastIndex(isCode) + 1) as Line[];
  return sincePreviousCode.filter(
    (line) => isDisableNextLine(line) || (attached.has(line) && !isRangeSuppression(line)),
  );
}
