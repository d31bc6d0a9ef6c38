import { isFragment } from "../config/model/load/read-options.js";
import type { Diagnostic, LintResult } from "../lint/diagnostic.js";
import { suppressedIn } from "../lint/holder-suppressions.js";
import { type LintOptions, lint } from "../lint/lint.js";
import { unique, uniqueBy } from "../util/collections.js";
import { LineIndex } from "../util/positions.js";
import type { DeploymentFile, Embedded } from "./embedded.js";
import { optionsWithin } from "./read-holder.js";

/** With the holder's positions. The edits are for the config's own text, so they go. */
function lintConfig(holder: DeploymentFile, config: Embedded, given: LintOptions): LintResult {
  const options = optionsWithin(holder, config, given);
  const result = lint(config.text, options);
  const [inConfig, inHolder] = [new LineIndex(config.text), new LineIndex(holder.text)];
  const placed = ({ fix, suggestion, ...finding }: Diagnostic): Diagnostic => {
    const start = inConfig.offsetAt(finding);
    const span = config.locate({ start, end: inConfig.offsetAt({ line: finding.endLine, column: finding.endColumn }) });
    const end = inHolder.positionAt(span.end);
    const cause = finding.causedBy === undefined ? {} : { causedBy: options.lineInDeploymentFile?.(finding.causedBy) };
    return { ...finding, ...inHolder.positionAt(span.start), endLine: end.line, endColumn: end.column, ...cause };
  };
  const isPart = config.kind === "cupsd.conf" && isFragment(options, config.text);
  const limit = "who gets in, since it has only a part of a config. Lint the whole file for that.";
  const unchecked = [...(result.unchecked ?? []), ...(isPart ? [limit] : [])];
  return { ...result, diagnostics: result.diagnostics.map(placed), unchecked };
}

/** The holder without the comments of its configs, which count only inside those. */
function ownText({ text, configs }: DeploymentFile): string {
  const characters = text.split("");
  for (const config of configs) {
    for (const { index } of config.text.matchAll(/#+\s*cupsconf-/g)) {
      const { start } = config.locate({ start: index, end: index + 1 });
      if (characters[start] === "#") characters[start] = "_";
    }
  }
  return characters.join("");
}

/** The findings of all the configs in a holder, which must have one. */
export function lintDeploymentFile(holder: DeploymentFile, options: LintOptions): LintResult {
  const results = holder.configs.map((config) => lintConfig(holder, config, options));
  const { cups, doubt } = results[0] as LintResult;
  // What a script appends may belong to several files, of which it writes one.
  const found = uniqueBy(
    results.flatMap(({ diagnostics }) => diagnostics),
    ({ line, column, rule, message }) => `${line} ${column} ${rule} ${message}`,
  ).sort((a, b) => a.line - b.line || a.column - b.column);
  const unchecked = unique(results.flatMap((result) => result.unchecked ?? []));
  return {
    cups,
    accepted: results.every(({ accepted }) => accepted),
    diagnostics: holder.text.includes("cupsconf-") ? suppressedIn(ownText(holder), found, options) : found,
    ...(doubt && { doubt }),
    ...(results.some(({ accessSkipped }) => accessSkipped) && { accessSkipped: true }),
    ...(unchecked.length > 0 && { unchecked }),
  };
}
