import { isWellFormed } from "../../config/syntax/faults.js";
import { printLine } from "../../config/syntax/print.js";
import { type Block, type Directive, isClosing, type Line, type Node, type Tag } from "../../config/syntax/tree.js";

/** What only the catalog knows: how each line is spelt. Undefined leaves a line as it is. */
export interface Spelling {
  directive(node: Directive): string | undefined;
  tagArguments(node: Tag, parents: readonly Block[]): string;
  /** Whether a line may be replaced with this text. */
  fits(node: Line, text: string): boolean;
}

const INDENT = "  ";

function commentAfter({ comment }: Line): string {
  // A comment that touches the text stays so: after a tag, a space would hide the tag from 2.4.17 and later.
  return comment ? (comment.space && " ") + comment.text.replace(/[ \t]+$/, "") : "";
}

function lineText(line: Line, parents: readonly Block[], spelling: Spelling): string | undefined {
  if (line.type === "directive") return spelling.directive(line);
  if (line.type !== "tag") return "";
  const kind = parents.at(-1)?.kind;
  if (!kind || !isWellFormed(line) || (parents.at(-1)?.open !== line && parents.at(-1)?.close !== line))
    return undefined;
  return isClosing(line) ? `</${kind}>` : `<${kind} ${spelling.tagArguments(line, parents)}>`;
}

/** Indents by two spaces, keeps at most one blank line in a row, and ends every line alike. */
export function layOut(nodes: readonly Node[], eol: string, spelling: Spelling): string {
  const lines: string[] = [];

  function addLine(line: Line, depth: number, parents: readonly Block[]): void {
    if (line.type === "blank") {
      if (lines.at(-1)) lines.push("");
      return;
    }
    const original = printLine({ ...line, eol: "" });
    const code = lineText(line, parents, spelling);
    const rest =
      code === undefined
        ? original.replace(/^[ \t\v\f]+/, "")
        : code + (code ? commentAfter(line) : commentAfter(line).trimStart());
    const text = INDENT.repeat(depth) + rest;
    lines.push(spelling.fits(line, text) ? text : original);
  }

  function addNodes(children: readonly Node[], depth: number, parents: readonly Block[]): void {
    for (const node of children) {
      if (node.type !== "block") {
        addLine(node, depth, parents);
        continue;
      }
      const chain = [...parents, node];
      addLine(node.open, depth, chain);
      addNodes(node.children, node.close ? depth + 1 : depth, chain);
      if (node.close) addLine(node.close, depth, chain);
    }
  }

  addNodes(nodes, 0, []);
  if (lines.at(-1) === "") lines.pop();
  return lines.map((line) => line + eol).join("");
}
