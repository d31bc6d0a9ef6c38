import { findRelease } from "../catalog/releases.js";
import { type FixResult, fix } from "../change/fix/fix.js";
import { lint } from "../change/fix/vetting.js";
import type { LintResult } from "../lint/diagnostic.js";
import { checkRuleSettings, type LintOptions } from "../lint/lint.js";
import type { FileFailure, FileReport } from "../lint/reporters/reporter.js";
import { checkArgument, checked, RECORD, SWITCH, TEXTS } from "../text/arguments.js";
import { obtain } from "../text/collections.js";
import { CupsconfError } from "../text/error.js";
import { LineIndex } from "../text/positions.js";
import { decode } from "../text/source.js";
import { plural } from "../text/words.js";
import { changeFiles } from "./change-files.js";
import { discover } from "./discover.js";
import { withForwardSlashes } from "./paths.js";
import { asFilePath, displayName, readConfig, STDIN } from "./read-file.js";
import { type CommonFlags, FILE_SHAPE, type FileOptions, Settings } from "./settings.js";
import { about } from "./system.js";

export interface LintFilesOptions extends FileOptions, Pick<CommonFlags, "template" | "rules"> {
  /** Apply the fixes that change no behaviour. */
  fix?: boolean;
  /** With `fix`, apply suggestions too. */
  unsafe?: boolean;
}

/** What `cupsconf lint --format json` prints. */
export interface LintFilesResult {
  files: (LintResult & { file: string })[];
  /** The files that could not be read. */
  failures: FileFailure[];
}

/** One file, after any fixes. */
export interface Checked {
  source: Uint8Array;
  result: LintResult;
  /** For the user: what was done to the file. */
  remarks: string[];
}

async function fixFile(path: string, options: LintOptions, { unsafe }: LintFilesOptions): Promise<Checked> {
  let fixed: FixResult<Uint8Array> | undefined;
  try {
    await changeFiles({ paths: [path], options, approach: "swept" }, (source) => {
      fixed = about(displayName(path), () => fix(source, { ...options, unsafe }));
      return [fixed.output];
    });
  } catch (error) {
    if (!(error instanceof CupsconfError) || error.code !== "not-a-config") throw error;
    return { ...lintFile(path, options), remarks: [error.message] };
  }
  const { output, applied, notes, ...result } = fixed as FixResult<Uint8Array>;
  const made = applied > 0 && path !== STDIN ? [`Made ${plural(applied, "change")} in ${path}.`] : [];
  return { source: output, result, remarks: [...made, ...notes] };
}

function lintFile(path: string, options: LintOptions): Checked {
  const source = readConfig(path);
  return { source, result: about(displayName(path), () => lint(source, options)), remarks: [] };
}

export async function checkFile(path: string, settings: Settings, flags: LintFilesOptions): Promise<Checked> {
  const options = await settings.optionsFor(path);
  return flags.fix ? fixFile(path, options, flags) : lintFile(path, options);
}

export function reportOf(name: string, { source, result: { cups, accepted, diagnostics } }: Checked): FileReport {
  const indexes = new Map<string | undefined, LineIndex>();
  const indexOf = (file: string | undefined): LineIndex =>
    obtain(indexes, file, () => new LineIndex(decode(file === undefined ? source : readConfig(file)).text));
  return {
    file: withForwardSlashes(name),
    cups,
    accepted,
    diagnostics,
    lineText: (line, file) => indexOf(file).lineText(line),
  };
}

/** Lints files, folders and globs as the command does. With no path, it looks below the current folder. */
export async function lintFiles(paths: readonly string[] = [], given: LintFilesOptions = {}): Promise<LintFilesResult> {
  const options = checked("The options", given, {
    ...FILE_SHAPE,
    template: SWITCH,
    rules: RECORD,
    fix: SWITCH,
    unsafe: SWITCH,
  });
  checkArgument("The paths", paths, TEXTS);
  // A mistake in the call is no failure of each file.
  checkRuleSettings(options.rules ?? {});
  findRelease(options.cups);
  const settings = new Settings(options);
  const outcome: LintFilesResult = { files: [], failures: [] };
  for (const path of (await discover(paths.map(asFilePath), settings)).files) {
    try {
      const { result } = await checkFile(path, settings, options);
      outcome.files.push({ file: withForwardSlashes(path), ...result });
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      outcome.failures.push({ file: path, message: error.message });
    }
  }
  return outcome;
}
