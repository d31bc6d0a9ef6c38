import type { Severity } from "../diagnostic.js";
import { fingerprinter } from "./fingerprints.js";
import { causes, jsonItems, type Reporter } from "./reporter.js";

const SEVERITY_NAMES: Readonly<Record<Severity, string>> = { error: "major", warning: "minor", info: "info" };

export function gitlabReporter(): Reporter {
  const items = jsonItems();
  return {
    start: () => "[",
    file: (report) => {
      const fingerprintOf = fingerprinter(report);
      return items(
        causes(report).map((diagnostic) => {
          const { rule, severity, fatal, message, file, line, endLine } = diagnostic;
          return {
            description: message,
            check_name: rule,
            fingerprint: fingerprintOf(diagnostic),
            severity: fatal ? "blocker" : SEVERITY_NAMES[severity],
            location: { path: file ?? report.file, lines: { begin: line, end: endLine } },
          };
        }),
      );
    },
    end: () => "\n]\n",
  };
}
