// A reporter turns lint results into text in one format. It is fed one file at a time and returns the text to write:
//
//   write(reporter.start());
//   for (const report of reports) write(reporter.file(report));
//   write(reporter.end(failures));

import type { Diagnostic, LintResult } from "../diagnostic.js";
import { isPrimary } from "../engine/overlaps.js";
import { isRoutine } from "./priority.js";

export interface FileReport extends LintResult {
  file: string;
  /** The file comes once for each of several releases, so its findings have to say which. */
  namesRelease?: boolean;
  /** The text of a line of the file, or of one that it includes. */
  lineText(line: number, file?: string): string;
}

export interface FileFailure {
  file: string;
  message: string;
}

/** Each step returns the text to write next, so that a long run holds no more than one file. */
export interface Reporter {
  start(): string;
  file(report: FileReport): string;
  /** `more` holds further fields for JSON. */
  end(failures: readonly FileFailure[], more?: object): string;
}

export type Palette = Record<"bold" | "dim" | "red" | "yellow" | "blue", (text: string) => string>;

export interface ReporterOptions {
  /** Missing for no colour. */
  palette?: Palette;
  /** The columns to wrap messages to. Missing for a line each. */
  width?: number;
  version: string;
  /** Show routine notes. JSON and JUnit always have them. */
  notes: boolean;
  /** Leave out the summary, and every note that does not fail the run. */
  quiet?: boolean;
  /** For text in a file, whose reader does not see standard error: name the files that could not be checked. */
  listsFailures?: boolean;
}

/** The findings that do not merely follow from another. If the report names its release, so does each message. */
export function primaryFindings(report: FileReport): Diagnostic[] {
  const findings = report.diagnostics.filter(isPrimary);
  if (!report.namesRelease) return findings;
  return findings.map((finding) => ({ ...finding, message: `On ${report.cups}: ${finding.message}` }));
}

/** The primary findings, without the notes that the options leave out. */
export function findingsToShow(report: FileReport, { notes, quiet }: ReporterOptions): Diagnostic[] {
  const findings = primaryFindings(report);
  if (notes) return findings;
  if (quiet) return findings.filter(({ severity }) => severity !== "info");
  return findings.filter((finding) => !isRoutine(finding));
}

/** JSON that cannot disturb a terminal: DEL, C1 controls and direction marks are escaped too. */
export function inertJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(
    /[\x7f-\x9f\u200b-\u200f\u2028-\u202e\u2066-\u2069\ufeff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Returns a function that writes the items of one JSON array, a line each. */
export function jsonItems(): (items: readonly unknown[]) => string {
  let separator = "\n";
  return (items) =>
    items
      .map((item) => {
        const text = separator + inertJson(item);
        separator = ",\n";
        return text;
      })
      .join("");
}
