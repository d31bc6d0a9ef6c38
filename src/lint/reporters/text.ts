import { groupBy, type NonEmpty, unique, uniqueBy } from "../../util/collections.js";
import { escapeControls, listOf, wrapped } from "../../util/words.js";
import type { Diagnostic, Severity } from "../diagnostic.js";
import { frame } from "./frame.js";
import { isRoutine, priorityOf, ruleOf } from "./priority.js";
import type { FileReport, Palette, Reporter, ReporterOptions } from "./reporter.js";
import { causes, worthShowing } from "./reporter.js";
import { Summary } from "./summary.js";

const NO_COLOUR: Palette = { bold: String, dim: String, red: String, yellow: String, blue: String };

/** Findings with one cause are shown as one. */
function causeOf(diagnostic: Diagnostic): string {
  const { rule, severity, fatal, file, message } = diagnostic;
  return `${rule} ${severity} ${fatal} ${file} ${ruleOf(diagnostic)?.groupKey?.(diagnostic) ?? message}`;
}

function linesOf(label: string, diagnostics: readonly Diagnostic[]): string {
  const lines = unique(diagnostics.map(({ line }) => String(line)));
  return lines.length > 0 ? ` ${label} line${lines.length > 1 ? "s" : ""} ${listOf(lines, "and", 8)}.` : "";
}

/** The first lines that stop cupsd, then what opens it, so that a long row of the one does not hide the other. */
function mostSeriousFirst(groups: readonly NonEmpty<Diagnostic>[]): NonEmpty<Diagnostic>[] {
  const laterStops = new Set(groups.filter(([{ fatal }]) => fatal).slice(2));
  const rank = (group: NonEmpty<Diagnostic>): number => (laterStops.has(group) ? 2.5 : priorityOf(group[0]));
  return [...groups].sort((a, b) => rank(a) - rank(b));
}

export function textReporter(options: ReporterOptions): Reporter {
  const { palette = NO_COLOUR, width, notes } = options;
  const { bold, dim, red, yellow, blue } = palette;
  const paints: Record<Severity, (text: string) => string> = { error: red, warning: yellow, info: blue };
  const summary = new Summary();

  function render(report: FileReport, diagnostic: Diagnostic, more: string): string {
    const { file = report.file, line, column, severity, rule, message } = diagnostic;
    const [code, padding, marks] = frame(report.lineText(line, diagnostic.file), diagnostic);
    const paint = paints[severity];
    const excerpt =
      rule === "not-a-config"
        ? ""
        : `  ${dim(`${line} │`)} ${code}\n  ${dim(`${" ".repeat(String(line).length)} │`)} ${padding}${paint(marks)}\n`;
    const text = escapeControls(message) + more;
    const body = width ? wrapped(text, width - 2).join("\n  ") : text;
    return `${bold(`${escapeControls(file)}:${line}:${column}`)} ${paint(severity)} ${dim(rule)}\n${excerpt}  ${body}\n\n`;
  }

  function file(report: FileReport): string {
    summary.addFile(report);
    const followers = groupBy(report.diagnostics, ({ causedBy, file }) => `${causedBy} ${file}`);
    if (!notes) summary.addRoutine(uniqueBy(causes(report).filter(isRoutine), causeOf));
    return mostSeriousFirst([...groupBy(worthShowing(report, options), causeOf).values()])
      .map((alike) => {
        const [first, ...others] = alike as [Diagnostic, ...Diagnostic[]];
        summary.addFinding(report, [first, ...others]);
        const costs = alike.flatMap(({ line, file }) => followers.get(`${line} ${file}`) ?? []);
        const elsewhere = others.filter(({ line }) => line !== first.line);
        const tasks = others.flatMap(({ expectation }) => (expectation?.clause ? [expectation.name] : []));
        const otherTasks = tasks.length > 0 ? ` The same for ${listOf(tasks, "and", 8)}.` : "";
        const more = otherTasks + linesOf("The same on", elsewhere) + linesOf("This also breaks", costs);
        return render(report, first, more);
      })
      .join("");
  }

  return {
    start: () => "",
    file,
    end: () => (options.quiet ? [] : summary.lines(palette)).map((line) => `${line}\n`).join(""),
  };
}
