import { verdictOf } from "../../catalog/releases.js";
import { groupBy } from "../../text/collections.js";
import { listOf, plural, printable } from "../../text/words.js";
import type { Diagnostic, Severity } from "../diagnostic.js";
import { causes, type FileReport, type Reporter, type ReporterOptions } from "./reporter.js";

const FRAME_WIDTH = 100;

function shown(text: string): string {
  return printable(text.replaceAll("\t", " "));
}

/** Terminal cells: marks take none, and East Asian letters and emoji two. */
function cells(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [
    ...text
      .replace(/\p{Mn}/gu, "")
      .replace(/[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}\p{Emoji_Presentation}\uff01-\uff60]/gu, "  "),
  ].length;
}

/** The line, cut to a window around the finding, and the marks under it. */
function frame(
  line: string,
  { column, endColumn, line: first, endLine }: Diagnostic,
): [code: string, padding: string, marks: string] {
  const start = column - 1;
  const from = line.length > FRAME_WIDTH && start > FRAME_WIDTH / 2 ? start - FRAME_WIDTH / 2 : 0;
  const to = from + FRAME_WIDTH;
  const before = (from > 0 ? "…" : "") + shown(line.slice(from, start));
  const end = Math.min(endLine > first ? line.length : endColumn - 1, to);
  const marked = shown(line.slice(start, end));
  return [
    before + marked + shown(line.slice(end, to)) + (line.length > to ? "…" : ""),
    " ".repeat(cells(before)),
    "^".repeat(cells(marked) || 1),
  ];
}

export function textReporter({ palette }: ReporterOptions): Reporter {
  const { bold, dim, red, yellow, blue } = palette ?? {
    bold: String,
    dim: String,
    red: String,
    yellow: String,
    blue: String,
  };
  const paints: Record<Severity, (text: string) => string> = { error: red, warning: yellow, info: blue };
  const counts: Record<Severity, number> = { error: 0, warning: 0, info: 0 };
  const refused = new Map<string, number>();
  const names = new Set<string>();
  let [fixes, suggestions] = [0, 0];

  function render(report: FileReport, diagnostic: Diagnostic, followers: readonly Diagnostic[]): string {
    const { file = report.file, line, column, severity, rule, message } = diagnostic;
    const [code, padding, marks] = frame(report.lineText(line, diagnostic.file), diagnostic);
    const paint = paints[severity];
    const also =
      followers.length > 0
        ? ` This also costs line${followers.length > 1 ? "s" : ""} ${listOf(
            followers.map((one) => String(one.line)),
            "and",
            8,
          )}.`
        : "";
    const excerpt =
      rule === "not-a-config"
        ? ""
        : `  ${dim(`${line} │`)} ${code}\n  ${dim(`${" ".repeat(String(line).length)} │`)} ${padding}${paint(marks)}\n`;
    return `${bold(`${printable(file)}:${line}:${column}`)} ${paint(severity)} ${dim(rule)}\n${excerpt}  ${printable(message)}${also}\n\n`;
  }

  function file(report: FileReport): string {
    names.add(report.file);
    const verdict = verdictOf({ name: report.cups, doubt: report.doubt });
    if (!report.accepted) refused.set(verdict, (refused.get(verdict) ?? 0) + 1);
    const followers = groupBy(report.diagnostics, ({ causedBy, file }) => `${causedBy} ${file}`);
    return causes(report)
      .map((diagnostic) => {
        counts[diagnostic.severity]++;
        if (diagnostic.fix) fixes++;
        else if (diagnostic.suggestion) suggestions++;
        return render(report, diagnostic, followers.get(`${diagnostic.line} ${diagnostic.file}`) ?? []);
      })
      .join("");
  }

  function summary(): string {
    const files = names.size;
    if (files === 0) return "";
    const found = [
      counts.error && red(plural(counts.error, "error")),
      counts.warning && yellow(plural(counts.warning, "warning")),
      counts.info && blue(plural(counts.info, "note")),
    ].filter((part) => part !== 0) as string[];
    const stops = [...refused].map(
      ([verdict, count]) => ` ${verdict} would not start with ${files === 1 ? "it" : `${count} of them`}.`,
    );
    const mends = [
      fixes && `--fix mends ${fixes}`,
      suggestions && `--fix --unsafe ${fixes ? "" : "mends "}${suggestions}${fixes ? " more" : ""}`,
    ].filter(Boolean);
    return `${found.length > 0 ? listOf(found) : "No findings"} in ${plural(files, "file")}.${stops.join("")}${mends.length > 0 ? ` ${mends.join("; ")}.` : ""}\n`;
  }

  return { start: () => "", file, end: summary };
}
