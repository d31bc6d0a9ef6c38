import { escapeControls } from "../../util/escape.js";
import { findingsToShow, type Reporter, type ReporterOptions } from "./reporter.js";

function escapeData(text: string): string {
  return escapeControls(text).replaceAll("%", "%25");
}

function escapeProperty(text: string): string {
  return escapeData(text).replace(/[:,]/g, encodeURIComponent);
}

/** A workflow command of GitHub Actions, without its line end. */
export function annotation(
  level: "error" | "warning" | "notice",
  place: Record<string, string | number>,
  message: string,
): string {
  const properties = Object.entries(place).map(([name, value]) => `${name}=${escapeProperty(String(value))}`);
  return `::${level} ${properties.join(",")}::${escapeData(message)}`;
}

export function githubReporter(options: ReporterOptions): Reporter {
  return {
    start: () => "",
    file: (report) =>
      findingsToShow(report, options)
        .map(({ severity, file = report.file, line, column, endLine, endColumn, rule, message }) => {
          const place = { file, line, endLine, col: column, endColumn, title: rule };
          return `${annotation(severity === "info" ? "notice" : severity, place, message)}\n`;
        })
        .join(""),
    end: (failures) => failures.map(({ file, message }) => `${annotation("error", { file }, message)}\n`).join(""),
  };
}
