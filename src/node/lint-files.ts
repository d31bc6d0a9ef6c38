// Lints files on this computer. LintRun finds the configs and what the deployment files build, and Settings works out
// the release and what lies beside each file. The command and the library share these steps:
//
//   const { files, failures } = await lintFiles(["/etc/cups"], { cups: "debian-12" });

import { findRelease } from "../config/catalog/releases/releases.js";
import type { LintResult } from "../lint/diagnostic.js";
import { checkRuleSettings } from "../lint/lint.js";
import type { FileFailure, FileReport } from "../lint/reporters/reporter.js";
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
import { type CommonFlags, FILE_SHAPE, type FileOptions, INSTALLED, Settings } from "./io/find/settings.js";
import { withForwardSlashes } from "./io/paths.js";
import { asFilePath } from "./io/read-file.js";
import { type GivenRoot, openArchiveIfAny } from "./io/roots/given-root.js";
import type { Checked, FixFlags } from "./lint-file.js";
import { LintRun } from "./lint-run.js";

export interface LintFilesOptions extends FileOptions, FixFlags, Pick<CommonFlags, "template" | "rules"> {
  /** The path of a baseline, whose findings are left out. */
  baseline?: string;
}

/** What `cupsconf lint --format json` prints. */
export interface LintFilesResult {
  files: (LintResult & { file: string })[];
  /** The files that could not be read. */
  failures: FileFailure[];
  /** Files that were skipped, and the like. Missing if there are none. */
  remarks?: string[];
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

/** Lints files, folders and globs as the command does. With no path, it looks below the current folder. */
export async function lintFiles(paths: readonly string[] = [], given: LintFilesOptions = {}): Promise<LintFilesResult> {
  const options = validateOptions("The options", given, {
    ...FILE_SHAPE,
    template: BOOLEAN_TYPE,
    rules: OBJECT_TYPE,
    fix: BOOLEAN_TYPE,
    unsafe: BOOLEAN_TYPE,
    dryRun: BOOLEAN_TYPE,
    backup: BOOLEAN_TYPE,
    baseline: STRING_TYPE,
  });
  checkArgument("The paths", paths, STRING_ARRAY_TYPE);
  // A bad option is thrown here, and not reported as a failure of each file.
  checkRuleSettings(options.rules ?? {});
  releasesIn(options);
  const archive = await openArchiveIfAny(options.root && asFilePath(options.root));
  const settings = new Settings({ ...options, archive });
  const baseline = options.baseline === undefined ? undefined : await Baseline.read(asFilePath(options.baseline));
  const outcome: LintFilesResult = { files: [], failures: [] };
  const run = await LintRun.plan(paths.map(asFilePath), settings, releasesIn(options), options);
  for (const path of run.files) {
    try {
      for (const one of await run.check(path)) {
        const { diagnostics } = baseline?.withoutKnown(reportOf(path, one, settings.root)) ?? one.result;
        outcome.files.push({ file: withForwardSlashes(path), ...one.result, diagnostics });
      }
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      outcome.failures.push({ file: path, message: error.message });
    }
  }
  const all = [...run.remarks, ...settings.unread, ...(baseline?.remarks() ?? [])];
  return all.length > 0 ? { ...outcome, remarks: all } : outcome;
}
