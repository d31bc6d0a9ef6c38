import { type DocumentSymbol, type FoldingRange, FoldingRangeKind, SymbolKind } from "vscode-languageserver";
import type { BlockKind } from "../../../grammar/block-kinds.js";
import { contentOf, type Line, linesOf, type Node } from "../../config/syntax/tree.js";
import { truncate } from "../../util/escape.js";
import type { Analysis } from "../language-service/analysis.js";

const SYMBOL_KINDS: Partial<Record<BlockKind, SymbolKind>> = {
  Policy: SymbolKind.Class,
  Location: SymbolKind.Namespace,
};

function lastLineOf(node: Node): Line {
  return node.type !== "block"
    ? node
    : (node.close ?? linesOf([node]).findLast(({ type }) => type !== "blank") ?? node.open);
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
    const [name, detail] = [
      truncate(head.name.text).trim() || "?",
      truncate(head.args.map(({ text }) => text).join(" ")),
    ];
    if (node.type === "directive") return [{ name, detail, kind: SymbolKind.Property, range, selectionRange }];
    const kind = SYMBOL_KINDS[node.kind ?? "Limit"] ?? SymbolKind.Method;
    return [
      { name: `${name} ${detail}`.trim(), kind, range, selectionRange, children: symbols(analysis, node.children) },
    ];
  });
}

function blockFolds(nodes: readonly Node[]): FoldingRange[] {
  return nodes.flatMap((node) =>
    node.type === "block"
      ? [
          { startLine: node.open.line - 1, endLine: lastLineOf(node).line - (node.close ? 2 : 1) },
          ...blockFolds(node.children),
        ]
      : [],
  );
}

export function foldingRanges({ context: { document } }: Analysis): FoldingRange[] {
  const comments: FoldingRange[] = [];
  for (const { line } of document.lines.filter(({ type }) => type === "comment")) {
    const last = comments.at(-1);
    if (last?.endLine === line - 2) last.endLine++;
    else comments.push({ startLine: line - 1, endLine: line - 1, kind: FoldingRangeKind.Comment });
  }
  return [...blockFolds(document.tree.children), ...comments].filter(({ startLine, endLine }) => endLine > startLine);
}
