// Picks the combinations of branches with which a template is rendered.

import type { Document } from "../../config/model/document.js";
import { maskMarkup } from "../../config/syntax/template.js";
import type { BranchSet } from "./branches.js";
import { affectsAccess } from "./markup-reach.js";
import type { Choices } from "./rendering.js";

/** If the branches have at most this many combinations, all are tried. */
const MOST_COMBINATIONS = 64;

/** The limit on the lines of all renderings together. */
const MOST_LINES = 200_000;

/** Lines that tend to let more clients in. */
const OPENING =
  /^\s*(?:Allow\b|(?:SSL)?(?:Port\b|Listen\s+(?!localhost|127\.|\[::1\]|\/))|WebInterface\s+(?:y|on|t)|Satisfy\s+any|Order\s+deny|(?:Default)?AuthType\s+None)/gim;
/** Lines that tend to keep clients out. */
const CLOSING =
  /^\s*(?:Require\b|(?:Default)?AuthType\s+(?!None)|Deny\b|(?:Default)?Encryption\s+Req|WebInterface\s+(?:n|off|f))/gim;
/** An Order that denies by default. */
const ORDERING = /^\s*Order\s+allow/gim;

/** A rough score of how much one option opens the server. It only picks the rendering to start from. */
function openness({ text }: Document, { branches }: BranchSet, option: number): number {
  const taken = branches.filter((branch) => branch.option === option);
  const rendered = taken.map(({ start, end }) => text.slice(start, end)).join("\n");
  const count = (pattern: RegExp): number => rendered.match(pattern)?.length ?? 0;
  return 2 * count(OPENING) - count(ORDERING) - 3 * count(CLOSING);
}

function mostOpenOption(document: Document, set: BranchSet): number {
  const scores = set.options.map((_, option) => openness(document, set, option));
  return scores.indexOf(Math.max(...scores));
}

/** A line's first word, up to any markup, which maskMarkup has replaced by U+E000. */
const FIRST_WORD = /[^\s\ue000]*/;

function hasLineThat({ text }: Document, { branches }: BranchSet, matters: (firstWord: string) => boolean): boolean {
  return branches.some(({ start, end }) => {
    // A branch may start in the middle of a line, whose directive stands before it.
    const lineStart = Math.max(text.lastIndexOf("\n", start), text.lastIndexOf("\r", start)) + 1;
    const lines = maskMarkup(text.slice(lineStart, end)).split(/[\r\n]+/);
    return lines.some((line) => matters(FIRST_WORD.exec(line.trim())?.[0] ?? ""));
  });
}

function otherOptions(set: BranchSet, start: Choices): number[] {
  return [...set.options.keys()].filter((option) => option !== start.get(set));
}

function allCombinations(sets: readonly BranchSet[], start: Choices): Choices[] {
  let combinations = [start];
  for (const set of sets) {
    const others = otherOptions(set, start);
    const variants = (choices: Choices): Choices[] => others.map((option) => new Map(choices).set(set, option));
    combinations = combinations.flatMap((choices) => [choices, ...variants(choices)]);
  }
  return combinations;
}

/** `start` with one option changed, and with the branches around that set taken, so that it is rendered at all. */
function withOption(start: Choices, set: BranchSet, option: number): Choices {
  const choices = new Map(start);
  for (let outer = set.branches[0]?.parent; outer; outer = outer.parent) choices.set(outer.set, outer.option);
  return choices.set(set, option);
}

/** The most open combination comes first. If there are too many to try them all, each other option is tried once. */
export function choicesToTry(
  document: Document,
  sets: readonly BranchSet[],
  matters: (firstWord: string) => boolean = affectsAccess,
): { all: Choices[]; exhaustive: boolean } {
  const start: Choices = new Map(sets.map((set) => [set, mostOpenOption(document, set)]));
  const deciding = sets.filter((set) => hasLineThat(document, set, matters));
  const mostRenderings = Math.max(2, Math.floor(MOST_LINES / document.lines.length));
  const count = deciding.reduce((product, { options }) => product * options.length, 1);
  if (count <= Math.min(mostRenderings, MOST_COMBINATIONS))
    return { all: allCombinations(deciding, start), exhaustive: true };
  const alternatives = deciding.flatMap((set) => otherOptions(set, start).map((option) => ({ set, option })));
  const variants = alternatives.slice(0, mostRenderings).map(({ set, option }) => withOption(start, set, option));
  return { all: [start, ...variants], exhaustive: false };
}
