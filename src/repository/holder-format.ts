import { baseName } from "../config/catalog/file-names.js";
import { hasCupsEvidence } from "../config/model/load/line-counts.js";
import { withoutTemplateEnding } from "../config/syntax/template.js";

/** other: one that is not parsed. It can only be named as changing a config. */
export type DeploymentFormat = "yaml" | "script" | "dockerfile" | "json" | "other";

const FORMATS: readonly [name: RegExp, format: DeploymentFormat][] = [
  [/\.(?:ya?ml|bu)$|^user-data$/i, "yaml"],
  [/\.jsonc?$/i, "json"],
  [/\.(?:ba|da|a)?sh$/i, "script"],
  [/\.(?:nix|pp|rb|py|pl|sls|tf|hcl|patch|diff|service|ks|spec|bb|bbappend|mk)$|^(?:Make|Vagrant|Just)file$/i, "other"],
  [/(?:^|[.-])(?:Docker|Container)file(?!.*\.(?:md|txt|dockerignore)$)(?:$|[._-])/i, "dockerfile"],
];

const SHEBANG = /^#![^\n]*\b(?:(?:ba|da|a|k)?sh|bashio|with-contenv|openrc-run)\b/;

/** By its name, and for a name with no extension by the first line. `start` is asked only then. */
export function deploymentFormatOf(fileName: string, start: () => string | undefined): DeploymentFormat | undefined {
  const name = withoutTemplateEnding(baseName(fileName));
  const format = FORMATS.find(([pattern]) => pattern.test(name))?.[1];
  if (format || /.\.(?!(?:post|pre)(?:inst|rm)$|local$|chroot$)/.test(name)) return format;
  return SHEBANG.test(start() ?? "") ? "script" : undefined;
}

const MENTION = /(?<![a-z])cups(?:d|[-_]files|ctl)|<(?:Location \/|Policy )/i;

/** Quick enough for every file of a repository, and spares most of them a parser. */
export function mayConcernCups(text: string, format: DeploymentFormat): boolean {
  if (MENTION.test(text)) return true;
  return format === "other" ? text.includes("printing") : format !== "json" && hasCupsEvidence(text);
}
