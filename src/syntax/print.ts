import { type Line, linesOf, type Node, tokensOf } from "./tree.js";

export function printLine(line: Line): string {
  let text = "";
  for (const token of tokensOf(line)) text += token.space + token.text;
  if (line.comment) text += line.comment.space + line.comment.text;
  return text + line.trailing + line.eol;
}

export function printNodes(nodes: readonly Node[]): string {
  return linesOf(nodes).map(printLine).join("");
}
