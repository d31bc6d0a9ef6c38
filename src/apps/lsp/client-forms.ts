// Reduces each answer to what the client's capabilities say that it can show, such as plain text in place of Markdown.

import {
  type ClientCapabilities,
  type CodeAction,
  type Command,
  type CompletionItem,
  type Diagnostic,
  type DocumentSymbol,
  type Hover,
  InsertTextFormat,
  type MarkupContent,
  type MarkupKind,
  type SymbolInformation,
} from "vscode-languageserver";
import { snippetDefaults } from "../language-service/completion.js";
import { withoutMarkdown } from "../language-service/hover.js";

/**
 * A client that takes no edit inside a code action gets this command instead. Running it makes the server send the
 * edit.
 */
export const APPLY_COMMAND = "cupsconf.applyEdit";

function shownAs(content: MarkupContent, formats: readonly MarkupKind[] | undefined): MarkupContent {
  return formats?.includes("markdown") ? content : { kind: "plaintext", value: withoutMarkdown(content.value) };
}

export function hoverFor({ textDocument }: ClientCapabilities, hover: Hover | null): Hover | null {
  return hover && { ...hover, contents: shownAs(hover.contents as MarkupContent, textDocument?.hover?.contentFormat) };
}

export function completionsFor({ textDocument }: ClientCapabilities, items: CompletionItem[]): CompletionItem[] {
  const { snippetSupport, documentationFormat } = textDocument?.completion?.completionItem ?? {};
  return items.map((item) => {
    const { documentation, textEdit } = item;
    const shown =
      typeof documentation === "object"
        ? { ...item, documentation: shownAs(documentation, documentationFormat) }
        : item;
    if (snippetSupport || item.insertTextFormat !== InsertTextFormat.Snippet || !textEdit) return shown;
    const newText = snippetDefaults(textEdit.newText).replaceAll("\t", "  ");
    return { ...shown, insertTextFormat: InsertTextFormat.PlainText, textEdit: { ...textEdit, newText } };
  });
}

export function diagnosticsFor({ textDocument }: ClientCapabilities, diagnostics: Diagnostic[]): Diagnostic[] {
  const known = textDocument?.publishDiagnostics?.tagSupport?.valueSet ?? [];
  return diagnostics.map(({ tags = [], ...diagnostic }) => {
    const shown = tags.filter((tag) => known.includes(tag));
    return shown.length > 0 ? { ...diagnostic, tags: shown } : diagnostic;
  });
}

export function actionsFor(
  { textDocument, workspace }: ClientCapabilities,
  actions: CodeAction[],
): (CodeAction | Command)[] {
  if (textDocument?.codeAction?.codeActionLiteralSupport) return actions;
  if (!workspace?.applyEdit) return [];
  return actions.map(({ title, edit }) => ({ title, command: APPLY_COMMAND, arguments: [edit] }));
}

export function symbolsFor(
  { textDocument }: ClientCapabilities,
  uri: string,
  symbols: DocumentSymbol[],
): DocumentSymbol[] | SymbolInformation[] {
  const flat = (some: readonly DocumentSymbol[], containerName?: string): SymbolInformation[] =>
    some.flatMap(({ name, kind, range, children = [] }) => [
      { name, kind, location: { uri, range }, containerName },
      ...flat(children, name),
    ]);
  return textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport ? symbols : flat(symbols);
}
