// Lints files on this computer. For each path, Settings works out the release and what lies beside the file. Then the
// file is linted, fixed, or searched for embedded configs. The command and the library share these steps:
//
//   const { files, failures } = await lintFiles(["/etc/cups"], { cups: "debian-12" });

import { findRelease } from "../config/catalog/releases/releases.js";
import type { Document } from "../config/model/document.js";
import type { LintResult } from "../lint/diagnostic.js";
import type { LintContext } from "../lint/engine/context.js";
import { checkRuleSettings, lintDecoded, lintWithVerifiedFixes } from "../lint/lint.js";
import type { FileFailure, FileReport } from "../lint/reporters/reporter.js";
import type { DeploymentFile } from "../repository/embedded.js";
import { deploymentFormatOf } from "../repository/holder-format.js";
import { lintDeploymentFile } from "../repository/lint-holder.js";
import { type FixResult, fix } from "../rewrite/fix/fix.js";
import {
  BOOLEAN_TYPE,
  checkArgument,
  OBJECT_TYPE,
  STRING_ARRAY_TYPE,
  STRING_TYPE,
  validateOptions,
} from "../util/arguments.js";
import { getOrInsert, unique } from "../util/collections.js";
import { plural } from "../util/english.js";
import { badOption, CupsconfError } from "../util/error.js";
import { LineIndex } from "../util/positions.js";
import { decode, type Source } from "../util/source.js";
import { Baseline } from "./baseline.js";
import { discover } from "./io/find/discover.js";
import { deploymentFileIn } from "./io/find/holders.js";
import {
  type CommonFlags,
  FILE_SHAPE,
  type FileOptions,
  type FileSetup,
  INSTALLED,
  Settings,
} from "./io/find/settings.js";
import { withForwardSlashes } from "./io/paths.js";
import { asFilePath, displayName, isFile, readConfigAt, STDIN } from "./io/read-file.js";
import { type GivenRoot, openArchiveIfAny } from "./io/roots/given-root.js";
import { withPathInErrors } from "./io/system.js";
import { type Changed, changeFiles, type FileChange } from "./io/write/change-files.js";

export interface LintFilesOptions extends FileOptions, Pick<CommonFlags, "template" | "rules"> {
  /** Apply the fixes that change no behaviour. */
  fix?: boolean;
  /** With `fix`, apply suggestions too. */
  unsafe?: boolean;
  /** With `fix`, write nothing. The findings are those that would remain. */
  dryRun?: boolean;
  /** With `fix`, keep the old file as FILE.bak. */
  backup?: boolean;
  /** The path of a baseline, whose findings are left out. */
  baseline?: string;
}

/** What `cupsconf lint --format json` prints. */
export interface LintFilesResult {
  files: (LintResult & { file: string })[];
  /** The files that could not be read. */
  failures: FileFailure[];
  /** Files that were skipped, scripts that change a config, and the like. Missing if there are none. */
  remarks?: string[];
}

/** The outcome of linting one file for one release, after any fixes. */
export interface Checked {
  options: FileSetup;
  source: Uint8Array;
  /** `source` as it was parsed. */
  document?: Document | undefined;
  result: LintResult;
  /** Messages for the user on what was done to the file. */
  remarks: string[];
  changes?: FileChange[];
  /** Set if `source` is a deployment file, with configs inside it. */
  deploymentFile?: DeploymentFile;
}

async function fixFile(options: FileSetup, { unsafe, dryRun, backup }: LintFilesOptions): Promise<Checked> {
  const { path } = options;
  let fixed: FixResult<Uint8Array> | undefined;
  let changed: Changed;
  try {
    changed = await changeFiles({ paths: [path], options, approach: "swept", dryRun, backup }, (source) => {
      fixed = withPathInErrors(displayName(path), () => fix(source, { ...options, unsafe }));
      return [fixed.output];
    });
  } catch (error) {
    if (!(error instanceof CupsconfError) || error.code !== "not-a-config") throw error;
    return { ...lintFile(options), remarks: [error.message] };
  }
  const { output, applied, notes, ...result } = fixed as FixResult<Uint8Array>;
  const verb = dryRun ? "Would make" : "Made";
  const made = applied > 0 && path !== STDIN ? [`${verb} ${plural(applied, "change")} in ${path}.`] : [];
  return { options, source: output, result, remarks: [...made, ...notes], changes: changed.changes };
}

function lintFile(options: FileSetup, source: Uint8Array = readConfigAt(options)): Checked {
  let document: Document | undefined;
  const check = (context: LintContext): LintResult => {
    document = context.document;
    return lintWithVerifiedFixes(context, options);
  };
  const result = withPathInErrors(displayName(options.path), () => lintDecoded(decode(source), options, check));
  return { options, source, document, result, remarks: [] };
}

function lintEmbedded(
  deploymentFile: DeploymentFile,
  options: FileSetup,
  source: Uint8Array,
  { fix }: LintFilesOptions,
): Checked {
  const name = displayName(options.path);
  const result = withPathInErrors(name, () => lintDeploymentFile(deploymentFile, options));
  const remarks = fix ? [`${name} was not changed: a config inside another file is only linted.`] : [];
  return { options, source, result, remarks, deploymentFile };
}

/** The releases that --cups lists. Without the flag it is [undefined], which leaves the release to the settings. */
export function releasesIn({ cups, fix }: LintFilesOptions): (string | undefined)[] {
  const releases = cups === undefined ? [undefined] : unique(cups.split(",").map((name) => name.trim()));
  for (const name of releases) if (name !== INSTALLED) findRelease(name);
  if (fix && releases.length > 1)
    throw badOption("A fix is checked for one release only, so give just one with --fix.");
  return releases;
}

/** Lints or fixes one file, once for each release. It is read only once, since it may be a pipe. */
export async function checkFile(path: string, settings: Settings, flags: LintFilesOptions): Promise<Checked[]> {
  const checked: Checked[] = [];
  for (const release of releasesIn(flags)) {
    const options = await settings.optionsFor(path, release);
    // A fix reads its file under a lock, and a pipe gives its content only once.
    const isNamedAsDeploymentFile = deploymentFormatOf(options.fileName ?? "", () => undefined) !== undefined;
    const isReadByFix = flags.fix && !isNamedAsDeploymentFile && !isFile(options.path);
    const source = isReadByFix ? undefined : (checked[0]?.source ?? readConfigAt(options));
    const deploymentFile = source && (await deploymentFileIn(source, options));
    if (deploymentFile) checked.push(lintEmbedded(deploymentFile, options, source, flags));
    else checked.push(flags.fix ? await fixFile(options, flags) : lintFile(options, source));
  }
  return checked;
}

/** A result as the reporters take it, with access to the text of its lines. */
export function reportOf(
  name: string,
  { source, result, deploymentFile }: Pick<Checked, "source" | "result" | "deploymentFile">,
  root: GivenRoot,
): FileReport {
  const indexes = new Map<string | undefined, LineIndex>();
  const contentOf = (file: string | undefined): Source => {
    if (file === undefined) return deploymentFile?.text ?? source;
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
  const { files, remarks } = await discover(paths.map(asFilePath), settings, true);
  for (const path of files) {
    try {
      for (const one of await checkFile(path, settings, options)) {
        const { diagnostics } = baseline?.withoutKnown(reportOf(path, one, settings.root)) ?? one.result;
        outcome.files.push({ file: withForwardSlashes(path), ...one.result, diagnostics });
      }
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      outcome.failures.push({ file: path, message: error.message });
    }
  }
  const all = [...remarks, ...settings.unread, ...(baseline?.remarks() ?? [])];
  return all.length > 0 ? { ...outcome, remarks: all } : outcome;
}
