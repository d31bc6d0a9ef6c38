// Lints or fixes one file that is a config itself.

import type { Document } from "../config/model/document.js";
import type { LintResult } from "../lint/diagnostic.js";
import type { LintContext } from "../lint/engine/context.js";
import { lintDecoded, lintWithVerifiedFixes } from "../lint/lint.js";
import { type FixResult, fix } from "../rewrite/fix/fix.js";
import { plural } from "../util/english.js";
import { CupsconfError } from "../util/error.js";
import { decode } from "../util/source.js";
import type { FileSetup } from "./io/find/settings.js";
import { displayName, readConfigAt, STDIN } from "./io/read-file.js";
import { withPathInErrors } from "./io/system.js";
import { type Changed, changeFiles, type FileChange } from "./io/write/change-files.js";

export interface FixFlags {
  /** Apply the fixes that change no behaviour. */
  fix?: boolean;
  /** With `fix`, apply suggestions too. */
  unsafe?: boolean;
  /** With `fix`, write nothing. The findings are those that would remain. */
  dryRun?: boolean;
  /** With `fix`, keep the old file as FILE.bak. */
  backup?: boolean;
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
  /** Set if `source` is a deployment file: its text, in which the findings count their columns. */
  deploymentText?: string;
  /** Set for a deployment file that builds a config for a release that nothing names. */
  assumesRelease?: boolean;
}

export async function fixFile(options: FileSetup, { unsafe, dryRun, backup }: FixFlags): Promise<Checked> {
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

export function lintFile(options: FileSetup, source: Uint8Array = readConfigAt(options)): Checked {
  let document: Document | undefined;
  const check = (context: LintContext): LintResult => {
    document = context.document;
    return lintWithVerifiedFixes(context, options);
  };
  const result = withPathInErrors(displayName(options.path), () => lintDecoded(decode(source), options, check));
  return { options, source, document, result, remarks: [] };
}
