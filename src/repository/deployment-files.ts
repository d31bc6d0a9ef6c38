// Picks the files of a repository that may deploy a config. Most files end here, and meet no parser.

import { DIRECTIVE_FACTS } from "../config/catalog/directives/definitions.js";
import { hasCupsdName } from "../config/catalog/file-names.js";
import { latin1Text, utf16Order } from "../util/source.js";
import { isCupsFolder, mentionsConfig } from "./source/config-names.js";
import {
  type DeploymentFormat,
  deploymentFormatOf,
  isNeverCode,
  isTestCode,
  mayConcernCups,
} from "./source/file-formats.js";
import type { FileTree } from "./source/source-files.js";

/** export: the JSON that `cupsconf export` writes, or a part of it. */
export interface DeploymentFile {
  path: string;
  format: DeploymentFormat | "export";
}

/** What else speaks for a JSON file being ours, besides its content. */
export interface JsonHints {
  isNamedByUser: boolean;
  inFragmentsFolder: boolean;
}

/** Enough to see a shebang, UTF-16 or the NUL of a binary file. */
const START_LENGTH = 256;

/** A part of an export has no version, so only its name or its folder distinguishes it from any other JSON. */
function isExport(path: string, text: string, { isNamedByUser, inFragmentsFolder }: JsonHints): boolean {
  if (/\.cups(?:d|-files)\.jsonc?$/i.test(path)) return true;
  if (!/"(?:settings|locations|policies|children)"\s*:/.test(text)) return false;
  const hasVersion = /"formatVersion"\s*:/.test(text);
  if (hasVersion && /"(?:kind"\s*:\s*"cups[\w-]*\.conf|type"\s*:\s*"file)"/.test(text)) return true;
  const [, firstSetting = ""] = /"settings"\s*:\s*\{\s*(?:\/\/.*\s*)*"(\w+)"/.exec(text) ?? [];
  return hasCupsdName(path) || inFragmentsFolder || ((hasVersion || isNamedByUser) && firstSetting in DIRECTIVE_FACTS);
}

/** A baseline and the JSON of a lint run name configs, and change none. */
function isOurReport(text: string): boolean {
  return /"fingerprint"\s*:|"diagnostics"\s*:|"\$schema"\s*:\s*"[^"]*json-schema\.org/.test(text);
}

/** One character for each byte, which is enough to search for ASCII. Undefined for a binary file. */
export function searchableText(tree: FileTree, path: string): string | undefined {
  const bytes = tree.read(path);
  const start = latin1Text(bytes.subarray(0, START_LENGTH));
  if (utf16Order(start)) return tree.latin1(bytes).replace(/^\xff\xfe|^\xfe\xff|\0/g, "");
  return start.includes("\0") ? undefined : tree.latin1(bytes);
}

/** Undefined for most files, which then meet no parser. `wantsAlso` finds a file that names nothing of CUPS itself. */
export function asDeploymentFile(
  tree: FileTree,
  path: string,
  hints: JsonHints,
  isAlsoRelevant?: (text: string) => boolean,
): DeploymentFile | undefined {
  const text = isNeverCode(path) ? undefined : searchableText(tree, path);
  if (text === undefined) return undefined;
  const byName = deploymentFormatOf(path, text.slice(0, START_LENGTH));
  const isJsonByContent = hints.isNamedByUser && /^(?:\xef\xbb\xbf)?\s*(?:\{\s*["/]|\/[/*])/.test(text);
  const format = byName === "other" && isJsonByContent ? "json" : byName;
  if (format === "json" && isExport(path, text, hints)) return { path, format: "export" };
  if (format === "other" && isTestCode(path) && !hints.isNamedByUser) return undefined;
  if (format === "json" && isOurReport(text)) return undefined;
  return format === "dockerfile" || mayConcernCups(text, format) || isAlsoRelevant?.(text)
    ? { path, format }
    : undefined;
}

/** The variables of a YAML file that hold the path of a config or of CUPS's folder, such as a role's defaults. */
export function pathVariablesIn(text: string): [name: string, value: string][] {
  const assignments = [
    ...text.matchAll(/^[ \t]*(\w+):[ \t]+["']?((?:\{\{ ?\w+ ?\}\}|[\w./-]){1,200})["']?[ \t]*(?:#.*)?$/gm),
  ];
  const isPath = (value: string): boolean => mentionsConfig(value) || isCupsFolder(value.replace(/\/$/, ""));
  const isVariable = (name: string): boolean => !/^(?:path|dest|src|name|target|source|file)$/.test(name);
  return assignments
    .filter(([, name = "", value = ""]) => isVariable(name) && isPath(value))
    .map(([, name = "", value = ""]) => [name, value]);
}
