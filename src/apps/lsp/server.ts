// The language server. It connects the protocol's requests to apps/language-service, which computes the answers.
// workspace.ts analyses each version of an open document once, with the settings of its folder, and client-forms.ts
// reduces an answer to what the editor can show.
//
// For example, a hover request gets the document's Analysis, calls hover() on it, and removes the Markdown from the
// result if the editor shows only plain text.

import {
  type ClientCapabilities,
  CodeActionKind,
  createConnection,
  type Diagnostic,
  DidChangeWatchedFilesNotification,
  type InitializeResult,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  ShowMessageNotification,
  StreamMessageWriter,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { accessTable } from "../../access/matrix/access-table/access-table.js";
import { tableLines } from "../../access/matrix/access-table/access-table-text.js";
import { exportJson } from "../../json/export/export.js";
import { RC_NAME } from "../../node/io/find/rc-file.js";
import { VERSION } from "../../node/io/start/package.js";
import { format } from "../../rewrite/format/format.js";
import { CupsconfError, messageOf } from "../../util/error.js";
import { codeActions, FIX_ALL } from "../language-service/actions.js";
import type { Analysis } from "../language-service/analysis.js";
import { completions } from "../language-service/completion.js";
import { diagnosticsOf, failure } from "../language-service/diagnostics.js";
import { hover } from "../language-service/hover.js";
import { APPLY_COMMAND, actionsFor, completionsFor, diagnosticsFor, hoverFor, symbolsFor } from "./client-forms.js";
import { readEditorSettings } from "./editor-settings.js";
import { lifecycle } from "./lifecycle.js";
import { foldingRanges, symbols } from "./outline.js";
import { prepareRename, references, rename } from "./policies.js";
import { ACCESS_TABLE_REQUEST, EXPORT_REQUEST } from "./protocol.js";
import { isSavedWithByteOrderMark, Workspace } from "./workspace.js";

/** The bounds, in milliseconds, of the pause between a change and its check. Changes within it are checked as one. */
const SHORTEST_PAUSE = 5;
const LONGEST_PAUSE = 300;

/** A check that takes fewer milliseconds than this does not noticeably hold up a completion or a hover. */
const QUICK_CHECK = 75;

/** After a slow check, the next one waits as long, so that the server stays free while the user types. */
function pauseAfter(checkDuration: number): number {
  return checkDuration < QUICK_CHECK ? SHORTEST_PAUSE : Math.min(checkDuration, LONGEST_PAUSE);
}

const CAPABILITIES: InitializeResult["capabilities"] = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: ["<", "/", " ", "@"] },
  hoverProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, FIX_ALL] },
  documentFormattingProvider: true,
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
};

/**
 * A client may refuse to watch files. That does little harm, since opening and saving a file read the settings again.
 */
function ignoreWatchError(): void {}

export function serve(defaultRelease: string | undefined): void {
  const writer = new StreamMessageWriter(process.stdout);
  const connection = createConnection(process.stdin, process.stdout, { messageStrategy: lifecycle(writer) });
  const documents = new TextDocuments(TextDocument);
  const workspace = new Workspace();
  const urisWithByteOrderMark = new Set<string>();
  const timers = new Map<string, ReturnType<typeof setTimeout>>();
  let client: ClientCapabilities = {};
  let pause = SHORTEST_PAUSE;

  async function publish(document: TextDocument): Promise<void> {
    const { uri, version } = document;
    const startTime = Date.now();
    const diagnostics = await workspace
      .check(document)
      .then(({ analysis, deploymentFindings = [], ignored, settingsError }) => {
        const found = (): Diagnostic[] =>
          analysis ? diagnosticsOf(analysis, urisWithByteOrderMark.has(uri)) : deploymentFindings;
        const isOurs = analysis !== undefined || deploymentFindings.length > 0;
        return [
          ...(settingsError && isOurs ? [failure(settingsError)] : []),
          ...(ignored ? [] : diagnosticsFor(client, found())),
        ];
      })
      .catch((error) => [failure(messageOf(error))]);
    pause = pauseAfter(Date.now() - startTime);
    if (documents.get(uri)?.version === version) await connection.sendDiagnostics({ uri, version, diagnostics });
  }

  function applySettings(given: unknown): void {
    const { release, problems } = readEditorSettings(given);
    workspace.release = release ?? defaultRelease;
    for (const problem of problems)
      void connection.sendNotification(ShowMessageNotification.type, {
        type: MessageType.Warning,
        message: `cupsconf: ${problem}`,
      });
  }

  function refresh(): void {
    workspace.reload();
    for (const document of documents.all()) void publish(document);
  }

  function updateByteOrderMark({ document }: { document: TextDocument }): void {
    if (isSavedWithByteOrderMark(document)) urisWithByteOrderMark.add(document.uri);
    else urisWithByteOrderMark.delete(document.uri);
  }

  /**
   * Runs a feature on an open document. For a file past a limit, or a bad release, the answer is null, since a
   * diagnostic shows that error already.
   */
  async function withAnalysis<T>(uri: string, feature: (analysis: Analysis) => T): Promise<T | null> {
    const document = documents.get(uri);
    try {
      const { analysis } = document ? await workspace.check(document) : {};
      return analysis ? feature(analysis) : null;
    } catch (error) {
      if (error instanceof CupsconfError) return null;
      throw error;
    }
  }

  function onCommand(method: string, command: (analysis: Analysis) => string): void {
    connection.onRequest(method, async ({ uri }: { uri: string }) => {
      const document = documents.get(uri);
      if (!document) return new ResponseError(LSPErrorCodes.RequestFailed, "The file is not open.");
      return workspace
        .check(document)
        .then(({ analysis }) => (analysis ? command(analysis) : Promise.reject(new Error("Open a cupsd.conf first."))))
        .catch((error) => new ResponseError(LSPErrorCodes.RequestFailed, messageOf(error)));
    });
  }

  connection.onInitialize(({ capabilities, initializationOptions }) => {
    client = capabilities;
    applySettings(initializationOptions);
    const byCommand = capabilities.workspace?.applyEdit
      ? { codeActionProvider: true, executeCommandProvider: { commands: [APPLY_COMMAND] } }
      : { codeActionProvider: false };
    const commands = capabilities.textDocument?.codeAction?.codeActionLiteralSupport ? {} : byCommand;
    return { capabilities: { ...CAPABILITIES, ...commands }, serverInfo: { name: "cupsconf", version: VERSION } };
  });
  connection.onInitialized(() => {
    // The settings may extend any JSON file.
    const watchers = [RC_NAME, "cups-files.conf", "*.{json,jsonc}"].map((name) => ({ globPattern: `**/${name}` }));
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration)
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(ignoreWatchError);
  });
  connection.onDidChangeConfiguration(({ settings }) => {
    if (settings?.cupsconf) applySettings(settings.cupsconf);
    refresh();
  });
  connection.onDidChangeWatchedFiles(refresh);

  // Not every client watches files, and none watches above its folder, so opening and saving re-read the settings too.
  documents.onDidOpen((event) => {
    updateByteOrderMark(event);
    workspace.reload();
  });
  documents.onDidSave((event) => {
    updateByteOrderMark(event);
    refresh();
  });
  documents.onDidChangeContent(({ document }) => {
    clearTimeout(timers.get(document.uri));
    const timer = setTimeout(() => void publish(document), pause);
    timers.set(document.uri, timer);
  });
  documents.onDidClose(({ document: { uri } }) => {
    clearTimeout(timers.get(uri));
    timers.delete(uri);
    workspace.forget(uri);
    void connection.sendDiagnostics({ uri, diagnostics: [] });
  });

  connection.onCompletion(({ textDocument, position }) =>
    withAnalysis(textDocument.uri, (analysis) => completionsFor(client, completions(analysis, position))),
  );
  connection.onHover(({ textDocument, position }) =>
    withAnalysis(textDocument.uri, (analysis) => hoverFor(client, hover(analysis, position))),
  );
  connection.onCodeAction(({ textDocument, range, context }) =>
    withAnalysis(textDocument.uri, (analysis) => actionsFor(client, codeActions(analysis, range, context))),
  );
  connection.onExecuteCommand(async ({ command, arguments: [edit] = [] }) => {
    if (command === APPLY_COMMAND && edit && client.workspace?.applyEdit) await connection.workspace.applyEdit(edit);
  });
  connection.onDocumentFormatting(({ textDocument }) =>
    withAnalysis(textDocument.uri, (analysis) => analysis.editsTo(format(analysis.source.getText(), analysis.options))),
  );
  connection.onDocumentSymbol(({ textDocument }) =>
    withAnalysis(textDocument.uri, (analysis) => symbolsFor(client, textDocument.uri, symbols(analysis))),
  );
  connection.onFoldingRanges(({ textDocument }) => withAnalysis(textDocument.uri, foldingRanges));
  connection.onDefinition(({ textDocument, position }) =>
    withAnalysis(textDocument.uri, (analysis) => references(analysis, position, "definitions")),
  );
  connection.onReferences(({ textDocument, position, context }) =>
    withAnalysis(textDocument.uri, (analysis) =>
      references(analysis, position, context.includeDeclaration ? undefined : "uses"),
    ),
  );
  connection.onPrepareRename(({ textDocument, position }) =>
    withAnalysis(textDocument.uri, (analysis) => prepareRename(analysis, position)),
  );
  connection.onRenameRequest(async ({ textDocument, position, newName }) =>
    withAnalysis(textDocument.uri, (analysis) => rename(analysis, position, newName)),
  );
  // $schema is left out. It would point into the extension's folder, whose name changes with each version, and a
  // $schema that leads nowhere switches all checking off.
  onCommand(EXPORT_REQUEST, ({ source, options }) => {
    const { $schema: _, ...json } = exportJson(source.getText(), options);
    return `${JSON.stringify(json, null, 2)}\n`;
  });
  onCommand(
    ACCESS_TABLE_REQUEST,
    ({ source, options }) => `${tableLines(accessTable(source.getText(), options), "text").join("\n")}\n`,
  );

  documents.listen(connection);
  connection.listen();
}
