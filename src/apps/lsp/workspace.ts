import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Diagnostic } from "vscode-languageserver-types";
import { Settings } from "../../node/io/find/settings.js";
import { nameInUri, pathOfUri } from "../../node/io/paths.js";
import { isFile, readBytes, STDIN } from "../../node/io/read-file.js";
import { CupsconfError } from "../../util/error.js";
import { sameBytes } from "../../util/source.js";
import { Analysis } from "../language-service/analysis.js";
import { deploymentFileNameOf, findingsInDeploymentFile } from "./deployment-files.js";

export interface CheckedDocument {
  /** Missing for a deployment file, such as a Dockerfile, which gets only `deploymentFindings`. */
  analysis?: Analysis;
  deploymentFindings?: Diagnostic[];
  ignored: boolean;
  /** The error in .cupsconfrc.json, if it has one. The document is then checked without those settings. */
  settingsError?: string;
}

const UTF8_BYTE_ORDER_MARK = Uint8Array.of(0xef, 0xbb, 0xbf);

/** An editor removes the mark from the text that it sends, so only the file on the disk shows it. */
export function isSavedWithByteOrderMark(document: TextDocument): boolean {
  const path = pathOfUri(document.uri);
  try {
    if (path === undefined || !isFile(path)) return false;
    return sameBytes(readBytes(path).subarray(0, UTF8_BYTE_ORDER_MARK.length), UTF8_BYTE_ORDER_MARK);
  } catch {
    return false;
  }
}

/** Reads open documents with the settings that `cupsconf lint` would use for their files. */
export class Workspace {
  /** The release to use if .cupsconfrc.json names none. */
  release: string | undefined;
  private settings: Settings = new Settings({});
  private readonly checks = new Map<string, { version: number; checked: Promise<CheckedDocument> }>();

  /** Drops the settings and the results, so that both are read from the disk again. */
  reload(): void {
    this.settings = new Settings({});
    this.checks.clear();
  }

  forget(uri: string): void {
    this.checks.delete(uri);
  }

  check(document: TextDocument): Promise<CheckedDocument> {
    const known = this.checks.get(document.uri);
    if (known?.version === document.version) return known.checked;
    const checked = this.analyse(document);
    this.checks.set(document.uri, { version: document.version, checked });
    return checked;
  }

  private async analyse(document: TextDocument): Promise<CheckedDocument> {
    const path = pathOfUri(document.uri);
    const checkWith = async (settings: Settings): Promise<Pick<CheckedDocument, "analysis" | "deploymentFindings">> => {
      const given = await settings.optionsFor(path ?? STDIN);
      const fileName = given.fileName ?? nameInUri(document.uri);
      const options = { ...given, fileName };
      const editorRelease = this.release && this.settings.release(this.release);
      const deploymentFileName = deploymentFileNameOf(document, fileName);
      if (deploymentFileName)
        return {
          deploymentFindings: await findingsInDeploymentFile(
            deploymentFileName,
            document.getText(),
            settings,
            editorRelease,
          ),
        };
      return { analysis: new Analysis(document, { ...options, cups: options.cups ?? editorRelease }) };
    };
    const withoutRc = new Settings({ config: false });
    if (!path) return { ...(await checkWith(withoutRc)), ignored: false };
    try {
      const { settings } = this;
      const ignored = await settings.isIgnored(path);
      return { ...(await checkWith(settings)), ignored, settingsError: settings.unread[0] };
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      return { ...(await checkWith(withoutRc)), ignored: false, settingsError: error.message };
    }
  }
}
