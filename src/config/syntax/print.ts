import { type Line, linesOf, type Node, tokensOf } from "./tree.js";

export function printLine(line: Line): string {
  let text = "";
  for (const token of tokensOf(line)) text += token.space + token.text;
  if (line.comment) text += line.comment.space + line.comment.text;
  return text + line.trailing + line.eol;
}

/** A line that was parsed as the last may have no line end, and gets one if another now follows it. */
export function printNodes(nodes: readonly Node[]): string {
  const lines = linesOf(nodes);
  const eol = lines.find((line) => line.eol !== "")?.eol ?? "\n";
  return lines.map((line, at) => printLine(at < lines.length - 1 && !line.eol ? { ...line, eol } : line)).join("");
}
