import type { NonEmpty } from "../../util/collections.js";
import { escapeControls } from "../../util/escape.js";
import { wrapText } from "../../util/layout.js";
import type { Diagnostic, Severity } from "../diagnostic.js";
import { indexConsequences } from "../engine/overlaps.js";
import { describeFolded, describeLines, foldFindings } from "./folding.js";
import { codeFrame } from "./frame.js";
import { isRoutine, PRIORITY, priorityOf } from "./priority.js";
import type { FileFailure, FileReport, Palette, Reporter, ReporterOptions } from "./reporter.js";
import { findingsToShow, primaryFindings } from "./reporter.js";
import { Summary } from "./summary.js";

const NO_COLOUR: Palette = { bold: String, dim: String, red: String, yellow: String, blue: String };

/** How many fatal entries come before the exposures, so that a long run of them does not bury those. */
const LEADING_FATAL_ENTRIES = 2;

function mostSeriousFirst(entries: readonly NonEmpty<Diagnostic>[]): NonEmpty<Diagnostic>[] {
  const laterFatal = new Set(entries.filter(([first]) => first.fatal).slice(LEADING_FATAL_ENTRIES));
  const priority = (entry: NonEmpty<Diagnostic>): number =>
    laterFatal.has(entry) ? PRIORITY.laterFatal : priorityOf(entry[0]);
  return [...entries].sort((a, b) => priority(a) - priority(b));
}

function describeFailure({ file, message }: FileFailure): string {
  return escapeControls(`Could not check ${file}: ${message}`);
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

  function renderEntry(report: FileReport, diagnostic: Diagnostic, afterMessage: readonly string[]): string {
    const { file = report.file, line, column, severity, rule, message } = diagnostic;
    const position = bold(`${escapeControls(file)}:${line}:${column}`);
    // A message that ends in a command is not continued on its line, so that the command can be copied.
    const canContinue = afterMessage.length === 0 || /[.?]$/.test(message);
    const paragraphs = canContinue
      ? [[escapeControls(message), ...afterMessage].join(" ")]
      : [escapeControls(message), afterMessage.join(" ")];
    const body = paragraphs.flatMap((text) => (width ? wrapText(text, width - 2) : text)).join("\n  ");
    return `${position} ${colours[severity](severity)} ${dim(rule)}\n${renderCode(report, diagnostic)}  ${body}\n\n`;
  }

  function renderFile(report: FileReport): string {
    summary.addFile(report);
    const hiddenNotes = notes ? [] : primaryFindings(report).filter(isRoutine);
    summary.addRoutine(foldFindings(report, hiddenNotes).map(([first]) => first));
    const consequencesOf = indexConsequences(report.diagnostics);
    const entries = foldFindings(report, findingsToShow(report, options));
    let text = "";
    for (const entry of mostSeriousFirst(entries)) {
      summary.addFinding(report, entry);
      const consequences = entry.flatMap(consequencesOf);
      const alsoBroken = consequences.length > 0 ? [`This also breaks ${describeLines(consequences)}.`] : [];
      text += renderEntry(report, entry[0], [...describeFolded(report, entry), ...alsoBroken]);
    }
    return text;
  }

  return {
    start: () => "",
    file: renderFile,
    end(failures) {
      const failureLines = options.listsFailures ? failures.map(describeFailure) : [];
      const summaryLines = options.quiet ? [] : summary.lines(palette);
      return [...failureLines, ...summaryLines].map((line) => `${line}\n`).join("");
    },
  };
}
