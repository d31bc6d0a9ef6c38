import { type DocumentSymbol, type FoldingRange, FoldingRangeKind, SymbolKind } from "vscode-languageserver";
import type { BlockKind } from "../../../grammar/block-kinds.js";
import { contentOf, type Line, linesOf, type Node } from "../../config/syntax/tree.js";
import { truncate } from "../../util/escape.js";
import type { Analysis } from "../language-service/analysis.js";

const SYMBOL_KINDS: Partial<Record<BlockKind, SymbolKind>> = {
  Policy: SymbolKind.Class,
  Location: SymbolKind.Namespace,
};

/** A block that is never closed ends at its last line that is not blank. */
function lastLineOf(node: Node): Line {
  if (node.type !== "block") return node;
  return node.close ?? linesOf([node]).findLast(({ type }) => type !== "blank") ?? node.open;
}

export function symbols(
  analysis: Analysis,
  nodes: readonly Node[] = analysis.context.document.tree.children,
): DocumentSymbol[] {
  return nodes.flatMap((node): DocumentSymbol[] => {
    if (node.type !== "directive" && node.type !== "block") return [];
    const head = node.type === "block" ? node.open : node;
    const selectionRange = analysis.range(contentOf(head));
    const range = analysis.range({ start: contentOf(head).start, end: contentOf(lastLineOf(node)).end });
    const name = truncate(head.name.text).trim() || "?";
    const detail = truncate(head.args.map(({ text }) => text).join(" "));
    if (node.type === "directive") return [{ name, detail, kind: SymbolKind.Property, range, selectionRange }];
    const kind = SYMBOL_KINDS[node.kind ?? "Limit"] ?? SymbolKind.Method;
    return [
      { name: `${name} ${detail}`.trim(), kind, range, selectionRange, children: symbols(analysis, node.children) },
    ];
  });
}

/** The protocol counts lines from 0, and the tree from 1. */
function protocolLine({ line }: Line): number {
  return line - 1;
}

function blockFolds(nodes: readonly Node[]): FoldingRange[] {
  return nodes.flatMap((node) => {
    if (node.type !== "block") return [];
    // A folded block still shows its closing tag.
    const endLine = node.close ? protocolLine(node.close) - 1 : protocolLine(lastLineOf(node));
    return [{ startLine: protocolLine(node.open), endLine }, ...blockFolds(node.children)];
  });
}

export function foldingRanges({ context: { document } }: Analysis): FoldingRange[] {
  const comments: FoldingRange[] = [];
  for (const comment of document.lines.filter(({ type }) => type === "comment")) {
    const line = protocolLine(comment);
    const previous = comments.at(-1);
    if (previous?.endLine === line - 1) previous.endLine = line;
    else comments.push({ startLine: line, endLine: line, kind: FoldingRangeKind.Comment });
  }
  return [...blockFolds(document.tree.children), ...comments].filter(({ startLine, endLine }) => endLine > startLine);
}
