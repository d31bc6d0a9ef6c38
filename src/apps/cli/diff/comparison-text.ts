// One comparison as text or as Markdown.

import { describeRequest } from "../../../access/decide/request/request.js";
import { type Diff, type DiffReport, describeClearPasswords, isSameMeaning } from "../../../access/diff/diff.js";
import type { AccessChange } from "../../../access/diff/requests/access-change.js";
import {
  describeChangedActions,
  describeChangedClients,
  describeChangedSetting,
  describeOutcome,
} from "../../../access/diff/requests/change-text.js";
import type { Machine } from "../../../config/model/model.js";
import type { TextComparison } from "../../../repository/compare/compare-templates.js";
import { joinList } from "../../../util/english.js";
import { shellCommand, truncate } from "../../../util/escape.js";
import { joinParagraphs } from "../../../util/layout.js";
import { markdownTable, markdownText } from "../../../util/markdown.js";
import { explainFlags } from "../explain-flags.js";

const TITLES = { gained: "Access gained", lost: "Access lost" } as const;
const LOOSENS = " (widens access)";
const SAME = "No difference in meaning.";

export function refusals({ accepted }: Diff): string[] {
  return (["old", "new"] as const)
    .filter((side) => !accepted[side])
    .map((side) => `cupsd does not start with the ${side} file. The comparison ignores its bad lines.`);
}

/** What to print of a comparison. */
export interface Shown extends DiffReport {
  access: AccessChange[];
  /** For templates: sentences on the rendering that is shown. */
  notes: string[];
}

function sections(
  { diff: result, taskSummary, access: shown, notes }: Shown,
  heading: (title: string) => string[],
  settings: () => string[],
  access: (changes: AccessChange[]) => string[],
  sentence: (text: string) => string,
): string[] {
  const hidden = result.access.length - shown.length;
  const parts = [
    refusals(result),
    [...taskSummary.map(({ message }) => message), ...describeClearPasswords(result), ...notes].map(sentence),
    result.settings.length > 0 ? [...heading("Settings"), ...settings()] : [],
    ...(["gained", "lost"] as const).map((direction) => {
      const changes = shown.filter((change) => change.direction === direction);
      return changes.length > 0 ? [...heading(TITLES[direction]), ...access(changes)] : [];
    }),
    hidden > 0 ? ["--all-requests shows the requests behind the sentences at the top, with their lines."] : [],
    result.access.length > 0 || result.widens ? [] : [result.settings.length > 0 ? "Access is unchanged." : SAME],
  ];
  return joinParagraphs(parts);
}

export function textLines(shown: Shown, machine: Machine): string[] {
  const result = shown.diff;
  const settings = (): string[] =>
    result.settings.map((change) => `  ${describeChangedSetting(change)}${change.loosens ? LOOSENS : ""}`);
  const access = (changes: AccessChange[]): string[] =>
    changes.flatMap((change) => [
      `  ${change.direction === "gained" ? "+" : "-"} From ${describeChangedClients(change)}: ${describeChangedActions(change)}`,
      `      was ${describeOutcome(change.old)}, is ${describeOutcome(change.new)}`,
      `      example: ${shellCommand(explainFlags(change.example, { ...machine, ...result.assumed }))}`,
    ]);
  return sections(shown, (title) => [title], settings, access, String);
}

export function markdownLines(shown: Shown): string[] {
  const result = shown.diff;
  const settings = (): string[] =>
    markdownTable(
      ["Setting", "Old", "New"],
      result.settings.map((change) => [
        change.path,
        change.old ?? "not set",
        (change.new ?? "not set") + (change.loosens ? LOOSENS : ""),
      ]),
    );
  const access = (changes: AccessChange[]): string[] =>
    markdownTable(
      ["Who", "What", "Old", "New", "Example"],
      changes.map((change) => [
        describeChangedClients(change),
        describeChangedActions(change),
        describeOutcome(change.old),
        describeOutcome(change.new),
        describeRequest(change.example),
      ]),
    );
  const limits = result.unchecked.flatMap((what) => ["", markdownText(`Not checked: ${what}`)]);
  const bullet = (text: string): string => `- ${markdownText(text)}`;
  return [...sections(shown, (title) => [`### ${title}`, ""], settings, access, bullet), ...limits];
}

/** Says on which way of a template's branches a difference arises, and what its made-up values stand for. */
export function templateNotes({ conditions, placeholders, report, markupDiffers }: TextComparison): string[] {
  const shownValues = report.diff.access.length + report.diff.settings.length > 0 ? placeholders : [];
  const values = shownValues.map(({ value, markup }) => `${value} for ${truncate(markup)}`);
  return [
    conditions.length > 0 && `This happens when ${joinList(conditions, "and", 4)}.`,
    values.length > 0 && `Made-up values stand for placeholders: ${joinList(values, "and", 6)}.`,
    markupDiffers &&
      values.length === 0 &&
      isSameMeaning(report.diff) &&
      "The markup differs. Its values are not compared.",
  ].filter((note) => typeof note === "string");
}

export function shownOf(report: DiffReport, allRequests: boolean | undefined, comparison: TextComparison): Shown {
  return {
    ...report,
    notes: templateNotes(comparison),
    access: report.diff.access.filter(({ told }) => allRequests || !told),
  };
}
