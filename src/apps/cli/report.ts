import { type LintResult, SEVERITIES, type Severity } from "../../lint/diagnostic.js";
import { inertJson, type Reporter, type ReporterOptions } from "../../lint/reporters/reporter.js";
import { repositoryPath } from "../../node/io/paths.js";
import { displayName, STDIN } from "../../node/io/read-file.js";
import { VERSION } from "../../node/io/start/package.js";
import { output, terminalWidth, useColor } from "../../node/io/terminal.js";
import { REPORTERS } from "../../node/report-formats.js";

export interface ReportFlags {
  format: keyof typeof REPORTERS;
  failOn: Severity | "never";
  notes?: boolean;
  quiet?: boolean;
}

/**
 * Wraps a reporter so that its paths start at the top of the repository. A CI service needs that to place a finding,
 * whatever folder the job runs in.
 */
function withRepositoryPaths(reporter: Reporter): Reporter {
  const toRepositoryPath = (path: string): string => (path === displayName(STDIN) ? path : repositoryPath(path));
  return {
    start: () => reporter.start(),
    file: (report) => {
      const originalPaths = new Map(
        report.diagnostics.flatMap(({ file }) => (file ? [[toRepositoryPath(file), file] as const] : [])),
      );
      return reporter.file({
        ...report,
        file: toRepositoryPath(report.file),
        diagnostics: report.diagnostics.map((one) => (one.file ? { ...one, file: toRepositoryPath(one.file) } : one)),
        lineText: (line, file) => report.lineText(line, file && originalPaths.get(file)),
      });
    },
    end: (failures, more) =>
      reporter.end(
        failures.map((one) => ({ ...one, file: toRepositoryPath(one.file) })),
        more,
      ),
  };
}

async function createReporter(
  { format, notes, quiet, failOn }: ReportFlags,
  layout: Pick<ReporterOptions, "palette" | "width" | "listsFailures">,
): Promise<Reporter> {
  const showsNotes = notes === true || failOn === "info";
  const reporter = await REPORTERS[format]({ ...layout, version: VERSION, notes: showsNotes, quiet });
  return ["github", "gitlab", "sarif"].includes(format) ? withRepositoryPaths(reporter) : reporter;
}

/** The reporter for standard output or standard error. */
export async function reporterFor(flags: ReportFlags, colour: boolean = useColor()): Promise<Reporter> {
  // Loading picocolors opens process.stdout, which a run into a pipe can do without.
  const palette = colour ? (await import("picocolors")).default.createColors(true) : undefined;
  return createReporter(flags, { palette, width: terminalWidth() });
}

/** The reporter for a file, which has no colour and no wrapped lines, whatever standard output is. */
export function fileReporterFor(flags: ReportFlags): Promise<Reporter> {
  return createReporter(flags, { listsFailures: true });
}

/** True if a finding is at least as severe as --fail-on. */
export function reachesFailLevel({ diagnostics }: LintResult, { failOn }: ReportFlags): boolean {
  return (
    failOn !== "never" && diagnostics.some(({ severity }) => SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(failOn))
  );
}

export function outputJson(value: unknown): void {
  output(`${inertJson(value, 2)}\n`);
}
