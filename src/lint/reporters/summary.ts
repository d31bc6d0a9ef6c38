import { verdictSubject } from "../../config/catalog/releases/releases.js";
import { unique } from "../../util/collections.js";
import { joinList, plural } from "../../util/english.js";
import { escapeControls } from "../../util/escape.js";
import type { Diagnostic, Severity } from "../diagnostic.js";
import { opensAdministration } from "./priority.js";
import type { FileReport, Palette } from "./reporter.js";

const MOST_PLACES = 5;
const MOST_UNCHECKED = 10;

/** Counts the findings of a run, for the last lines of the text report. */
export class Summary {
  private readonly counts: Record<Severity, number> = { error: 0, warning: 0, info: 0 };
  private readonly files = new Set<string>();
  private readonly unchecked = new Set<string>();
  /** The rule of each routine note that was not shown. */
  private readonly routine: string[] = [];
  /** For each release, how many files it would not start with. */
  private readonly refused = new Map<string, number>();
  private readonly fatalPlaces = new Set<string>();
  private readonly administrationPlaces = new Set<string>();
  private fixes = 0;
  private suggestions = 0;

  addFile({ file, cups, doubt, accepted, foreign, unchecked = [] }: FileReport): void {
    const verdict = verdictSubject({ name: cups, doubt });
    this.files.add(file);
    for (const what of unchecked) this.unchecked.add(`Not checked in ${escapeControls(file)}: ${what}`);
    if (!accepted && !foreign) this.refused.set(verdict, (this.refused.get(verdict) ?? 0) + 1);
  }

  addRoutine(notes: readonly Diagnostic[]): void {
    for (const { rule } of notes) this.routine.push(rule);
  }

  /** Counts one entry of the report, which stands for all of `alike`. */
  addFinding(report: FileReport, alike: readonly [Diagnostic, ...Diagnostic[]]): void {
    const [{ file = report.file, line, severity, fatal }] = alike;
    this.counts[severity]++;
    if (alike.every(({ fix }) => fix)) this.fixes++;
    if (alike.every(({ fix, suggestion }) => !fix && suggestion)) this.suggestions++;
    if (fatal) this.fatalPlaces.add(`${escapeControls(file)}:${line}`);
    if (opensAdministration(alike[0])) this.administrationPlaces.add(`${escapeControls(file)}:${line}`);
  }

  lines(palette: Palette): string[] {
    if (this.files.size === 0) return [];
    const total = [this.describeCounts(palette), ...this.describeRefusals(), ...this.describeFixes()].join(" ");
    return [...this.headlines(palette), total, ...this.describeRoutine(), ...this.describeUnchecked()];
  }

  /** Repeats where the worst findings are. A report with one finding does not need that. */
  private headlines({ red, yellow }: Palette): string[] {
    const { error, warning, info } = this.counts;
    if (error + warning + info <= 1) return [];
    const headline = (label: string, places: ReadonlySet<string>): string[] =>
      places.size > 0 ? [`${label} ${joinList([...places], "and", MOST_PLACES)}`] : [];
    return [
      ...headline(red("Stops cupsd:"), this.fatalPlaces),
      ...headline(yellow("Opens administration:"), this.administrationPlaces),
    ];
  }

  private describeCounts({ red, yellow, blue }: Palette): string {
    const { error, warning, info } = this.counts;
    const found: string[] = [];
    if (error > 0) found.push(red(plural(error, "error")));
    if (warning > 0) found.push(yellow(plural(warning, "warning")));
    if (info > 0) found.push(blue(plural(info, "note")));
    const nothing = this.routine.length > 0 ? "No errors or warnings" : "No findings";
    return `${found.length > 0 ? joinList(found) : nothing} in ${plural(this.files.size, "file")}.`;
  }

  private describeRefusals(): string[] {
    return [...this.refused].map(([release, count]) => {
      const files = this.files.size === 1 ? "it" : `${count} of them`;
      return `${release} would not start with ${files}.`;
    });
  }

  private describeFixes(): string[] {
    const { fixes, suggestions } = this;
    const parts: string[] = [];
    if (fixes > 0) parts.push(`--fix fixes ${fixes}`);
    if (suggestions > 0)
      parts.push(fixes > 0 ? `--fix --unsafe ${suggestions} more` : `--fix --unsafe fixes ${suggestions}`);
    return parts.length > 0 ? [`${parts.join("; ")}. --diff shows how.`] : [];
  }

  private describeRoutine(): string[] {
    const { routine } = this;
    if (routine.length === 0) return [];
    const rules = joinList(unique(routine), "and", 3);
    const them = routine.length > 1 ? "them" : "it";
    return [`${plural(routine.length, "routine note")} not shown (${rules}). Give --notes to see ${them}.`];
  }

  private describeUnchecked(): string[] {
    const lines = [...this.unchecked].slice(0, MOST_UNCHECKED);
    const more = this.unchecked.size - lines.length;
    if (more > 0) lines.push(`--format json lists ${more} more that were not checked.`);
    return lines;
  }
}
