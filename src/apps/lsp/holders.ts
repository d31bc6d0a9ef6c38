import type { TextDocument } from "vscode-languageserver-textdocument";
import { type Diagnostic, DiagnosticSeverity } from "vscode-languageserver-types";
import type { FileSetup } from "../../node/io/find/settings.js";
import { deploymentFormatOf } from "../../repository/holder-format.js";
import { lintDeploymentFile } from "../../repository/lint-holder.js";
import { readDeploymentFile } from "../../repository/read-holder.js";
import { CupsconfError } from "../../util/error.js";
import { failure, toLsp } from "../language-service/diagnostics.js";

/** The name that says which kind of holder a document is. Undefined for a config itself. */
export function deploymentFileNameOf(document: TextDocument, fileName = ""): string | undefined {
  if (deploymentFormatOf(fileName, () => document.getText())) return fileName;
  return /^jsonc?$/.test(document.languageId) ? `${fileName}.json` : undefined;
}

/** `usualRelease` is for where neither the settings nor the holder name one. */
export async function findingsInDeploymentFile(
  text: string,
  options: FileSetup,
  usualRelease: string | undefined,
): Promise<Diagnostic[]> {
  try {
    const holder = await readDeploymentFile(
      text,
      deploymentFormatOf(options.fileName ?? "", () => text) ?? "other",
      options,
    );
    const [first] = holder.configs;
    if (!first) return [];
    const { diagnostics } = lintDeploymentFile(holder, {
      ...options,
      cups: options.cups ?? first.cups ?? usualRelease,
    });
    return diagnostics.filter(({ causedBy }) => causedBy === undefined).map(toLsp);
  } catch (error) {
    if (!(error instanceof CupsconfError)) throw error;
    // The editor has its own squiggle for what does not parse, or does not fit the schema.
    return [{ ...failure(`Not checked. ${error.message.split("\n")[0]}`), severity: DiagnosticSeverity.Information }];
  }
}
