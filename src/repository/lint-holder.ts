import { isFragment } from "../config/model/load/read-options.js";
import { applyDeploymentSuppressions } from "../lint/deployment-suppressions.js";
import type { Diagnostic, LintResult } from "../lint/diagnostic.js";
import { type LintOptions, lint } from "../lint/lint.js";
import { unique, uniqueBy } from "../util/collections.js";
import { LineIndex } from "../util/positions.js";
import type { DeploymentFile, Embedded } from "./embedded.js";
import { optionsWithin } from "./read-holder.js";

/** Lints one embedded config, with positions in the deployment file. Fixes fit only the config's own text, and are dropped. */
function lintConfig(file: DeploymentFile, config: Embedded, given: LintOptions): LintResult {
  const options = optionsWithin(file, config, given);
  const result = lint(config.text, options);
  const configLines = new LineIndex(config.text);
  const fileLines = new LineIndex(file.text);
  const inDeploymentFile = ({ fix, suggestion, ...finding }: Diagnostic): Diagnostic => {
    const start = configLines.offsetAt(finding);
    const span = config.locate({
      start,
      end: configLines.offsetAt({ line: finding.endLine, column: finding.endColumn }),
    });
    const end = fileLines.positionAt(span.end);
    const cause = finding.causedBy === undefined ? {} : { causedBy: options.lineInDeploymentFile?.(finding.causedBy) };
    return { ...finding, ...fileLines.positionAt(span.start), endLine: end.line, endColumn: end.column, ...cause };
  };
  const isPartial = config.kind === "cupsd.conf" && isFragment(options, config.text);
  const limit = "who gets in, since it has only a part of a config. Lint the whole file for that.";
  const unchecked = [...(result.unchecked ?? []), ...(isPartial ? [limit] : [])];
  return { ...result, diagnostics: result.diagnostics.map(inDeploymentFile), unchecked };
}

/** The deployment file's text with the suppression comments of its configs disabled, as those were applied already. */
function withoutEmbeddedSuppressions({ text, configs }: DeploymentFile): string {
  const characters = text.split("");
  for (const config of configs) {
    for (const { index } of config.text.matchAll(/#+\s*cupsconf-/g)) {
      const { start } = config.locate({ start: index, end: index + 1 });
      if (characters[start] === "#") characters[start] = "_";
    }
  }
  return characters.join("");
}

/** The findings of all the configs in a deployment file, which must have one. */
export function lintDeploymentFile(file: DeploymentFile, options: LintOptions): LintResult {
  const results = file.configs.map((config) => lintConfig(file, config, options));
  const { cups, doubt } = results[0] as LintResult;
  // Text that a script appends may be part of several configs, which then have the same finding.
  const found = uniqueBy(
    results.flatMap(({ diagnostics }) => diagnostics),
    ({ line, column, rule, message }) => `${line} ${column} ${rule} ${message}`,
  ).sort((a, b) => a.line - b.line || a.column - b.column);
  const unchecked = unique(results.flatMap((result) => result.unchecked ?? []));
  const mayHaveSuppressions = file.text.includes("cupsconf-");
  return {
    cups,
    accepted: results.every(({ accepted }) => accepted),
    diagnostics: mayHaveSuppressions
      ? applyDeploymentSuppressions(withoutEmbeddedSuppressions(file), found, options)
      : found,
    ...(doubt && { doubt }),
    ...(results.some(({ accessSkipped }) => accessSkipped) && { accessSkipped: true }),
    ...(unchecked.length > 0 && { unchecked }),
  };
}
