import { type LintResult, SEVERITIES, type Severity } from "../../lint/diagnostic.js";
import { inertJson, type Reporter, type ReporterOptions } from "../../lint/reporters/reporter.js";
import { VERSION } from "../../node/io/start/package.js";
import { output, terminalWidth, useColor } from "../../node/io/terminal.js";
import { REPORTERS, type ReportFormat, withPathsFor } from "../../node/report-formats.js";

export interface ReportFlags {
  format: ReportFormat;
  failOn: Severity | "never";
  notes?: boolean;
  quiet?: boolean;
}

async function createReporter(
  { format, notes, quiet, failOn }: ReportFlags,
  layout: Pick<ReporterOptions, "palette" | "width" | "listsFailures">,
): Promise<Reporter> {
  const showsNotes = notes === true || failOn === "info";
  const reporter = await REPORTERS[format]({ ...layout, version: VERSION, notes: showsNotes, quiet });
  return withPathsFor(format, reporter);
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
