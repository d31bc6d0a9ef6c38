// Compares two versions of a config that may have placeholders and branches. Both are rendered as one template, so a
// placeholder has the same made-up value on both sides, and a branch goes the same way.

import { compareModels, type DiffReport, isSameMeaning } from "../../access/diff/diff.js";
import type { Pair } from "../../access/diff/pair.js";
import { findDirective } from "../../config/catalog/directives/definitions.js";
import { findRelease } from "../../config/catalog/releases/releases.js";
import { openDocument } from "../../config/model/document.js";
import { loadModel } from "../../config/model/load/load.js";
import { isTemplate, kindOf } from "../../config/model/load/read-options.js";
import type { LoadOptions, Model } from "../../config/model/model.js";
import { findMarkup, maskMarkup, PLACEHOLDER_MARK, readControl } from "../../config/syntax/template.js";
import { type BranchSet, findBranchSets } from "../../lint/templates/branches.js";
import { choicesToTry } from "../../lint/templates/choices.js";
import { ADDS_TEXT, affectsAccess } from "../../lint/templates/markup-reach.js";
import type { Placeholder } from "../../lint/templates/placeholders.js";
import { type Choices, renderTemplate } from "../../lint/templates/rendering.js";
import { uniqueBy } from "../../util/collections.js";
import { compareLines } from "../../util/line-diff.js";
import { decode, type Source } from "../../util/source.js";
import { mergeTexts } from "../fragments.js";
import type { GapCause } from "../target/gap.js";
import { defaultText } from "./default-text.js";

export interface ComparedText {
  source: Source;
  options: LoadOptions;
}

export interface TextComparison {
  models: Pair<Model>;
  /** Of all renderings, the first that widens access, or else the first that differs. */
  report: DiffReport;
  /** The ways of the branches in that rendering, such as '"shared" is true', where another way gives another answer. */
  conditions: string[];
  /** The made-up values in that rendering. */
  placeholders: Pick<Placeholder, "value" | "markup">[];
  /** Set where a change of the markup may widen access in a way that no rendering shows. */
  unjudged?: GapCause | undefined;
  /** Whether the markup differs, which may change a setting that no rendering has a value for. */
  markupDiffers: boolean;
}

/** A made-up value of these kinds stands for any other, so a change of one shows in the rendering. */
const DISTINCT_VALUES = /^(?:Allow|Deny|(?:SSL)?(?:Listen|Port))$/i;
const GRANTS = /Private|Shared|SystemGroup|RemoteRoot/i;

/** Whether a line that starts with this word can give anybody more. */
function mayWiden(word: string): boolean {
  const definition = findDirective(word, findRelease(undefined));
  return affectsAccess(word) || GRANTS.test(word) || definition?.strictToLoose !== undefined;
}

function firstWordOf(line: string): string {
  return (
    /^\S*/.exec(
      maskMarkup(line)
        .replace(/(?<!\\)#.*/, "")
        .trim(),
    )?.[0] ?? ""
  );
}

function hasValueMarkup(line: string): boolean {
  return maskMarkup(line)
    .replace(/(?<!\\)#.*/, "")
    .includes(PLACEHOLDER_MARK);
}

/** Whether the renderings cannot show what adding or removing this line does. */
function isUnjudged(line: string): boolean {
  const word = firstWordOf(line);
  // Ansible's templates open with a placeholder for a comment.
  if (/ansible_managed|\|\s*comment\b/.test(line)) return false;
  const setsOrAddsText = findMarkup(line).some(({ start, end, control }) => {
    const tag = line.slice(start, end);
    return (
      ADDS_TEXT.test(tag) || (control && !/^(?:\{#|<%#|\{\{-?\s*\/\*)/.test(tag) && readControl(tag).role === undefined)
    );
  });
  if (setsOrAddsText || word.includes(PLACEHOLDER_MARK)) return true;
  const listsNames = /^\s*Require\s+(?:user|group)\s/i.test(maskMarkup(line));
  return hasValueMarkup(line) && mayWiden(word) && !DISTINCT_VALUES.test(word) && !listsNames;
}

/** A fragment is compared as what it makes of the default file. */
function modelOf({ source, options }: ComparedText): Model {
  const { text } = decode(source);
  const whole = { ...options, template: false, fragment: false };
  if (!options.fragment) return loadModel(source, whole);
  const kind = kindOf(options);
  return loadModel(mergeTexts(defaultText(options.cups, kind), [text], kind, options.cups), {
    ...whole,
    kind,
    sourceOfLine: () => ({ line: 1 }),
  });
}

/** Lets a caller name the file in an error. `side` is 0 for the old one. */
type LoadSide = (side: 0 | 1, load: () => Model) => Model;

function comparePlain([old, next]: Pair<ComparedText>, loadSide: LoadSide = (_, load) => load()): TextComparison {
  const models: Pair<Model> = [loadSide(0, () => modelOf(old)), loadSide(1, () => modelOf(next))];
  return { models, report: compareModels(models), conditions: [], placeholders: [], markupDiffers: false };
}

/** The ways that `shown` takes, in the sets where the other way alone would not widen access. */
function decidingConditions(sets: readonly BranchSet[], shown: Choices, harmless: readonly Choices[]): string[] {
  const differsOnlyIn = (set: BranchSet, other: Choices): boolean =>
    sets.every((one) => (other.get(one) !== shown.get(one)) === (one === set));
  const deciding = sets.filter((set) => harmless.some((other) => differsOnlyIn(set, other)));
  return deciding.map((set) => set.options[shown.get(set) ?? 0] ?? "").filter((condition) => condition !== "");
}

function compareRenderings([old, next]: Pair<ComparedText>): TextComparison {
  const linesOf = ({ source }: ComparedText): string[] => decode(source).text.split(/\r\n?|\n/);
  const oldLines = linesOf(old);
  const nextLines = linesOf(next);
  const both = openDocument(decode([...oldLines, ...nextLines].join("\n")), true);
  const sets = findBranchSets(both);
  const changed = compareLines(oldLines, nextLines)
    .filter(({ mark }) => mark !== " ")
    .map(({ text }) => text);
  const changesAccess = changed.some(
    (line) => mayWiden(firstWordOf(line)) || findMarkup(line).some(({ control }) => control),
  );
  const machineDiffers = (["cups", "printers", "classes"] as const).some(
    (key) => String(old.options[key]) !== String(next.options[key]),
  );
  const { all, exhaustive } = choicesToTry(both, sets, mayWiden);

  const harmless: Choices[] = [];
  const compared = new Map<string, TextComparison>();
  let shown: { choices: Choices; comparison: TextComparison } | undefined;
  for (const choices of changesAccess || machineDiffers ? all : all.slice(0, 1)) {
    const results = (["strict", "open"] as const).map((guess) => {
      const { text, placeholders } = renderTemplate(both.text, sets, choices, guess);
      const lines = text.split("\n");
      const rendered = (side: ComparedText, own: readonly string[]): ComparedText => ({
        source: `${own.join("\n")}\n`,
        options: { ...side.options, kind: kindOf(side.options) },
      });
      const comparison = compared.get(text) ?? {
        ...comparePlain([rendered(old, lines.slice(0, oldLines.length)), rendered(next, lines.slice(oldLines.length))]),
        placeholders,
      };
      compared.set(text, comparison);
      return comparison;
    });
    if (results.every(({ report }) => !report.diff.widens)) harmless.push(choices);
    for (const comparison of results)
      if (!shown || weightOf(comparison) > weightOf(shown.comparison)) shown = { choices, comparison };
  }

  const { choices, comparison } = shown as NonNullable<typeof shown>;
  const unjudgedLine = changed.find(isUnjudged);
  const tooMany =
    !exhaustive && (changesAccess || machineDiffers) ? ({ type: "too-many-branches" } as const) : undefined;
  const madeUp = (comparison.placeholders as Placeholder[]).filter(({ kind }) =>
    ["host", "name", "listener", "port"].includes(kind),
  );
  return {
    ...comparison,
    conditions: comparison.report.diff.widens ? decidingConditions(sets, choices, harmless) : [],
    placeholders: uniqueBy(madeUp, ({ value }) => value),
    unjudged: unjudgedLine === undefined ? tooMany : { type: "changed-markup", markup: unjudgedLine.trim() },
    markupDiffers: changed.some((line) => hasValueMarkup(line) || findMarkup(line).some(({ control }) => control)),
  };
}

/** The rendering that is shown has the greatest weight. */
function weightOf({ report }: TextComparison): number {
  if (report.diff.widens) return 2;
  return isSameMeaning(report.diff) ? 0 : 1;
}

export function compareTexts(sides: Pair<ComparedText>, loadSide?: LoadSide): TextComparison {
  return sides.some(({ options }) => isTemplate(options)) ? compareRenderings(sides) : comparePlain(sides, loadSide);
}

/** The names of the variables that a template reads where they decide access. */
export function accessVariablesIn(text: string): string[] {
  const document = openDocument(decode(text), true);
  const lines = text.split(/\r\n?|\n/);
  const decidesAccess = (line: string): boolean =>
    mayWiden(firstWordOf(line)) || firstWordOf(line).includes(PLACEHOLDER_MARK);
  const branches = findBranchSets(document).flatMap((set) => set.branches);
  const guarding = branches.filter(({ start, end }) => text.slice(start, end).split("\n").some(decidesAccess));
  // The tag that opens a branch ends where the branch starts.
  const starts = new Set(guarding.flatMap(({ set }) => set.branches.map(({ start }) => start)));
  const tags = findMarkup(text)
    .filter(({ end }) => starts.has(end))
    .map(({ start, end }) => text.slice(start, end));
  const values = lines.filter(decidesAccess).flatMap((line) =>
    findMarkup(line)
      .filter(({ control }) => !control)
      .map(({ start, end }) => line.slice(start, end)),
  );
  const code = [...tags, ...values].join(" ").replace(/\|\s*\w+|'[^']*'/g, " ");
  const words = code.match(/[A-Za-z_]\w+/g) ?? [];
  return [...new Set(words)].filter((word) => !TEMPLATE_WORDS.test(word));
}

const TEMPLATE_WORDS =
  /^(?:if|elif|elsif|else|unless|for|in|is|not|and|or|do|each|end\w*|range|with|defined|true|false|none|item|Values|node|ansible_managed)$/i;
