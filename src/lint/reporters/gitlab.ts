import type { Diagnostic, Severity } from "../diagnostic.js";
import { digest, fingerprinter } from "./fingerprints.js";
import { opensAdministration, opensServer } from "./priority.js";
import { type FileFailure, findingsToShow, jsonItems, type Reporter, type ReporterOptions } from "./reporter.js";

const SEVERITY_NAMES: Readonly<Record<Severity, string>> = { error: "major", warning: "minor", info: "info" };

function severityOf(diagnostic: Diagnostic): string {
  if (diagnostic.fatal) return "blocker";
  if (opensAdministration(diagnostic)) return "critical";
  return opensServer(diagnostic) ? "major" : SEVERITY_NAMES[diagnostic.severity];
}

function unreadable({ file, message }: FileFailure): object {
  const location = { path: file, lines: { begin: 1, end: 1 } };
  return {
    description: message,
    check_name: "unreadable-file",
    fingerprint: digest(file),
    severity: "blocker",
    location,
  };
}

export function gitlabReporter(options: ReporterOptions): Reporter {
  const items = jsonItems();
  return {
    start: () => "[",
    file: (report) => {
      const fingerprintOf = fingerprinter(report);
      return items(
        findingsToShow(report, options).map((diagnostic) => {
          const { rule, message, file, line, endLine } = diagnostic;
          return {
            description: message,
            check_name: rule,
            fingerprint: fingerprintOf(diagnostic),
            severity: severityOf(diagnostic),
            location: { path: file ?? report.file, lines: { begin: line, end: endLine } },
          };
        }),
      );
    },
    end: (failures) => `${items(failures.map(unreadable))}\n]\n`,
  };
}
