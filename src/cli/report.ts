import { VERSION } from "../host/package.js";
import { terminalWidth, useColor } from "../host/terminal.js";
import { type LintResult, SEVERITIES, type Severity } from "../lint/diagnostic.js";
import type { Reporter } from "../lint/reporters/reporter.js";
import { REPORTERS } from "../lint/reporters.js";

export interface ReportFlags {
  format: keyof typeof REPORTERS;
  failOn: Severity | "never";
}

export async function reporterFor({ format }: ReportFlags, colour: boolean = useColor()): Promise<Reporter> {
  // Loading picocolors opens process.stdout, which a run into a pipe can do without.
  const palette = colour ? (await import("picocolors")).default.createColors(true) : undefined;
  return REPORTERS[format]({ palette, width: terminalWidth(), version: VERSION });
}

export function fails({ diagnostics }: LintResult, { failOn }: ReportFlags): boolean {
  return (
    failOn !== "never" && diagnostics.some(({ severity }) => SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(failOn))
  );
}
