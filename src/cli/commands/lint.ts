import { lint } from "../../change/fix/vetting.js";
import { discover } from "../../host/discover.js";
import { checkFile, type LintFilesOptions, releasesIn, reportOf } from "../../host/lint-files.js";
import { displayName, STDIN } from "../../host/read-file.js";
import type { CommonFlags } from "../../host/settings.js";
import { output, outputConfig, Progress, tell, useColor } from "../../host/terminal.js";
import type { LintResult } from "../../lint/diagnostic.js";
import type { FileFailure } from "../../lint/reporters/reporter.js";
import { CupsconfError } from "../../text/error.js";
import { ReleaseRemark, settingsFor } from "../release-remark.js";
import { fails, type ReportFlags, reporterFor } from "../report.js";

export type LintFlags = CommonFlags & LintFilesOptions & ReportFlags;

function gist({ accepted, diagnostics }: LintResult): string {
  return `${accepted} ${diagnostics.map(({ rule, line, severity }) => `${rule} ${line} ${severity}`)}`;
}

export async function lintCommand(paths: string[], flags: LintFlags): Promise<number> {
  if ((flags.unsafe || flags.dryRun || flags.backup) && !flags.fix)
    throw new CupsconfError("invalid-option", "--unsafe, --dry-run and --backup go with --fix.");
  const settings = settingsFor(flags);
  const { files, remarks } = await discover(paths, settings);
  for (const remark of remarks) tell(remark);
  // Where the output is a diff or the fixed text, the report goes to standard error.
  const outputsFix = flags.dryRun || (flags.fix && files.includes(STDIN));
  const write = outputsFix ? (text: string): void => void (text && tell(text.trimEnd())) : output;
  const reporter = await reporterFor(flags, !outputsFix && useColor());
  const namesRelease = releasesIn(flags).length > 1;
  const assumption = new ReleaseRemark();
  const failures: FileFailure[] = [];
  const progress = new Progress(files.length);
  let failed = false;

  write(reporter.start());
  for (const path of files) {
    const name = path === STDIN ? (flags.stdinFilename ?? displayName(path)) : path;
    try {
      for (const checked of await checkFile(path, settings, flags)) {
        const { options, source, result } = checked;
        if (flags.dryRun) checked.changes?.forEach((await import("../deliver.js")).outputDiff);
        else if (flags.fix && path === STDIN) outputConfig(source);
        for (const remark of checked.remarks) tell(remark);
        failed ||= fails(result, flags);
        assumption.consider(options, source.length, (cups) => gist(lint(source, { ...options, cups })), gist(result));
        const text = reporter.file({ ...reportOf(name, checked), namesRelease });
        if (text) progress.clear();
        write(text);
      }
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
  assumption.tell();
  if (failures.length > 0) return 2;
  return failed ? 1 : 0;
}
