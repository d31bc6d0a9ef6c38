import { fix } from "../../change/fix/fix.js";
import { discover } from "../../host/discover.js";
import { VERSION } from "../../host/package.js";
import { withForwardSlashes } from "../../host/paths.js";
import { displayName, readConfig, STDIN } from "../../host/read-file.js";
import { type CommonFlags, Settings } from "../../host/settings.js";
import { about } from "../../host/system.js";
import { output, Progress, tell, useColor } from "../../host/terminal.js";
import { type LintResult, SEVERITIES, type Severity } from "../../lint/diagnostic.js";
import { type LintOptions, lint } from "../../lint/lint.js";
import type { FileFailure, FileReport } from "../../lint/reporters/reporter.js";
import { REPORTERS } from "../../lint/reporters.js";
import { obtain } from "../../text/collections.js";
import { CupsconfError } from "../../text/error.js";
import { LineIndex } from "../../text/positions.js";
import { decode } from "../../text/source.js";
import { plural } from "../../text/words.js";

export interface LintFlags extends CommonFlags {
  format: keyof typeof REPORTERS;
  failOn: Severity | "never";
  fix?: boolean;
  unsafe?: boolean;
}

interface Checked {
  source: Uint8Array;
  result: LintResult;
}

async function fixFile(path: string, options: LintOptions, unsafe: boolean | undefined): Promise<Checked> {
  const run = (source: Uint8Array): ReturnType<typeof fix<Uint8Array>> =>
    about(displayName(path), () => fix(source, { ...options, unsafe }));
  let result = run(readConfig(path));
  if (path === STDIN) {
    (await import("../deliver.js")).outputConfig(result.output);
  } else if (result.applied > 0) {
    (await import("../../host/transaction.js")).updateFiles([path], ([source = new Uint8Array()]) => {
      result = run(source);
      return [result.output];
    });
    tell(`Made ${plural(result.applied, "change")} in ${path}.`);
  }
  return { source: result.output, result };
}

function lintFile(path: string, options: LintOptions): Checked {
  const source = readConfig(path);
  return { source, result: about(displayName(path), () => lint(source, options)) };
}

function reportOf(name: string, { source, result: { cups, accepted, diagnostics } }: Checked): FileReport {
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

export async function lintCommand(paths: string[], flags: LintFlags): Promise<number> {
  if (flags.unsafe && !flags.fix) throw new CupsconfError("invalid-option", "--unsafe goes with --fix.");
  const settings = new Settings(flags);
  const files = await discover(paths, settings);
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
      const options = await settings.optionsFor(path);
      const checked = flags.fix ? await fixFile(path, options, flags.unsafe) : lintFile(path, options);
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
