// Gives each gap of a deployed system its position and its evidence, by which `diff --since` sees that it changed.

import { baseName } from "../config/catalog/file-names.js";
import { unique } from "../util/collections.js";
import { isUnknownLine, namedFiles } from "./server-files.js";
import type { Gap } from "./target/gap.js";
import type { TargetSystem } from "./target/target-system.js";

const PATCH_OR_SCRIPT_PATH = /[\w./-]+\.(?:patch|diff|awk|pl|py|rb|sed|aug|js)\b/g;
/** The text of the repository's files that a step names, such as a patch, on which its effect depends as well. */
function filesNamedIn(target: TargetSystem, steps: readonly string[]): string[] {
  const { sources, path } = target.deployment;
  const words = unique(steps.join(" ").match(PATCH_OR_SCRIPT_PATH) ?? []);
  return words.flatMap((word) => sources.findNear(path, word) ?? []).map((found) => sources.plainText(found));
}

/** The commands whose output a config has, and those that name a file which was copied to one without being known. */
function commandsBehindUnknownLines(target: TargetSystem): string[] {
  const lines = namedFiles(target).flatMap(({ version }) =>
    version.repositoryPath === undefined ? version.lines() : [],
  );
  const markups = lines
    .filter((line) => isUnknownLine(target, line))
    .map(({ text }) => target.deployment.placeholders.reveal(text.text).trim());
  const names = markups.map((markup) => baseName(markup.slice("${".length, -"}".length)));
  return [...markups, ...target.commands.filter((command) => names.some((name) => command.includes(name)))];
}

export function gapsOf(target: TargetSystem): Gap[] {
  if (target.gaps.length === 0) return [];
  const steps = [...target.evidence, ...commandsBehindUnknownLines(target)].map((text) =>
    target.deployment.placeholders.reveal(text),
  );
  const evidence = [...steps, ...filesNamedIn(target, steps)].join("\n");
  return target.gaps.map(({ origin, cause }) => ({
    ...target.deployment.sources.positionOf(origin),
    cause,
    inContainer: target.isImage,
    evidence,
  }));
}
