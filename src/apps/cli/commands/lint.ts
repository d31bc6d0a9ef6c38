import { type Command, Option } from "commander";
import { DEFAULT_RELEASE } from "../../../config/catalog/releases/releases.js";
import { isFragment, isTemplate, kindOf } from "../../../config/model/load/read-options.js";
import type { LintResult } from "../../../lint/diagnostic.js";
import { lintDecoded } from "../../../lint/lint.js";
import type { FileFailure } from "../../../lint/reporters/reporter.js";
import { Baseline } from "../../../node/baseline.js";
import { NothingFound } from "../../../node/io/find/discover.js";
import { type CommonFlags, Settings } from "../../../node/io/find/settings.js";
import { shortPath } from "../../../node/io/paths.js";
import { displayName, STDIN } from "../../../node/io/read-file.js";
import { output, outputConfig, Progress, printMessage, useColor } from "../../../node/io/terminal.js";
import type { Checked } from "../../../node/lint-file.js";
import { type LintFilesOptions, releasesIn, reportOf } from "../../../node/lint-files.js";
import { LintRun } from "../../../node/lint-run.js";
import { plural } from "../../../util/english.js";
import { badOption, CupsconfError } from "../../../util/error.js";
import { decode } from "../../../util/source.js";
import { parseReleaseListFlag, withCommonFlags, withReportFlags, withTemplateFlags } from "../flags.js";
import { ReleaseRemark, settingsFor } from "../release-remark.js";
import { outputJson, type ReportFlags, reachesFailLevel, reporterFor } from "../report.js";
import { formatOfFileName, ReportFile } from "../report-file.js";
import { describeUsage, type Finish } from "../usage.js";

export type LintFlags = CommonFlags & LintFilesOptions & ReportFlags & { output?: string };

/** The parts of a result that count when two releases are compared. Messages are left out, as they name the release. */
function resultKey({ accepted, diagnostics }: LintResult): string {
  return `${accepted} ${diagnostics.map(({ rule, line, severity }) => `${rule} ${line} ${severity}`)}`;
}

/** A file's name in the report. JSON gives a path as the caller spelt it, since programs look their files up by it. */
function nameOf(path: string, { stdinFilename, format }: LintFlags): string {
  const given = path === STDIN ? stdinFilename : path;
  if (given === undefined) return displayName(path);
  return format === "json" ? given : shortPath(given);
}

async function writeBaseline(target: string, run: LintRun, settings: Settings, flags: LintFlags): Promise<number> {
  const baseline = new Baseline(target);
  for (const path of run.files)
    for (const checked of await run.check(path)) baseline.record(reportOf(nameOf(path, flags), checked, settings.root));
  printMessage(`Wrote ${plural(await baseline.write(), "known finding")} to ${target}.`);
  return 0;
}

/** Prints the settings that apply to one file, in the form of a .cupsconfrc.json. */
async function printConfig(paths: readonly string[], flags: LintFlags): Promise<number> {
  if (paths.length > 1) throw badOption("--print-config takes one file.");
  const [path = "cupsd.conf"] = paths;
  const settings = settingsFor(flags);
  const options = await settings.optionsFor(path);
  const fragment = isFragment(options, decode(settings.root.tryRead(path) ?? "").text);
  const { cups = DEFAULT_RELEASE, rules = {}, expect = {} } = options;
  const reading = { cups, kind: kindOf(options), template: isTemplate(options), fragment };
  outputJson({ ...reading, rules, expect });
  return 0;
}

/**
 * Finds the files and reads the baseline. If that fails there is still a report, since a pipeline uploads it whatever
 * the exit code, and the file of an earlier run must not pass for this one's.
 */
async function prepareRun(
  paths: readonly string[],
  settings: Settings,
  flags: LintFlags,
  reportFile: ReportFile | undefined,
): Promise<{ run: LintRun; baseline: Baseline | undefined }> {
  try {
    const run = await LintRun.plan(paths, settings, releasesIn(flags), flags);
    return { run, baseline: flags.baseline === undefined ? undefined : await Baseline.read(flags.baseline) };
  } catch (error) {
    if (!(error instanceof CupsconfError)) throw error;
    const failures = [{ file: paths[0] ?? ".", message: error.message }];
    if (reportFile) await reportFile.write(failures);
    else if (error instanceof NothingFound && !flags.fix) {
      const reporter = await reporterFor(flags);
      output(reporter.start() + reporter.end(failures));
    }
    throw error;
  }
}

/** If the release was only assumed, has `remark` find out whether another one would give other findings. */
function compareWithOtherReleases(checked: Checked, remark: ReleaseRemark): void {
  const { options, source, document, result, deploymentText } = checked;
  if (deploymentText !== undefined) {
    // Another release starts from another default file, so there is no cheap second opinion.
    if (checked.assumesRelease) remark.assume();
    return;
  }
  const resultKeyOn = (cups: string | undefined): string => {
    const alreadyParsed = { ...options, parsed: document, cups };
    return resultKey(lintDecoded(decode(source), alreadyParsed));
  };
  remark.consider(options, source.length, resultKeyOn, resultKey(result));
}

async function lintCommand(
  paths: string[],
  given: LintFlags & { diff?: boolean; printConfig?: boolean },
): Promise<number> {
  if (given.printConfig) return printConfig(paths, given);
  const flags = given.diff ? { ...given, fix: true, unsafe: given.unsafe ?? !given.fix, dryRun: true } : given;
  if ((flags.unsafe || flags.dryRun || flags.backup) && !flags.fix)
    throw badOption("--unsafe, --dry-run and --backup go with --fix.");
  const remark = flags.quiet ? (): void => {} : printMessage;
  const settings = new Settings(flags, remark);
  const hasOutputFile = flags.output !== undefined && flags.output !== STDIN;
  const reportFile = hasOutputFile ? await ReportFile.open(flags.output as string, flags) : undefined;
  const { run, baseline } = await prepareRun(paths, settings, flags, reportFile);
  const { files, remarks } = run;
  if (flags.writeBaseline !== undefined) return writeBaseline(flags.writeBaseline, run, settings, flags);
  // Where the output is a diff or the fixed text, the report goes to standard error.
  const outputsFix = flags.dryRun || (flags.fix && files.includes(STDIN));
  const write = outputsFix ? (text: string): void => void (text && printMessage(text.trimEnd())) : output;
  const reporter = await reporterFor(reportFile ? { ...flags, format: "text" } : flags, !outputsFix && useColor());
  const releaseRemark = new ReleaseRemark();
  const failures: FileFailure[] = [];
  const progress = new Progress(files.length);
  let failed = false;

  write(reporter.start());
  for (const path of files) {
    const name = nameOf(path, flags);
    try {
      const results = await run.check(path);
      for (const checked of results) {
        if (flags.dryRun) checked.changes?.forEach((await import("../deliver.js")).outputDiff);
        else if (flags.fix && path === STDIN) outputConfig(checked.source);
        for (const remark of checked.remarks) printMessage(remark);
        const whole = { ...reportOf(name, checked, settings.root), namesRelease: results.length > 1 };
        const report = baseline?.withoutKnown(whole) ?? whole;
        failed ||= reachesFailLevel(report, flags);
        if (!flags.quiet) compareWithOtherReleases(checked, releaseRemark);
        reportFile?.add(report);
        const text = reporter.file(report);
        if (text) progress.clear();
        write(text);
      }
    } catch (error) {
      if (!(error instanceof CupsconfError)) throw error;
      progress.clear();
      printMessage(`cupsconf: ${error.message}`);
      failures.push({ file: name, message: error.message });
    }
    progress.step();
  }
  progress.clear();
  const allRemarks = [...remarks, ...settings.unread, ...(baseline?.remarks() ?? [])];
  const more = allRemarks.length > 0 ? { remarks: allRemarks } : undefined;
  write(reporter.end(failures, more));
  // Settings has already remarked on the files that it did not read.
  for (const text of allRemarks) if (!settings.unread.includes(text)) remark(text);
  releaseRemark.tell();
  await reportFile?.write(failures, more);
  if (failures.length > 0) return 2;
  return failed ? 1 : 0;
}

export function defineLint(command: Command, finish: Finish): void {
  describeUsage(
    command,
    "report what cupsd would refuse, ignore or misread",
    "",
    "/etc/cups --cups debian-12",
    "'roles/**/cupsd.conf.j2' --format sarif --output cupsconf.sarif",
    "cupsd.conf --fix",
  )
    .argument("[paths...]", "files, folders, globs or - (default: the files below the current folder)")

    .option("--fix", "apply the fixes that change no behaviour")
    .option("--unsafe", "with --fix, apply suggestions too")
    .option("--dry-run", "with --fix, print a unified diff and write nothing")
    .option("--diff", "print what --fix --unsafe would change, and write nothing")
    .option("--backup", "with --fix, keep the old file as FILE.bak")
    .addOption(new Option("--quiet", "print the findings, and no summary or remark").conflicts("notes"))
    .option("--print-config", "print the settings that apply to a file, and do not lint it")
    .addOption(
      new Option(
        "--output <file>",
        "write the report there, and show the findings as text (.sarif, .json and .xml imply their format)",
      ).conflicts(["printConfig", "writeBaseline"]),
    )
    .option("--baseline <file>", "do not report the findings that are in this file")
    .addOption(
      new Option("--write-baseline <file>", "record today's findings as known, and exit 0").conflicts([
        "baseline",
        "fix",
        "diff",
      ]),
    );
  const cups = "a release, a distribution such as debian-12, a package version, or installed; several with commas";
  withCommonFlags(withTemplateFlags(withReportFlags(command)), cups, parseReleaseListFlag).action(
    async (paths, flags) => {
      const isFormatGiven = command.getOptionValueSource("format") !== "default";
      const impliedFormat = isFormatGiven ? undefined : formatOfFileName(flags.output ?? "");
      finish(await lintCommand(paths, { ...flags, format: impliedFormat ?? flags.format }));
    },
  );
}
