import { parseTree } from "../../config/syntax/parse.js";
import { linesOf, type Node, type Tree } from "../../config/syntax/tree.js";
import { decode } from "../../util/source.js";

/** The tags of these nodes, without arguments, and one "#" for each run of other lines. */
function outlineOf(nodes: readonly Node[]): string {
  const lines: string[] = [];
  for (const line of linesOf(nodes)) {
    if (line.type === "tag") lines.push(`${line.opener.text}${line.name.text}>`);
    else if (lines.at(-1) !== "#") lines.push("#");
  }
  return lines.join("\n");
}

/** A key for how nodes nest: brackets for a block, "t" for a tag outside any pair, "-" for a run of other lines. */
function nestingKey(nodes: readonly Node[]): string {
  const keys = nodes.map((node) => {
    if (node.type === "block") return `(${nestingKey(node.children)}${node.close ? ")" : "]"}`;
    return node.type === "tag" ? "t" : "-";
  });
  return keys.join("").replace(/-+/g, "-");
}

/**
 * True if the printed tree parses to the same blocks. It does not if, say, a line stands after a block that is never
 * closed. Only the tags are parsed, so a template's markup does not matter.
 */
export function printsSameBlocks({ children }: Tree): boolean {
  const parsed = parseTree(decode(outlineOf(children)));
  return nestingKey(parsed.children) === nestingKey(children);
}
