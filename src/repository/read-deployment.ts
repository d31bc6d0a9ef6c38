// Reads one deployment file in its own format.

import type { FileKind } from "../config/catalog/facts.js";
import { CupsconfError } from "../util/error.js";
import { type DeploymentOutcome, outcomeOf } from "./collect-servers.js";
import type { DeploymentFile } from "./deployment-files.js";
import type { YamlContext } from "./formats/yaml-state.js";
import { firstMentionIn, firstNixOptionIn, firstPatchedConfigIn } from "./source/mentions.js";
import { type Deployment, untilPastLimit } from "./target/deployment.js";
import { TargetSystem } from "./target/target-system.js";

/** Reads a file in a format that has no reader. Its first mention of a config is a gap. */
function readUnparsed(deployment: Deployment, isCheckedConfig: (path: string) => boolean): TargetSystem {
  const { sources, path } = deployment;
  const text = sources.plainText(path);
  const target = new TargetSystem(deployment, "");
  const addMention = (format: "nix" | "patch" | "other", offset: number | undefined): void => {
    if (offset !== undefined && target.gaps.length === 0)
      target.addGap(sources.originOf(path, offset), { type: "mention", format });
  };
  if (path.endsWith(".nix")) addMention("nix", firstNixOptionIn(text));
  if (/\.(?:patch|diff)$/.test(path)) addMention("patch", firstPatchedConfigIn(text));
  else addMention("other", firstMentionIn(text, isCheckedConfig));
  // We cannot say which part of such a file decides what it writes.
  target.evidence.push(text);
  return target;
}

export interface ReadingContext extends YamlContext {
  /** The kind of config that a flag or the settings name. */
  kind: FileKind | undefined;
  isScriptOfInterest(path: string): boolean;
}

/** The systems that a file sets up. Each parser is loaded when a file first needs it. */
async function systemsOf(
  deployment: Deployment,
  { format }: DeploymentFile,
  context: ReadingContext,
): Promise<TargetSystem[]> {
  try {
    if (format === "other") return [readUnparsed(deployment, context.isCheckedConfig)];
    if (format === "export")
      return [(await import("./formats/exported-json.js")).readExportedJson(deployment, context.kind)];
    if (format === "dockerfile")
      return (await import("./formats/dockerfile.js")).readDockerfile(deployment, context.isScriptOfInterest);
    if (format !== "script") return (await import("./formats/yaml.js")).readYaml(deployment, context);
    const { Shell } = await import("./shell/shell.js");
    const target = new TargetSystem(deployment, "");
    untilPastLimit(() =>
      new Shell(target, "unknown").runFile(deployment.sources.text(deployment.path), deployment.path),
    );
    return [target];
  } catch (error) {
    throw error instanceof RangeError ? new CupsconfError("not-a-config", "It is nested too deeply to parse.") : error;
  }
}

export async function readDeployment(
  deployment: Deployment,
  file: DeploymentFile,
  context: ReadingContext,
): Promise<DeploymentOutcome> {
  const outcomes = (await systemsOf(deployment, file, context)).map(outcomeOf);
  return {
    servers: outcomes.flatMap(({ servers }) => servers),
    gaps: outcomes.flatMap(({ gaps }) => gaps),
    idleSteps: outcomes.flatMap(({ idleSteps }) => idleSteps),
  };
}
