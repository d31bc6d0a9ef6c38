import type { TextDocument } from "vscode-languageserver-textdocument";
import { type Diagnostic, DiagnosticSeverity } from "vscode-languageserver-types";
import { isPrimary } from "../../lint/engine/overlaps.js";
import type { FileSetup } from "../../node/io/find/settings.js";
import { deploymentFormatOf } from "../../repository/holder-format.js";
import { lintDeploymentFile } from "../../repository/lint-holder.js";
import { readDeploymentFile } from "../../repository/read-holder.js";
import { CupsconfError } from "../../util/error.js";
import { failure, toLsp } from "../language-service/diagnostics.js";

/** A file name that shows which kind of deployment file a document is. Undefined for a config itself. */
export function deploymentFileNameOf(document: TextDocument, fileName = ""): string | undefined {
  if (deploymentFormatOf(fileName, () => document.getText())) return fileName;
  return /^jsonc?$/.test(document.languageId) ? `${fileName}.json` : undefined;
}

/** `usualRelease` applies if neither the settings nor the deployment file name a release. */
export async function findingsInDeploymentFile(
  text: string,
  options: FileSetup,
  usualRelease: string | undefined,
): Promise<Diagnostic[]> {
  try {
    const format = deploymentFormatOf(options.fileName ?? "", () => text) ?? "other";
    const deploymentFile = await readDeploymentFile(text, format, options);
    const [first] = deploymentFile.configs;
    if (!first) return [];
    const { diagnostics } = lintDeploymentFile(deploymentFile, {
      ...options,
      cups: options.cups ?? first.cups ?? usualRelease,
    });
    return diagnostics.filter(isPrimary).map(toLsp);
  } catch (error) {
    if (!(error instanceof CupsconfError)) throw error;
    // The editor has its own squiggle for what does not parse, or does not fit the schema.
    return [{ ...failure(`Not checked. ${error.message.split("\n")[0]}`), severity: DiagnosticSeverity.Information }];
  }
}
