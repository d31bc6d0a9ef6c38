import { findMarkup } from "../../config/syntax/template.js";
import type { Span } from "../../util/edit.js";
import type { BranchSet } from "./branches.js";
import { ADDS_TEXT } from "./markup-reach.js";
import { type KeywordGuess, markerFor, type Placeholder, PlaceholderFiller } from "./placeholders.js";

/** The option that is taken in each set of branches. */
export type Choices = ReadonlyMap<BranchSet, number>;

/** A config that a template may give. Each line has the number that it has in the template. */
export interface Rendering {
  text: string;
  placeholders: Placeholder[];
}

/** A part of the template that is not copied: it gives either a value, or nothing. */
interface Cut extends Span {
  givesValue: boolean;
}

const USUAL_LISTENER = /^\s*(?:SSL)?(?:Port\s+|Listen\s.*:)631\b/i;

function onlyLineEnds(text: string): string {
  return text.replace(/[^\r\n]+/g, "");
}

/** The markup, and the branches that are not taken, in order. A cut comes before those inside it. */
function findCuts(text: string, sets: readonly BranchSet[], choices: Choices): Cut[] {
  const notTaken = sets.flatMap((set) => set.branches.filter(({ option }) => option !== choices.get(set)));
  const cuts: Cut[] = notTaken.map(({ start, end }) => ({ start, end, givesValue: false }));
  for (const { start, end, control } of findMarkup(text))
    cuts.push({ start, end, givesValue: !control || ADDS_TEXT.test(text.slice(start, end)) });
  return cuts.sort((a, b) => a.start - b.start || b.end - a.end);
}

/** Removes the cuts but for their line ends. One that gives a value leaves a marker, with its index in `markups`. */
function applyCuts(text: string, cuts: readonly Cut[]): { marked: string; markups: string[] } {
  const markups: string[] = [];
  let marked = "";
  let copiedTo = 0;
  for (const { start, end, givesValue } of cuts) {
    if (start < copiedTo) continue;
    const removed = text.slice(start, end);
    marked += text.slice(copiedTo, start);
    if (givesValue) {
      marked += markerFor(markups.length);
      markups.push(removed);
    }
    marked += onlyLineEnds(removed);
    copiedTo = end;
  }
  return { marked: marked + text.slice(copiedTo), markups };
}

export function renderTemplate(
  text: string,
  sets: readonly BranchSet[],
  choices: Choices,
  guess: KeywordGuess,
): Rendering {
  const { marked, markups } = applyCuts(text, findCuts(text, sets, choices));
  const lines = marked.split(/\r\n?|\n/);
  const isUsualPortTaken = lines.some((line) => USUAL_LISTENER.test(line));
  const filler = new PlaceholderFiller(markups, guess, isUsualPortTaken);
  const filled = lines.map((line) => filler.fill(line));
  return { text: filled.join("\n"), placeholders: filler.placeholders };
}
