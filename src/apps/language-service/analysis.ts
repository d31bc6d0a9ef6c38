// The editor features that the language server, the web page and VS Code share. Each is a function of an Analysis, which
// holds one version of a document, and returns the protocol's own types:
//
//   const analysis = new Analysis(TextDocument.create(uri, "cupsd", 1, text), { cups: "debian-12" });
//   hover(analysis, { line: 0, character: 3 });

import type { TextDocument } from "vscode-languageserver-textdocument";
import type { TextEdit as LspEdit, Position, Range } from "vscode-languageserver-types";
import type { Place } from "../../config/catalog/facts.js";
import { detectForeignFile, loadModelUnchecked } from "../../config/model/load/load.js";
import { intendedKind } from "../../config/syntax/faults.js";
import type { Block, Line, Node } from "../../config/syntax/tree.js";
import type { LintResult } from "../../lint/diagnostic.js";
import { LintContext } from "../../lint/engine/context.js";
import { type LintOptions, lintDecoded, lintWithVerifiedFixes } from "../../lint/lint.js";
import { editBetween, type Span, type TextEdit } from "../../util/edit.js";
import { decode } from "../../util/source.js";

/** One version of an open document, read once for all the features. */
export class Analysis {
  readonly context: LintContext;
  private cachedResult: LintResult | undefined;

  constructor(
    readonly source: TextDocument,
    readonly options: LintOptions,
  ) {
    this.context = new LintContext(loadModelUnchecked(decode(source.getText()), options), options);
  }

  get result(): LintResult {
    const { context, options } = this;
    this.cachedResult ??= detectForeignFile(context.document, options)
      ? lintDecoded(context.document, options)
      : lintWithVerifiedFixes(context, options);
    return this.cachedResult;
  }

  range({ start, end }: Span): Range {
    return { start: this.source.positionAt(start), end: this.source.positionAt(end) };
  }

  edits(edits: readonly TextEdit[]): LspEdit[] {
    return edits.map((edit) => ({ range: this.range(edit), newText: edit.text }));
  }

  editsTo(text: string): LspEdit[] {
    const edit = editBetween(this.source.getText(), text);
    return this.edits(edit ? [edit] : []);
  }

  lineAt({ line }: Position): Line | undefined {
    return this.context.document.lines[line];
  }

  /** The blocks that a line is inside, outermost first. A closing tag is inside its block, an opening tag is not. */
  blocksAround({ line }: Position): Block[] {
    const { lines, tree, text } = this.context.document;
    const offset = lines[line]?.start ?? text.length;
    const containsLine = (node: Node): node is Block =>
      node.type === "block" &&
      node.open.start < offset &&
      (offset < node.end || (!node.close && !lines[line] && offset === node.end));
    const blocks: Block[] = [];
    for (let block = tree.children.find(containsLine); block; block = block.children.find(containsLine))
      blocks.push(block);
    return blocks.filter(intendedKind);
  }

  placeAt(position: Position): Place {
    const kinds = this.blocksAround(position).map(intendedKind);
    const outer = kinds.findLast((kind) => kind === "Location" || kind === "Policy");
    if (!outer) return "top";
    const inLimit = kinds.at(-1) !== outer;
    if (outer === "Location") return inLimit ? "location-limit" : "location";
    return inLimit ? "policy-limit" : "policy";
  }
}
