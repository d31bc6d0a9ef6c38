// The findings of everything that a repository builds, filed under the file in which each one stands.

import { findRelease } from "../../config/catalog/releases/releases.js";
import { applyDeploymentSuppressions } from "../../lint/deployment-suppressions.js";
import type { Diagnostic, LintResult } from "../../lint/diagnostic.js";
import type { Rule } from "../../lint/engine/rule.js";
import type { LintOptions } from "../../lint/lint.js";
import { ineffectiveEdit, notChecked } from "../../lint/rules/deployment-rules.js";
import { getOrInsert, unique, uniqueBy } from "../../util/collections.js";
import { tryOrUndefined } from "../../util/error.js";
import type { RepositoryContents } from "../server-search.js";
import type { SourceFiles, SourcePosition } from "../source/source-files.js";
import { describeGap, describeIdleStep } from "./gap-text.js";
import { type BuiltConfigResult, lintBuiltConfig } from "./lint-built-config.js";

/** What is gathered for one file of the repository. */
interface FileFindings {
  /** The configs that the file defines, or has a finding of. */
  results: BuiltConfigResult[];
  diagnostics: Diagnostic[];
  unchecked: string[];
  stopsCupsd: boolean;
}

/** Undefined for a file that cannot be read, which is then what its gap says. */
function textIfReadable(sources: SourceFiles, path: string): string | undefined {
  return tryOrUndefined(() => sources.plainText(path));
}

function findingAt(
  sources: SourceFiles,
  rule: Rule,
  at: SourcePosition,
  message: string,
  { rules }: LintOptions,
): Diagnostic[] {
  const severity = rules?.[rule.name] ?? rule.severity;
  if (severity === "off") return [];
  const { path, line, column } = at;
  const lineText = textIfReadable(sources, path) === undefined ? "" : sources.lineText(at);
  const endColumn = Math.max(column, lineText.replace(/[\s\\;&]*$/, "").length + 1);
  return [{ rule: rule.name, severity, fatal: false, message, line, column, endLine: line, endColumn }];
}

/** The file's text with only its own suppression comments, all spelt with a #. Those of a config count inside that. */
function withOwnSuppressions(
  sources: SourceFiles,
  path: string,
  text: string,
  results: readonly BuiltConfigResult[],
): string {
  const origins = results.flatMap(({ ownSuppressions }) => ownSuppressions);
  const ofConfigs = new Set(
    origins.filter((origin) => sources.positionOf(origin).path === path).map((origin) => sources.offsetOf(origin)),
  );
  return text.replace(/(#+|\/\/)(?=\s*cupsconf-)/g, (mark, _, offset) =>
    (ofConfigs.has(offset) ? "_" : "#").padEnd(mark.length, ofConfigs.has(offset) ? "_" : "#"),
  );
}

function resultOfFile(
  sources: SourceFiles,
  path: string,
  found: FileFindings,
  all: readonly BuiltConfigResult[],
  options: LintOptions,
  isConfig: boolean,
): LintResult {
  // What a script appends may belong to several files, of which it writes one.
  const distinct = uniqueBy(found.diagnostics, ({ line, column, rule, message }) =>
    JSON.stringify([line, column, rule, message]),
  );
  const sorted = distinct.sort((a, b) => a.line - b.line || a.column - b.column);
  const text = textIfReadable(sources, path) ?? "";
  // The comments of our own JSON have become those of its config.
  const hasSuppressions = !isConfig && !/\.jsonc?$/.test(path) && text.includes("cupsconf-");
  const diagnostics = hasSuppressions
    ? applyDeploymentSuppressions(withOwnSuppressions(sources, path, text, all), sorted, options)
    : sorted;
  const { cups, doubt } = found.results[0] ?? { cups: findRelease(options.cups).name };
  const unchecked = unique(found.unchecked);
  return {
    cups,
    accepted: !found.stopsCupsd,
    diagnostics,
    ...(doubt && { doubt }),
    ...(found.results.some(({ accessSkipped }) => accessSkipped) && { accessSkipped: true }),
    ...(unchecked.length > 0 && { unchecked }),
  };
}

/** By path. A config that stands by itself is not linted here, though a merged server may have findings in it. */
export async function lintRepository(
  { sources, servers, gaps, idleSteps, plainFiles }: RepositoryContents,
  optionsFor: (path: string) => Promise<LintOptions>,
): Promise<Map<string, LintResult>> {
  const byFile = new Map<string, FileFindings>();
  const fileAt = (path: string): FileFindings =>
    getOrInsert(byFile, path, () => ({ results: [], diagnostics: [], unchecked: [], stopsCupsd: false }));
  const all: BuiltConfigResult[] = [];
  for (const server of servers) {
    for (const config of server.configs.filter(({ built }) => built)) {
      const result = lintBuiltConfig(server, config, await optionsFor(server.path));
      const fatalPaths = result.findings.filter(({ diagnostic }) => diagnostic.fatal).map(({ path }) => path);
      const blamed = fatalPaths.length > 0 || config.built?.isMerged ? fatalPaths : [server.path];
      all.push(result);
      for (const { path, diagnostic } of result.findings) fileAt(path).diagnostics.push(diagnostic);
      for (const path of unique([server.path, ...result.findings.map((finding) => finding.path)]))
        fileAt(path).results.push(result);
      for (const path of result.accepted ? [] : blamed) fileAt(path).stopsCupsd = true;
      fileAt(server.path).unchecked.push(...(result.unchecked ?? []));
    }
    // A file whose steps are followed has a result, if only an empty one.
    for (const path of server.stepFiles) fileAt(path);
  }
  for (const gap of gaps)
    fileAt(gap.path).diagnostics.push(
      ...findingAt(sources, notChecked, gap, describeGap(gap), await optionsFor(gap.path)),
    );
  for (const step of idleSteps)
    fileAt(step.path).diagnostics.push(
      ...findingAt(sources, ineffectiveEdit, step, describeIdleStep(step), await optionsFor(step.path)),
    );
  const results = new Map<string, LintResult>();
  for (const [path, found] of byFile)
    results.set(path, resultOfFile(sources, path, found, all, await optionsFor(path), plainFiles.has(path)));
  return results;
}
