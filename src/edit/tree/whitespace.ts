// The indentation and the line ends of nodes, as a file has them and as a new line should get them.

import { printLine } from "../../config/syntax/print.js";
import { type Block, indentOf, type Line, linesOf, type Node, type Tree, tokensOf } from "../../config/syntax/tree.js";

export const DEFAULT_INDENT_UNIT = "  ";

/** In a template, the white space before a token may hold control markup, which is no part of the indentation. */
const INDENTATION = /^[ \t\v\f]*/;

export function firstLineOf(node: Node): Line {
  return node.type === "block" ? node.open : node;
}

export function indentationOf(node: Node): string {
  return INDENTATION.exec(indentOf(firstLineOf(node)))?.[0] ?? "";
}

/** One level of indentation, from the first block that has a directive. Undefined if no block shows it. */
export function findIndentUnit(nodes: readonly Node[]): string | undefined {
  for (const node of nodes) {
    if (node.type !== "block") continue;
    const directive = node.children.find(({ type }) => type === "directive");
    const outer = indentationOf(node);
    const inner = directive && indentationOf(directive);
    const unit = inner?.startsWith(outer) ? inner.slice(outer.length) : findIndentUnit(node.children);
    if (unit !== undefined) return unit;
  }
  return undefined;
}

/** The indentation for a new child: that of the first directive or block in `parent`, or else one level more. */
export function indentationInside(parent: Tree | Block, unit: string): string {
  const sibling = parent.children.find(({ type }) => type === "directive" || type === "block");
  if (sibling) return indentationOf(sibling);
  return parent.type === "block" ? indentationOf(parent) + unit : "";
}

function setIndentation(line: Line, indentation: string): void {
  const first = tokensOf(line)[0] ?? line.comment;
  if (first) first.space = first.space.replace(INDENTATION, indentation);
}

/** Gives a node this indentation. The lines inside a block keep theirs relative to its opening tag. */
export function shiftTo(node: Node, indentation: string): void {
  const old = indentationOf(node);
  for (const line of linesOf([node])) {
    const current = indentationOf(line);
    if (current.startsWith(old)) setIndentation(line, indentation + current.slice(old.length));
  }
}

/** Gives a node this indentation, and each level inside it one `unit` more. */
export function reindent(node: Node, indentation: string, unit: string): void {
  setIndentation(firstLineOf(node), indentation);
  if (node.type !== "block") return;
  for (const child of node.children) reindent(child, indentation + unit, unit);
  if (node.close) setIndentation(node.close, indentation);
}

/** The line end of the first line that has one. */
export function findLineEnd(nodes: readonly Node[]): string | undefined {
  return linesOf(nodes).find(({ eol }) => eol !== "")?.eol;
}

/** Keeps lines that have become neighbours from running together when they are printed. */
export function separateLines(tree: Tree, eol: string): void {
  const lines = linesOf(tree.children);
  for (const [index, line] of lines.entries()) {
    if (line.eol === "" && index < lines.length - 1) line.eol = eol;
    // A CR and the LF of an empty line below would be read as one line end.
    if (lines[index - 1]?.eol === "\r" && printLine(line) === "\n") line.eol = "\r";
  }
}
