// Determines the format of a repository's file from its name and its first line.

import { baseName } from "../../config/catalog/file-names.js";
import { hasCupsEvidence } from "../../config/model/load/line-counts.js";
import { withoutTemplateEnding } from "../../config/syntax/template.js";

/** "other" is code or configuration that is not parsed. A mention of a config in such a file is a gap. */
export type DeploymentFormat = "yaml" | "script" | "dockerfile" | "json" | "other";

const PARSED_FORMATS: readonly [name: RegExp, format: DeploymentFormat][] = [
  [/\.(?:ya?ml|bu)$/i, "yaml"],
  [/\.jsonc?$/i, "json"],
  [/\.(?:ba|da|a)?sh$/i, "script"],
  [/(?:^|[.-])(?:Docker|Container)file(?!.*\.(?:nix|rb|py|pl|js|ts|go)$)(?:$|[._-])/i, "dockerfile"],
];

const SHELL_SHEBANG = /^#![^\n]*\b(?:(?:ba|da|a|k|z)?sh|bashio|with-contenv|openrc-run)\b/;

const PROSE =
  /\.(?:md|mdx|markdown|rst|adoc|asciidoc|txt|text|org|tex|pod|html?|man|[1-8]|po|pot|strings|ipynb|csv|tsv|log)$|^(?:README|CHANGE|NEWS|HISTORY|NOTES|TODO|LICEN[SC]E|COPYING|COPYRIGHT|AUTHORS|CREDITS|INSTALL$|FAQ)/i;

const BINARY =
  /\.(?:png|jpe?g|gif|webp|ico|svg|pdf|e?ps|ppd|woff2?|[ot]tf|mp[34]|zip|t?gz|bz2|xz|zst|tar|deb|rpm|apk|jar|whl|iso|img|so|[ao]|exe|dll|pyc|class|wasm|bin|db|sqlite)$/i;

/** Files that only list or protect paths, reports, and backups. None of them changes a config. */
const INERT =
  /ignore$|^(?:\.git\w+|CODEOWNERS|MANIFEST\S*|\.editorconfig|\.cupsconfrc\.json|conffiles|md5sums|error_log\S*)$|\.(?:lock|sum|map|sarif|fc|te|conffiles|lintian-overrides|bak|orig|old|O|N)$|~$/;

/** A test names a config in order to look at it, and deploys nothing. */
export function isTestCode(path: string): boolean {
  return /(?:^|\/)(?:tests?|spec|__tests__|molecule)\/|(?:^|\/)test_[^/]*$|[._](?:test|spec)\.\w+$/.test(path);
}

export function isBinaryName(path: string): boolean {
  return BINARY.test(path);
}

/** True if a file can be skipped by its name alone. */
export function isNeverCode(path: string): boolean {
  const name = withoutTemplateEnding(baseName(path));
  const isProse =
    PROSE.test(name) && name !== "CMakeLists.txt" && !PARSED_FORMATS.some(([pattern]) => pattern.test(name));
  const isDocumentedDockerfile = /\.(?:md|txt)$/i.test(name) && name !== "CMakeLists.txt";
  return isProse || isDocumentedDockerfile || BINARY.test(name) || INERT.test(name);
}

/** `start` is the beginning of the file's text. */
export function deploymentFormatOf(path: string, start: string): DeploymentFormat {
  const name = withoutTemplateEnding(baseName(path));
  const byName = PARSED_FORMATS.find(([pattern]) => pattern.test(name))?.[1];
  if (byName) return byName;
  // cloud-init's user-data is a script or YAML, as its first line says.
  if (SHELL_SHEBANG.test(start)) return "script";
  return name === "user-data" || start.startsWith("#cloud-config") ? "yaml" : "other";
}

export function isDockerfileName(path: string): boolean {
  return !isNeverCode(path) && deploymentFormatOf(path, "") === "dockerfile";
}

const CUPS_WORD = /(?<![a-z])cups(?:d|[-_]files|ctl)|etc\/cups|<(?:Location \/|Policy )/i;

/** A test that is quick enough for every file of a repository, and spares most of them a parser. */
export function mayConcernCups(text: string, format: DeploymentFormat): boolean {
  if (CUPS_WORD.test(text)) return true;
  // NixOS calls CUPS services.printing.
  return format === "other" ? /\bprinting(?:\.|\s*=)/.test(text) : format !== "json" && hasCupsEvidence(text);
}
