import { discover } from "../../host/discover.js";
import { checkFile, type LintFilesOptions, reportOf } from "../../host/lint-files.js";
import { VERSION } from "../../host/package.js";
import { displayName, STDIN } from "../../host/read-file.js";
import { type CommonFlags, Settings } from "../../host/settings.js";
import { output, outputConfig, Progress, tell, useColor } from "../../host/terminal.js";
import { SEVERITIES, type Severity } from "../../lint/diagnostic.js";
import type { FileFailure } from "../../lint/reporters/reporter.js";
import { REPORTERS } from "../../lint/reporters.js";
import { CupsconfError } from "../../text/error.js";

export interface LintFlags extends CommonFlags, LintFilesOptions {
  format: keyof typeof REPORTERS;
  failOn: Severity | "never";
}

export async function lintCommand(paths: string[], flags: LintFlags): Promise<number> {
  if (flags.unsafe && !flags.fix) throw new CupsconfError("invalid-option", "--unsafe goes with --fix.");
  const settings = new Settings(flags);
  const { files, remarks } = await discover(paths, settings);
  for (const remark of remarks) tell(remark);
  // With --fix on standard input, the output is the fixed text.
  const fixesStdin = flags.fix && files.includes(STDIN);
  const write = fixesStdin ? (text: string): void => void (text && tell(text.trimEnd())) : output;
  // Loading picocolors opens process.stdout, which a run into a pipe can do without.
  const palette = !fixesStdin && useColor() ? (await import("picocolors")).default.createColors(true) : undefined;
  const reporter = REPORTERS[flags.format]({ palette, version: VERSION });
  const failing = SEVERITIES.slice(0, SEVERITIES.indexOf(flags.failOn as Severity) + 1);
  const failures: FileFailure[] = [];
  const progress = new Progress(files.length);
  let failed = false;

  write(reporter.start());
  for (const path of files) {
    const name = path === STDIN ? (flags.stdinFilename ?? displayName(path)) : path;
    try {
      const checked = await checkFile(path, settings, flags);
      if (flags.fix && path === STDIN) outputConfig(checked.source);
      for (const remark of checked.remarks) tell(remark);
      failed ||= checked.result.diagnostics.some(({ severity }) => failing.includes(severity));
      const text = reporter.file(reportOf(name, checked));
      if (text) progress.clear();
      write(text);
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      progress.clear();
      tell(`cupsconf: ${error.message}`);
      failures.push({ file: name, message: error.message });
    }
    progress.step();
  }
  progress.clear();
  write(reporter.end(failures));
  if (failures.length > 0) return 2;
  return failed ? 1 : 0;
}
