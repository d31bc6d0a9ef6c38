// Lints files on this computer. LintRun finds the configs and what the deployment files build, and Settings works out
// the release and what lies beside each file. The command and the library share these steps:
//
//   const { files, failures } = await lintFiles(["/etc/cups"], { cups: "debian-12" });

import { checkExpectations } from "../access/matrix/expect/expectations.js";
import { findRelease } from "../config/catalog/releases/releases.js";
import { type CustomRule, type CustomRuleInfo, checkCustomRules, isCustomRuleFailure } from "../lint/custom-rules.js";
import type { Diagnostic, LintResult } from "../lint/diagnostic.js";
import { checkRuleSettings, LINT_SHAPE, type RuleSettings } from "../lint/lint.js";
import type { FileFailure, FileReport } from "../lint/reporters/reporter.js";
import { type ExpectOptions, expectationLayers, mergedExpectations } from "../lint/standards.js";
import {
  BOOLEAN_TYPE,
  checkArgument,
  OBJECT_TYPE,
  STRING_ARRAY_TYPE,
  STRING_TYPE,
  validateOptions,
} from "../util/arguments.js";
import { getOrInsert, unique } from "../util/collections.js";
import { badOption, CupsconfError } from "../util/error.js";
import { LineIndex } from "../util/positions.js";
import { decode, type Source } from "../util/source.js";
import { Baseline } from "./baseline.js";
import { FILE_SHAPE, type FileOptions, INSTALLED, Settings } from "./io/find/settings.js";
import { withForwardSlashes } from "./io/paths.js";
import { asFilePath } from "./io/read-file.js";
import { type GivenRoot, openArchiveIfAny } from "./io/roots/given-root.js";
import type { Checked, FixFlags } from "./lint-file.js";
import { LintRun } from "./lint-run.js";

/** `rules`, `extends` and `expect` win over those of .cupsconfrc.json, key by key. */
export interface LintFilesOptions extends FileOptions, FixFlags, ExpectOptions {
  template?: boolean;
  rules?: RuleSettings;
  /** The path of a baseline, whose findings are left out. */
  baseline?: string;
  /** The path of a baseline to write. It records all findings, so none is reported. */
  writeBaseline?: string;
  customRules?: readonly CustomRule[];
}

/** What `cupsconf lint --format json` prints. */
export interface LintFilesResult {
  files: (LintResult & { file: string })[];
  /** The files that could not be read. */
  failures: FileFailure[];
  /** Files that were skipped, and the like. Missing if there are none. */
  remarks?: string[];
  /** The custom rules that were given, for a report to describe. Missing if there are none. */
  customRules?: CustomRuleInfo[];
}

/** The releases that --cups lists. Without the flag it is [undefined], which leaves the release to the settings. */
export function releasesIn({ cups, fix }: LintFilesOptions): (string | undefined)[] {
  const releases = cups === undefined ? [undefined] : unique(cups.split(",").map((name) => name.trim()));
  for (const name of releases) if (name !== INSTALLED) findRelease(name);
  if (fix && releases.length > 1)
    throw badOption("A fix is checked for one release only, so give just one with --fix.");
  return releases;
}

/** A result as the reporters take it, with access to the text of its lines. */
export function reportOf(
  name: string,
  { source, result, deploymentText }: Pick<Checked, "source" | "result" | "deploymentText">,
  root: GivenRoot,
): FileReport {
  const indexes = new Map<string | undefined, LineIndex>();
  const contentOf = (file: string | undefined): Source => {
    if (file === undefined) return deploymentText ?? source;
    return root.tryRead(file) ?? "";
  };
  const indexOf = (file: string | undefined): LineIndex =>
    getOrInsert(indexes, file, () => new LineIndex(decode(contentOf(file)).text));
  const file = withForwardSlashes(name);
  return { file, ...result, lineText: (line, file) => indexOf(file).lineText(line) };
}

/**
 * The line that each finding of `lintFiles` is on, for `formatReport`. A result stays plain JSON this way, and the line
 * is the one that was linted, though the file may be in an archive, or have been fixed only in a dry run.
 */
const lintedLines = new WeakMap<Diagnostic, string>();

export function lintedLineOf(diagnostic: Diagnostic): string | undefined {
  return lintedLines.get(diagnostic);
}

/** A bad option is thrown here, and not reported as a failure of each file. */
function checkOptions(given: LintFilesOptions): LintFilesOptions {
  const options = validateOptions("The options", given, {
    ...FILE_SHAPE,
    template: BOOLEAN_TYPE,
    rules: OBJECT_TYPE,
    customRules: LINT_SHAPE.customRules,
    extends: LINT_SHAPE.extends,
    expect: LINT_SHAPE.expect,
    fix: BOOLEAN_TYPE,
    unsafe: BOOLEAN_TYPE,
    dryRun: BOOLEAN_TYPE,
    backup: BOOLEAN_TYPE,
    baseline: STRING_TYPE,
    writeBaseline: STRING_TYPE,
  });
  checkRuleSettings(options.rules ?? {});
  checkCustomRules(options.customRules ?? []);
  checkExpectations(expectationLayers(options).reduce(mergedExpectations, {}));
  releasesIn(options);
  if (options.writeBaseline !== undefined && (options.baseline !== undefined || options.fix))
    throw badOption("writeBaseline cannot go with baseline or fix.");
  return options;
}

/** Lints files, folders and globs as the command does. With no path, it looks below the current folder. */
export async function lintFiles(paths: readonly string[] = [], given: LintFilesOptions = {}): Promise<LintFilesResult> {
  const options = checkOptions(given);
  checkArgument("The paths", paths, STRING_ARRAY_TYPE);
  const archive = await openArchiveIfAny(options.root && asFilePath(options.root));
  const settings = new Settings({ ...options, archive, library: options });
  const baseline = options.baseline === undefined ? undefined : await Baseline.read(asFilePath(options.baseline));
  const newBaseline = options.writeBaseline === undefined ? undefined : new Baseline(asFilePath(options.writeBaseline));
  const outcome: LintFilesResult = { files: [], failures: [] };
  const run = await LintRun.plan(paths.map(asFilePath), settings, releasesIn(options), options);
  for (const path of run.files) {
    try {
      for (const checked of await run.check(path)) {
        const report = reportOf(path, checked, settings.root);
        newBaseline?.record(report);
        const diagnostics = newBaseline ? [] : (baseline?.withoutKnown(report) ?? report).diagnostics;
        for (const one of diagnostics) lintedLines.set(one, report.lineText(one.line, one.file));
        outcome.files.push({ file: report.file, ...checked.result, diagnostics });
      }
    } catch (error) {
      // A rule that throws is a fault of the program and not of the file, and a baseline must not miss a file.
      if (!(error instanceof CupsconfError) || isCustomRuleFailure(error) || newBaseline) throw error;
      outcome.failures.push({ file: path, message: error.message });
    }
  }
  await newBaseline?.write();
  const customRuleNames = options.customRules?.map(({ name }) => name);
  const remarks = [...run.remarks, ...settings.unread, ...(baseline?.remarks(customRuleNames) ?? [])];
  if (remarks.length > 0) outcome.remarks = remarks;
  if (options.customRules?.length) outcome.customRules = options.customRules.map(infoOf);
  return outcome;
}

function infoOf({ name, severity, description }: CustomRule): CustomRuleInfo {
  return description === undefined ? { name, severity } : { name, severity, description };
}
