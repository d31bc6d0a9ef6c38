import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Diagnostic } from "vscode-languageserver-types";
import { type FileSetup, Settings } from "../../node/io/find/settings.js";
import { nameInUri, pathOfUri } from "../../node/io/paths.js";
import { isFile, readBytes, STDIN } from "../../node/io/read-file.js";
import { CupsconfError } from "../../util/error.js";
import { Analysis } from "../language-service/analysis.js";
import { deploymentFileNameOf, findingsInDeploymentFile } from "./holders.js";

export interface CheckedDocument {
  /** Missing for a holder, in which only the findings are offered. */
  analysis?: Analysis;
  held?: Diagnostic[];
  ignored: boolean;
  /** What is wrong with .cupsconfrc.json, which was then left out. */
  settingsError?: string;
}

export function isSavedWithMark(document: TextDocument): boolean {
  const path = pathOfUri(document.uri);
  try {
    return path !== undefined && isFile(path) && readBytes(path).subarray(0, 3).join() === [0xef, 0xbb, 0xbf].join();
  } catch {
    return false;
  }
}

/** Reads open documents with the settings that `cupsconf lint` would use for their files. */
export class Workspace {
  /** The release where .cupsconfrc.json names none. */
  release: string | undefined;
  private settings: Settings = new Settings({});
  private readonly checks = new Map<string, { version: number; checked: Promise<CheckedDocument> }>();

  /** Forgets what was read from the disk. */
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
    const checked = async (given: FileSetup): Promise<Pick<CheckedDocument, "analysis" | "held">> => {
      const fileName = given.fileName ?? nameInUri(document.uri);
      const options = { ...given, fileName };
      const usual = this.release && this.settings.release(this.release);
      const holderName = deploymentFileNameOf(document, fileName);
      if (holderName)
        return {
          held: await findingsInDeploymentFile(document.getText(), { ...options, fileName: holderName }, usual),
        };
      return { analysis: new Analysis(document, { ...options, cups: options.cups ?? usual }) };
    };
    const withoutRc = (): Promise<FileSetup> => new Settings({ config: false }).optionsFor(path ?? STDIN);
    if (!path) return { ...(await checked(await withoutRc())), ignored: false };
    try {
      const { settings } = this;
      const [ignored, options] = [await settings.isIgnored(path), await settings.optionsFor(path)];
      return { ...(await checked(options)), ignored, settingsError: settings.unread[0] };
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      return { ...(await checked(await withoutRc())), ignored: false, settingsError: error.message };
    }
  }
}
