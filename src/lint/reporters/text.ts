import { groupBy, type NonEmpty, unique, uniqueBy } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import { escapeControls } from "../../util/escape.js";
import { wrapText } from "../../util/layout.js";
import type { Diagnostic, Severity } from "../diagnostic.js";
import { indexConsequences } from "../engine/overlaps.js";
import { codeFrame } from "./frame.js";
import { isRoutine, PRIORITY, priorityOf, ruleOf } from "./priority.js";
import type { FileReport, Palette, Reporter, ReporterOptions } from "./reporter.js";
import { findingsToShow, primaryFindings } from "./reporter.js";
import { Summary } from "./summary.js";

const NO_COLOUR: Palette = { bold: String, dim: String, red: String, yellow: String, blue: String };

/** How many fatal entries come before the exposures, so that a long run of them does not bury those. */
const LEADING_FATAL_ENTRIES = 2;

/** Findings with one key are folded into one entry, which names the other lines. This is only for display. */
function entryKey(diagnostic: Diagnostic): string {
  const { rule, severity, fatal, file, message } = diagnostic;
  return `${rule} ${severity} ${fatal} ${file} ${ruleOf(diagnostic)?.groupKey?.(diagnostic) ?? message}`;
}

function mostSeriousFirst(entries: readonly NonEmpty<Diagnostic>[]): NonEmpty<Diagnostic>[] {
  const laterFatal = new Set(entries.filter(([first]) => first.fatal).slice(LEADING_FATAL_ENTRIES));
  const priority = (entry: NonEmpty<Diagnostic>): number =>
    laterFatal.has(entry) ? PRIORITY.laterFatal : priorityOf(entry[0]);
  return [...entries].sort((a, b) => priority(a) - priority(b));
}

/** Such as " The same on lines 4 and 9." Empty for no findings. */
function describeLines(opening: string, diagnostics: readonly Diagnostic[]): string {
  const lines = unique(diagnostics.map(({ line }) => String(line)));
  if (lines.length === 0) return "";
  return ` ${opening} ${lines.length > 1 ? "lines" : "line"} ${joinList(lines, "and", 8)}.`;
}

/** The sentences that stand for the findings that were folded into an entry's first one. */
function describeFolded([first, ...others]: NonEmpty<Diagnostic>): string {
  const tasks = others.flatMap(({ expectation }) => (expectation?.clause ? [expectation.name] : []));
  const otherTasks = tasks.length > 0 ? ` The same for ${joinList(tasks, "and", 8)}.` : "";
  const onOtherLines = others.filter(({ line }) => line !== first.line);
  return otherTasks + describeLines("The same on", onOtherLines);
}

export function textReporter(options: ReporterOptions): Reporter {
  const { palette = NO_COLOUR, width, notes } = options;
  const { bold, dim, red, yellow, blue } = palette;
  const colours: Record<Severity, (text: string) => string> = { error: red, warning: yellow, info: blue };
  const summary = new Summary();

  function renderCode(report: FileReport, diagnostic: Diagnostic): string {
    const { file, line, severity, rule } = diagnostic;
    if (rule === "not-a-config") return "";
    const { code, padding, marks } = codeFrame(report.lineText(line, file), diagnostic);
    const gutter = dim(`${line} │`);
    const emptyGutter = dim(`${" ".repeat(String(line).length)} │`);
    return `  ${gutter} ${code}\n  ${emptyGutter} ${padding}${colours[severity](marks)}\n`;
  }

  function renderEntry(report: FileReport, diagnostic: Diagnostic, afterMessage: string): string {
    const { file = report.file, line, column, severity, rule, message } = diagnostic;
    const position = bold(`${escapeControls(file)}:${line}:${column}`);
    const text = escapeControls(message) + afterMessage;
    const body = width ? wrapText(text, width - 2).join("\n  ") : text;
    return `${position} ${colours[severity](severity)} ${dim(rule)}\n${renderCode(report, diagnostic)}  ${body}\n\n`;
  }

  function renderFile(report: FileReport): string {
    summary.addFile(report);
    if (!notes) summary.addRoutine(uniqueBy(primaryFindings(report).filter(isRoutine), entryKey));
    const consequencesOf = indexConsequences(report.diagnostics);
    const entries = groupBy(findingsToShow(report, options), entryKey);
    let text = "";
    for (const entry of mostSeriousFirst([...entries.values()])) {
      summary.addFinding(report, entry);
      const alsoBroken = describeLines("This also breaks", entry.flatMap(consequencesOf));
      text += renderEntry(report, entry[0], describeFolded(entry) + alsoBroken);
    }
    return text;
  }

  return {
    start: () => "",
    file: renderFile,
    end: () => (options.quiet ? [] : summary.lines(palette)).map((line) => `${line}\n`).join(""),
  };
}
