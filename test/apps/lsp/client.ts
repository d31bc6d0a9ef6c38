import { spawn } from "node:child_process";
import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { createMessageConnection } from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { BIN, scratch } from "../../support/scratch.js";

const ABLE_CLIENT = {
  publishDiagnostics: { tagSupport: { valueSet: [1, 2] } },
  hover: { contentFormat: ["markdown"] },
  completion: { completionItem: { snippetSupport: true, documentationFormat: ["markdown"] } },
  codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } },
  documentSymbol: { hierarchicalDocumentSymbolSupport: true },
};

/** Starts `cupsconf lsp` in a scratch folder and talks to it over stdio. */
export async function startServer(files = {}, initializationOptions = {}, textDocument = ABLE_CLIENT, manners = {}) {
  const { applyEdit = true, refuses = false } = manners;
  const folder = scratch(files);
  const server = spawn(process.execPath, [BIN, "lsp", "--stdio"], { cwd: folder.root });
  const connection = createMessageConnection(server.stdout, server.stdin);
  const waiting = [];
  const registrations = [];
  connection.onNotification("textDocument/publishDiagnostics", ({ diagnostics }) => waiting.shift()?.(diagnostics));
  connection.onRequest("client/registerCapability", (request) => {
    registrations.push(...request.registrations);
    if (refuses) throw new Error("No watchers here.");
  });
  connection.listen();
  onTestFinished(() => server.kill());
  const capabilities = { textDocument, workspace: { applyEdit, didChangeWatchedFiles: { dynamicRegistration: true } } };
  await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities, initializationOptions });
  await connection.sendNotification("initialized", {});

  /** Sends a notification, and gives the diagnostics that follow it. */
  function notify(method, params) {
    const published = new Promise((resolve) => waiting.push(resolve));
    connection.sendNotification(method, params);
    return published;
  }

  /** A "‸" in the text marks the cursor. */
  async function open(marked, name = "cupsd.conf") {
    const uri = pathToFileURL(folder.path(name)).href;
    const state = { version: 1 };
    const load = (text) => {
      state.document = TextDocument.create(uri, "cupsd", state.version, text.replace("‸", ""));
      state.position = state.document.positionAt(Math.max(0, text.indexOf("‸")));
      return state.document.getText();
    };
    const diagnostics = await notify("textDocument/didOpen", {
      textDocument: { uri, languageId: "cupsd", version: 1, text: load(marked) },
    });
    return {
      uri,
      diagnostics,
      change: (text) =>
        notify("textDocument/didChange", {
          textDocument: { uri, version: ++state.version },
          contentChanges: [{ text: load(text) }],
        }),
      ask: (method, params = {}) =>
        connection.sendRequest(`textDocument/${method}`, {
          textDocument: { uri },
          position: state.position,
          range: { start: state.position, end: state.position },
          context: { diagnostics: [] },
          ...params,
        }),
      apply: (edits) => TextDocument.applyEdits(state.document, edits.changes?.[uri] ?? edits),
    };
  }

  return { ...folder, connection, registrations, notify, open, server };
}

export async function openDocument(text, name) {
  return (await startServer()).open(text, name);
}
