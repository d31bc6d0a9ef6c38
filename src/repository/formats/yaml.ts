// Reads a YAML or JSON file: picks the documents that may concern CUPS, parses each, and hands it to yaml-walk.ts.

import { LIMITS, limitExceeded } from "../../util/limits.js";
import { mayConcernCups } from "../source/file-formats.js";
import type { MappedText } from "../source/mapped-text.js";
import { firstMentionIn } from "../source/mentions.js";
import { type Deployment, untilPastLimit } from "../target/deployment.js";
import type { TargetSystem } from "../target/target-system.js";
import { parseYamlDocument } from "./yaml-document.js";
import { runWrittenScripts } from "./yaml-files.js";
import { type YamlContext, YamlFile } from "./yaml-state.js";
import { walkDocument } from "./yaml-walk.js";

/** The documents that may concern CUPS. A bundle of manifests may be too large to parse whole. */
function documentsToRead(source: MappedText, { pathVariables }: YamlContext): MappedText[] {
  const separators = [...source.text.matchAll(/^---(?=\s|$)/gm)];
  const starts = [0, ...separators.map(({ index }) => index)];
  const documents = starts.map((start, index) => source.slice(start, starts[index + 1]));
  const usesPathVariable = (text: string): boolean => [...pathVariables.keys()].some((name) => text.includes(name));
  const wanted = documents.filter(({ text }) => mayConcernCups(text, "yaml") || usesPathVariable(text));
  const size = wanted.reduce((sum, { text }) => sum + text.length, 0);
  if (size <= LIMITS.deploymentFileBytes) return wanted;
  throw limitExceeded(`The documents that may hold a config are larger than ${LIMITS.deploymentFileBytes / 1024} KiB`);
}

/** Reads one document. If it names a config and does not parse, a gap takes the place of what was read of it. */
function readDocument(document: MappedText, source: MappedText, file: YamlFile): void {
  const characterAt = (origin: number): string => source.text.charAt(origin - source.originOf(0));
  const { value, error, isTemplate } = parseYamlDocument(document.withUnixLineEnds(), characterAt);
  const targetsBefore = file.targets.length;
  if (value) walkDocument(value, file);
  if (!error) return;
  // Both branches of a template stand in its text, and need not be valid YAML together.
  const foundConfig = file.targets.slice(targetsBefore).some(({ changeCount: effects }) => effects > 0);
  if (isTemplate && foundConfig) return;
  if (firstMentionIn(document.text, file.context.isCheckedConfig) === undefined) return;
  file.targets.splice(targetsBefore);
  const target = file.newTarget("");
  target.addGap(error.origin, { type: "failure", reason: `It does not parse as YAML: ${error.message}.` });
  target.evidence.push(document.text);
}

/** The systems that a YAML or JSON file sets up. */
export function readYaml(deployment: Deployment, context: YamlContext): TargetSystem[] {
  const source = deployment.sources.text(deployment.path);
  const documents = documentsToRead(source, context);
  const file = new YamlFile(deployment, context);
  untilPastLimit(() => {
    for (const document of documents) readDocument(document, source, file);
    runWrittenScripts(file);
  });
  return file.targets;
}
