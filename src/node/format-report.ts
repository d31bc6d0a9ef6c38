import { RULES } from "../diagnose/all-rules.js";
import { describeCustomRule } from "../lint/custom-rules.js";
import type { FileReport, Reporter, ReporterOptions } from "../lint/reporters/reporter.js";
import { sarifReporter } from "../lint/reporters/sarif.js";
import { BOOLEAN_TYPE, checkArgument, isRecord, oneOf, validateOptions } from "../util/arguments.js";
import { getOrInsert, groupBy } from "../util/collections.js";
import { LineIndex } from "../util/positions.js";
import { decode } from "../util/source.js";
import { shortPath, withForwardSlashes } from "./io/paths.js";
import { isFile, readBytes } from "./io/read-file.js";
import { VERSION } from "./io/start/package.js";
import { tryQuietly } from "./io/system.js";
import { type LintFilesResult, lintedLineOf } from "./lint-files.js";
import { REPORTERS, type ReportFormat, withPathsFor } from "./report-formats.js";

export interface FormatReportOptions {
  /** Show routine notes, as --notes does. */
  notes?: boolean;
  /** Leave out the summary and the notes, as --quiet does. */
  quiet?: boolean;
}

function isLintFilesResult(result: unknown): boolean {
  return isRecord(result) && Array.isArray(result.files) && Array.isArray(result.failures);
}

function readLines(path: string): LineIndex {
  const bytes = isFile(path) ? tryQuietly(() => readBytes(path)) : undefined;
  return new LineIndex(decode(bytes ?? "").text);
}

/** A finding that is a copy, as after a trip through JSON, no longer knows its line, which is then read from the file. */
function lineReader({ file: ownFile, diagnostics }: LintFilesResult["files"][number]): FileReport["lineText"] {
  const findingsByLine = groupBy(diagnostics, ({ line }) => line);
  const indexes = new Map<string, LineIndex>();
  return (line, file) => {
    const finding = findingsByLine.get(line)?.find((one) => one.file === file);
    const path = file ?? ownFile;
    return (finding && lintedLineOf(finding)) ?? getOrInsert(indexes, path, () => readLines(path)).lineText(line);
  };
}

function createReporter(format: ReportFormat, options: ReporterOptions, result: LintFilesResult): Reporter {
  if (format !== "sarif") return REPORTERS[format](options);
  const customRules = (result.customRules ?? []).map(describeCustomRule);
  return sarifReporter(options, [...RULES, ...customRules]);
}

/** What `cupsconf lint --format FORMAT` prints on standard output, for a result of `lintFiles`. It has no colours. */
export function formatReport(result: LintFilesResult, format: ReportFormat, given: FormatReportOptions = {}): string {
  checkArgument("The result", result, { name: "as lintFiles resolves to it", accepts: isLintFilesResult });
  checkArgument("The format", format, oneOf(Object.keys(REPORTERS)));
  const { notes = false, quiet } = validateOptions("The options", given, { notes: BOOLEAN_TYPE, quiet: BOOLEAN_TYPE });
  const { files, failures, ...more } = result;
  const reporter = withPathsFor(format, createReporter(format, { version: VERSION, notes, quiet }, result));
  // JSON gives a path as the caller spelt it, since programs look their files up by it.
  const nameOf = (path: string): string => (format === "json" ? path : withForwardSlashes(shortPath(path)));
  const resultsByFile = groupBy(files, ({ file }) => file);
  let text = reporter.start();
  for (const one of files) {
    const namesRelease = resultsByFile.get(one.file)?.length !== 1;
    text += reporter.file({ ...one, file: nameOf(one.file), namesRelease, lineText: lineReader(one) });
  }
  const namedFailures = failures.map((failure) => ({ ...failure, file: nameOf(failure.file) }));
  return text + reporter.end(namedFailures, more);
}
