// The options for reading a config that steps have built, including the map from each line back to its source.

import type { LineSource } from "../../config/model/document.js";
import type { LoadOptions } from "../../config/model/model.js";
import type { DeployedConfig, DeployedServer } from "../server.js";
import type { BuiltConfig, ConfigText } from "../target/built-config.js";
import type { FileLine } from "../target/file-lines.js";

/** The origin of a line's first word. Its indentation may come from the line above, or from the command. */
export function originOfLine({ text, span }: FileLine): number {
  return span?.start ?? text.originOf(Math.max(0, text.text.search(/\S/)));
}

/** A line is named with its file, unless all the lines of the config stand in one file. */
function lineSources(
  config: DeployedConfig,
  { sources }: BuiltConfig,
  { lines }: ConfigText,
): (line: number) => LineSource {
  let hasOneFile: boolean | undefined;
  const isInOwnFile = (line: FileLine): boolean =>
    line.defaultLine !== undefined || sources.positionOf(originOfLine(line)).path === config.path;
  return (number) => {
    const line = lines[number - 1] ?? lines.at(-1);
    if (!line) return { line: 1 };
    if (line.defaultLine !== undefined)
      return { line: line.defaultLine, file: `the default ${config.kind}`, isDefault: true };
    const position = sources.positionOf(originOfLine(line));
    hasOneFile ??= lines.every(isInOwnFile);
    return hasOneFile ? { line: position.line } : { line: position.line, file: position.path };
  };
}

/** `options` are those for the file that defines the server. */
export function optionsForBuilt<O extends LoadOptions>(
  server: DeployedServer,
  config: DeployedConfig,
  text: ConfigText,
  options: O,
): O {
  const built = config.built as BuiltConfig;
  const { cupsFiles, printers, classes } = server.companions;
  const hasQueues = printers !== undefined || classes !== undefined;
  return {
    ...options,
    ...(hasQueues && { printers, classes }),
    kind: config.kind,
    cups: options.cups ?? server.release,
    template: text.isTemplate || (options.template ?? false),
    fragment: options.fragment ?? config.isFragment ?? false,
    cupsFiles: config.kind === "cupsd.conf" ? (cupsFiles ?? options.cupsFiles) : undefined,
    readInclude: built.isMerged ? options.readInclude : undefined,
    sourceOfLine: lineSources(config, built, text),
  };
}
