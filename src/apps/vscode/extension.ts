import {
  commands,
  type ExtensionContext,
  languages,
  type TextDocumentContentProvider,
  Uri,
  ViewColumn,
  window,
  workspace,
} from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node.js";
import { messageOf } from "../../util/error.js";
import { ACCESS_TABLE_REQUEST, EXPORT_REQUEST } from "../lsp/protocol.js";

const LANGUAGE = "cupsd";
const OUR_JSON = "**/{*.cupsd,*.cups-files,cupsd.conf,cups-files.conf}.{json,jsonc}";
const TABLE_SCHEME = "cupsconf-access";

let client: LanguageClient | undefined;
let exportCount = 0;

/** A command that asks the server about the active file and shows the answer. */
function command(
  name: string,
  request: string,
  show: (text: string, source: Uri) => Thenable<unknown>,
): { dispose(): void } {
  return commands.registerCommand(name, async () => {
    const document = window.activeTextEditor?.document;
    if (!client || document?.languageId !== LANGUAGE) return window.showInformationMessage("Open a cupsd.conf first.");
    try {
      return await show(
        await client.sendRequest<string>(request, { uri: client.code2ProtocolConverter.asUri(document.uri) }),
        document.uri,
      );
    } catch (error) {
      // Notifications turn Markdown links into real ones, and the message may quote the file.
      return window.showErrorMessage(messageOf(error).replaceAll("](", "] ("));
    }
  });
}

/** The name gives the unsaved document its schema. */
async function showAsJson(text: string, source: Uri): Promise<void> {
  const kind = source.path.includes("cups-files") ? "cups-files" : "cupsd";
  const document = await workspace.openTextDocument(
    Uri.from({ scheme: "untitled", path: `export-${++exportCount}.${kind}.json` }),
  );
  const editor = await window.showTextDocument(document, ViewColumn.Beside);
  await editor.edit((change) => change.insert(document.positionAt(0), text));
}

export async function activate(context: ExtensionContext): Promise<void> {
  client = new LanguageClient(
    "cupsconf",
    "cupsconf",
    { module: context.asAbsolutePath("bin/cupsconf.js"), args: ["lsp"], transport: TransportKind.stdio },
    {
      documentSelector: [
        ...["file", "untitled"].flatMap((scheme) => [
          { scheme, language: LANGUAGE },
          { scheme, pattern: OUR_JSON },
        ]),
      ],
      initializationOptions: () => ({ release: workspace.getConfiguration("cupsconf").get("release") }),
      synchronize: { configurationSection: "cupsconf" },
    },
  );
  const tables = new Map<string, string>();
  const tableProvider: TextDocumentContentProvider = { provideTextDocumentContent: ({ query }) => tables.get(query) };
  context.subscriptions.push(
    workspace.registerTextDocumentContentProvider(TABLE_SCHEME, tableProvider),
    command("cupsconf.exportJson", EXPORT_REQUEST, showAsJson),
    command("cupsconf.showAccessTable", ACCESS_TABLE_REQUEST, async (text, source) => {
      const query = String(tables.size);
      tables.set(query, text);
      const document = await workspace.openTextDocument(
        Uri.from({ scheme: TABLE_SCHEME, path: `${source.path} (access)`, query }),
      );
      return window.showTextDocument(await languages.setTextDocumentLanguage(document, "plaintext"));
    }),
  );
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
