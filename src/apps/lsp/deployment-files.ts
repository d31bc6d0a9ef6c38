// The findings in an open Dockerfile, script, YAML or JSON file.

import type { TextDocument } from "vscode-languageserver-textdocument";
import { type Diagnostic, DiagnosticSeverity } from "vscode-languageserver-types";
import { isPrimary } from "../../lint/engine/overlaps.js";
import { askedRepositories, findDeployments } from "../../node/deployments.js";
import { isConfName } from "../../node/io/find/own-files.js";
import type { Settings } from "../../node/io/find/settings.js";
import { queryForFile } from "../../node/one-server.js";
import { lintRepository } from "../../repository/findings/lint-repository.js";
import { deploymentFormatOf } from "../../repository/source/file-formats.js";
import { toBytes } from "../../util/source.js";
import { failure, toLsp } from "../language-service/diagnostics.js";

/** A file name that shows which kind of deployment file a document is. Undefined for a config itself. */
export function deploymentFileNameOf(document: TextDocument, fileName = ""): string | undefined {
  if (isConfName(fileName)) return undefined;
  if (deploymentFormatOf(fileName, document.getText()) !== "other") return fileName;
  return /^jsonc?$/.test(document.languageId) ? `${fileName}.json` : undefined;
}

/** `usualRelease` applies if neither the settings nor the deployment file name a release. */
export async function findingsInDeploymentFile(
  path: string,
  text: string,
  settings: Settings,
  usualRelease: string | undefined,
): Promise<Diagnostic[]> {
  const query = { ...queryForFile(path, toBytes(text, "utf-8"), settings), fallbackRelease: usualRelease };
  const [found] = await findDeployments(query, askedRepositories(query), undefined);
  if (!found) return [];
  const { repository, contents } = found;
  const [own = ""] = repository.named;
  const error = contents.failures.find((one) => one.path === own)?.error;
  // The editor has its own squiggle for what does not fit the schema.
  if (error)
    return [{ ...failure(`Not checked. ${error.message.split("\n")[0]}`), severity: DiagnosticSeverity.Information }];
  const results = await lintRepository(contents, (file) => settings.optionsFor(repository.shownPath(file)));
  return (results.get(own)?.diagnostics ?? []).filter(isPrimary).map(toLsp);
}
