// Picks the files of a repository that may deploy a config. A quick search rules most out before any parser runs.

import { DIRECTIVE_FACTS } from "../config/catalog/directives/definitions.js";
import { hasCupsdName } from "../config/catalog/file-names.js";
import { isLintReport } from "../lint/reporters/recognition.js";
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

/** A file that may deploy a config. The format "export" is the JSON of `cupsconf export`, or a part of it. */
export interface DeploymentFile {
  path: string;
  format: DeploymentFormat | "export";
}

/** Signs, besides its content, that a JSON file is exported JSON. */
export interface JsonHints {
  isNamedByUser: boolean;
  inFragmentsFolder: boolean;
}

/** Enough to see a shebang, UTF-16 or the NUL of a binary file. */
const START_LENGTH = 256;
/** An object or a comment, perhaps after the bytes of UTF-8's byte order mark. */
const START_OF_JSON = /^(?:\xef\xbb\xbf)?\s*(?:\{\s*["/]|\/[/*])/;
const KEY_OF_EXPORT = /"(?:settings|locations|policies|children)"\s*:/;
/** The "kind" of an exported config, or the "type" of an exported tree. */
const KIND_OF_EXPORT = /"(?:kind"\s*:\s*"cups[\w-]*\.conf|type"\s*:\s*"file)"/;
/** The group is the first key under "settings", which may follow comments. */
const FIRST_SETTING = /"settings"\s*:\s*\{\s*(?:\/\/.*\s*)*"(\w+)"/;
/** A line of YAML such as `cups_conf: "{{ prefix }}/etc/cups"`. The groups are the name and the value. */
const PATH_ASSIGNMENT = /^[ \t]*(\w+):[ \t]+["']?((?:\{\{ ?\w+ ?\}\}|[\w./-]){1,200})["']?[ \t]*(?:#.*)?$/gm;

/** A part of an export has no version, so only its name or its folder distinguishes it from any other JSON. */
function isExport(path: string, text: string, { isNamedByUser, inFragmentsFolder }: JsonHints): boolean {
  if (/\.cups(?:d|-files)\.jsonc?$/i.test(path)) return true;
  if (!KEY_OF_EXPORT.test(text)) return false;
  const hasVersion = /"formatVersion"\s*:/.test(text);
  if (hasVersion && KIND_OF_EXPORT.test(text)) return true;
  const [, firstSetting = ""] = FIRST_SETTING.exec(text) ?? [];
  return hasCupsdName(path) || inFragmentsFolder || ((hasVersion || isNamedByUser) && firstSetting in DIRECTIVE_FACTS);
}

/** A baseline and the JSON of a lint run name configs, and change none. */
function isOurReport(text: string): boolean {
  return /"fingerprint"\s*:|"diagnostics"\s*:|"\$schema"\s*:\s*"[^"]*json-schema\.org/.test(text);
}

/** A file's text with one character for each byte, which is enough to search for ASCII. Undefined for a binary file. */
export function searchableText(tree: FileTree, path: string): string | undefined {
  const bytes = tree.read(path);
  const start = latin1Text(bytes.subarray(0, START_LENGTH));
  if (utf16Order(start)) return tree.latin1(bytes).replace(/^\xff\xfe|^\xfe\xff|\0/g, "");
  return start.includes("\0") ? undefined : tree.latin1(bytes);
}

/**
 * Gives a file's format, or undefined if it cannot concern CUPS. `isAlsoRelevant` accepts a text that names nothing of
 * CUPS itself.
 */
export function asDeploymentFile(
  tree: FileTree,
  path: string,
  hints: JsonHints,
  isAlsoRelevant?: (text: string) => boolean,
): DeploymentFile | undefined {
  const text = isNeverCode(path) ? undefined : searchableText(tree, path);
  if (text === undefined) return undefined;
  const byName = deploymentFormatOf(path, text.slice(0, START_LENGTH));
  const isJsonByContent = hints.isNamedByUser && START_OF_JSON.test(text);
  const format = byName === "other" && isJsonByContent ? "json" : byName;
  if (format === "json" && isExport(path, text, hints)) return { path, format: "export" };
  if (format === "other" && isTestCode(path) && !hints.isNamedByUser) return undefined;
  if (format === "json" && isOurReport(text)) return undefined;
  if ((format === "json" || format === "other") && isLintReport(text)) return undefined;
  return format === "dockerfile" || mayConcernCups(text, format) || isAlsoRelevant?.(text)
    ? { path, format }
    : undefined;
}

/** The variables of a YAML file that hold the path of a config or of CUPS's folder, such as a role's defaults. */
export function pathVariablesIn(text: string): [name: string, value: string][] {
  const assignments = [...text.matchAll(PATH_ASSIGNMENT)];
  const isPath = (value: string): boolean => mentionsConfig(value) || isCupsFolder(value.replace(/\/$/, ""));
  const isVariable = (name: string): boolean => !/^(?:path|dest|src|name|target|source|file)$/.test(name);
  return assignments
    .filter(([, name = "", value = ""]) => isVariable(name) && isPath(value))
    .map(([, name = "", value = ""]) => [name, value]);
}
