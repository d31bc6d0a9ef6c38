import { DIRECTIVE_FACTS } from "../config/catalog/directives/definitions.js";
import { hasCupsdName } from "../config/catalog/file-names.js";
import type { ReadOptions } from "../config/model/load/read-options.js";
import type { LoadOptions } from "../config/model/model.js";
import { CupsconfError } from "../util/error.js";
import { checkSize, LIMITS, limitExceeded } from "../util/limits.js";
import { LineIndex } from "../util/positions.js";
import { decodeUserFile } from "../util/saved-text.js";
import { decode, type Source, utf16Order } from "../util/source.js";
import type { DeploymentFile, Embedded, EmbeddedContents } from "./embedded.js";
import { type DeploymentFormat, mayConcernCups } from "./holder-format.js";
import { otherChanges } from "./other-changes.js";
import { ScriptError } from "./shell/script-error.js";

/** A holder may be UTF-16, as PowerShell saves kubectl's output, and may have any line ends. */
function plainText(source: Source): string {
  const { text, encoding } = decode(source);
  const isLatin1 = encoding === "latin1" && !utf16Order(text);
  return (isLatin1 ? text : decodeUserFile(source, "io")).replace(/\r\n?/g, "\n");
}

export interface DeploymentOptions extends LoadOptions {
  /** The user has named the file, so less has to speak for it. */
  isNamed?: boolean;
}

/** A part of an export has no version, so it takes its name or its folder to tell it from any other JSON. */
function isOurJson(text: string, { fileName = "", inFragmentsFolder, isNamed }: DeploymentOptions): boolean {
  if (/\.cups(?:d|-files)\.jsonc?$/i.test(fileName)) return true;
  if (!/"(?:settings|locations|policies|children)"\s*:/.test(text)) return false;
  const hasVersion = /"formatVersion"\s*:/.test(text);
  if (hasVersion && /"(?:kind"\s*:\s*"cups[\w-]*\.conf|type"\s*:\s*"file)"/.test(text)) return true;
  const [, first = ""] = /"settings"\s*:\s*\{\s*(?:\/\/.*\s*)*"(\w+)"/.exec(text) ?? [];
  return (
    hasCupsdName(fileName) ||
    inFragmentsFolder === true ||
    ((hasVersion || isNamed === true) && first in DIRECTIVE_FACTS)
  );
}

/** Each parser is loaded when a file first needs it. */
async function contentsOf(
  text: string,
  format: DeploymentFormat,
  options: DeploymentOptions,
): Promise<EmbeddedContents> {
  if (format === "json" && isOurJson(text, options)) return (await import("./json.js")).readJson(text, options);
  if (!mayConcernCups(text, format)) return { configs: [], changes: [] };
  checkSize(text, "It");
  if (format === "yaml") return (await import("./yaml.js")).readYaml(text);
  if (format === "json" || format === "other")
    return { configs: [], changes: otherChanges(options.fileName ?? "", text) };
  if (text.length > LIMITS.deploymentFileBytes)
    throw limitExceeded(`It is larger than ${LIMITS.deploymentFileBytes / 1024} KiB`);
  if (format === "script") return (await import("./script.js")).readScript(text);
  return (await import("./dockerfile.js")).readDockerfile(text);
}

/** Throws not-a-config if another program's file does not parse, and invalid-json if ours does not. */
export async function readDeploymentFile(
  source: Source,
  format: DeploymentFormat,
  options: DeploymentOptions,
): Promise<DeploymentFile> {
  const text = plainText(source);
  try {
    const { configs, changes } = await contentsOf(text, format, options);
    return { text, configs, changes: changes.sort((a, b) => a.offset - b.offset) };
  } catch (error) {
    if (error instanceof RangeError) throw new CupsconfError("not-a-config", "It is nested too deeply to parse.");
    if (!(error instanceof ScriptError)) throw error;
    const { line } = new LineIndex(text).positionAt(error.offset);
    throw new CupsconfError("not-a-config", `It does not parse as a shell script on line ${line}: ${error.message}.`);
  }
}

function cupsFilesFor({ configs }: DeploymentFile, { server }: Embedded): string | undefined {
  const isWhole = ({ kind, fragment, template }: Embedded): boolean =>
    kind === "cups-files.conf" && !fragment && !template;
  return configs.find((other) => other.server === server && isWhole(other))?.text;
}

/** How to read one config of a holder. `options` are those for the holder's own file. */
export function optionsWithin<O extends ReadOptions>(
  holder: DeploymentFile,
  config: Embedded,
  options: O,
): O & LoadOptions {
  const [inConfig, inHolder] = [new LineIndex(config.text), new LineIndex(holder.text)];
  const lineInHolder = (line: number): number => {
    // A line's indentation may come from the line above, and a script's branch from its `if`.
    const lead = /^(?:\s|\{%.*?%\})*/.exec(inConfig.lineText(line))?.[0] ?? "";
    const start = inConfig.offsetAt({ line, column: lead.length + 1 });
    return inHolder.positionAt(config.locate({ start, end: start }).start).line;
  };
  return {
    ...options,
    kind: config.kind,
    cups: options.cups ?? config.cups,
    template: config.template || (options.template ?? false),
    fragment: options.fragment ?? config.fragment,
    cupsFiles: cupsFilesFor(holder, config) ?? options.cupsFiles,
    readInclude: undefined,
    lineInDeploymentFile: lineInHolder,
  };
}
