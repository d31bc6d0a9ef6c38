import { isWellFormed } from "../../config/syntax/faults.js";
import { printLine } from "../../config/syntax/print.js";
import { type Block, type Directive, isClosing, type Line, type Node, type Tag } from "../../config/syntax/tree.js";

/** Says how each line is spelt, which takes the catalog. The layout itself needs only the tree. */
export interface LineSpeller {
  /** Undefined leaves the line as it is. */
  directive(node: Directive): string | undefined;
  tagArguments(node: Tag, parents: readonly Block[]): string;
  /** False if cupsd might read the new text differently, as when either is too long. */
  canReplace(node: Line, text: string): boolean;
}

const INDENT = "  ";

function commentAfter({ comment }: Line): string {
  if (!comment) return "";
  // A comment that touches the text stays so: after a tag, a space would hide the tag from 2.4.17 and later.
  const gap = comment.space === "" ? "" : " ";
  return gap + comment.text.replace(/[ \t]+$/, "");
}

function lineText(line: Line, parents: readonly Block[], speller: LineSpeller): string | undefined {
  if (line.type === "directive") return speller.directive(line);
  if (line.type !== "tag") return "";
  const block = parents.at(-1);
  const isOwnTag = block?.open === line || block?.close === line;
  if (!block?.kind || !isOwnTag || !isWellFormed(line)) return undefined;
  return isClosing(line) ? `</${block.kind}>` : `<${block.kind} ${speller.tagArguments(line, parents)}>`;
}

function withComment(code: string, line: Line): string {
  return code === "" ? commentAfter(line).trimStart() : code + commentAfter(line);
}

/** Indents by two spaces, keeps at most one blank line in a row, and ends every line alike. */
export function layOut(nodes: readonly Node[], eol: string, speller: LineSpeller): string {
  const lines: string[] = [];

  function addLine(line: Line, depth: number, parents: readonly Block[]): void {
    if (line.type === "blank") {
      if (lines.at(-1)) lines.push("");
      return;
    }
    const original = printLine({ ...line, eol: "" });
    const code = lineText(line, parents, speller);
    const rest = code === undefined ? original.replace(/^[ \t\v\f]+/, "") : withComment(code, line);
    const text = INDENT.repeat(depth) + rest;
    lines.push(speller.canReplace(line, text) ? text : original);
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
