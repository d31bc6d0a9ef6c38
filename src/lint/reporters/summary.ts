import { verdictOf } from "../../config/catalog/releases/releases.js";
import { unique } from "../../util/collections.js";
import { escapeControls, listOf, plural } from "../../util/words.js";
import type { Diagnostic, Severity } from "../diagnostic.js";
import { opensAdministration } from "./priority.js";
import type { FileReport, Palette } from "./reporter.js";

const MOST_PLACES = 5;

/** What a run of the text reporter comes to. */
export class Summary {
  private readonly counts: Record<Severity, number> = { error: 0, warning: 0, info: 0 };
  private readonly files = new Set<string>();
  private readonly unchecked = new Set<string>();
  private readonly routine: string[] = [];
  private readonly refused = new Map<string, number>();
  private readonly stops = new Set<string>();
  private readonly holes = new Set<string>();
  private fixes = 0;
  private suggestions = 0;

  addFile({ file, cups, doubt, accepted, foreign, unchecked = [] }: FileReport): void {
    const verdict = verdictOf({ name: cups, doubt });
    this.files.add(file);
    for (const what of unchecked) this.unchecked.add(`Not checked in ${escapeControls(file)}: ${what}`);
    if (!accepted && !foreign) this.refused.set(verdict, (this.refused.get(verdict) ?? 0) + 1);
  }

  addRoutine(notes: readonly Diagnostic[]): void {
    for (const { rule } of notes) this.routine.push(rule);
  }

  /** `alike` are shown as one. */
  addFinding(report: FileReport, alike: readonly [Diagnostic, ...Diagnostic[]]): void {
    const [{ file = report.file, line, severity, fatal }] = alike;
    this.counts[severity]++;
    this.fixes += Number(alike.every(({ fix }) => fix));
    this.suggestions += Number(alike.every(({ fix, suggestion }) => !fix && suggestion));
    if (fatal) this.stops.add(`${escapeControls(file)}:${line}`);
    if (opensAdministration(alike[0])) this.holes.add(`${escapeControls(file)}:${line}`);
  }

  lines({ red, yellow, blue }: Palette): string[] {
    const { counts, fixes, suggestions, routine } = this;
    const unchecked = [...this.unchecked];
    const files = this.files.size;
    if (files === 0) return [];
    const found = [
      counts.error && red(plural(counts.error, "error")),
      counts.warning && yellow(plural(counts.warning, "warning")),
      counts.info && blue(plural(counts.info, "note")),
    ].filter((part) => part !== 0) as string[];
    const refusals = [...this.refused].map(
      ([verdict, count]) => ` ${verdict} would not start with ${files === 1 ? "it" : `${count} of them`}.`,
    );
    const offers = [
      fixes && `--fix fixes ${fixes}`,
      suggestions && `--fix --unsafe ${fixes ? "" : "fixes "}${suggestions}${fixes ? " more" : ""}`,
    ].filter(Boolean);
    const hint = offers.length > 0 ? ` ${offers.join("; ")}. --diff shows how.` : "";
    const nothing = routine.length > 0 ? "No errors or warnings" : "No findings";
    const isLong = counts.error + counts.warning + counts.info > 1;
    const headline = (label: string, places: ReadonlySet<string>): string[] =>
      isLong && places.size > 0 ? [`${label} ${listOf([...places], "and", MOST_PLACES)}`] : [];
    return [
      ...headline(red("Stops cupsd:"), this.stops),
      ...headline(yellow("Opens administration:"), this.holes),
      `${found.length > 0 ? listOf(found) : nothing} in ${plural(files, "file")}.${refusals.join("")}${hint}`,
      ...(routine.length > 0
        ? [
            `${plural(routine.length, "routine note")} not shown (${listOf(unique(routine), "and", 3)}). Give --notes to see ${routine.length > 1 ? "them" : "it"}.`,
          ]
        : []),
      ...unchecked.slice(0, 2 * MOST_PLACES),
      ...(unchecked.length > 2 * MOST_PLACES
        ? [`--format json lists ${unchecked.length - 2 * MOST_PLACES} more that were not checked.`]
        : []),
    ];
  }
}
