import type { Document } from "../../config/model/document.js";
import { maskMarkup } from "../../config/syntax/template.js";
import type { BranchSet } from "./branches.js";
import { bearsOnAccess } from "./markup-reach.js";
import type { Choices } from "./rendering.js";

/** Up to this many combinations, all are tried. */
const MOST_COMBINATIONS = 64;

/** Beyond that the work is bounded by this many lines in all renderings together. */
const MOST_LINES = 200_000;

const OPENING =
  /^\s*(?:Allow\b|(?:SSL)?(?:Port\b|Listen\s+(?!localhost|127\.|\[::1\]|\/))|WebInterface\s+(?:y|on|t)|Satisfy\s+any|Order\s+deny|(?:Default)?AuthType\s+None)/gim;
const CLOSING =
  /^\s*(?:Require\b|(?:Default)?AuthType\s+(?!None)|Deny\b|(?:Default)?Encryption\s+Req|WebInterface\s+(?:n|off|f))/gim;
const ORDERING = /^\s*Order\s+allow/gim;

function textOf({ text }: Document, { arms }: BranchSet, option: number): string {
  return arms.flatMap((arm) => (arm.option === option ? [text.slice(arm.start, arm.end)] : [])).join("\n");
}

/** A guess, which only picks the rendering to start from. */
function openness(text: string): number {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return 2 * count(OPENING) - count(ORDERING) - 3 * count(CLOSING);
}

function decidesAccess({ text }: Document, { arms }: BranchSet): boolean {
  return arms.some(({ start, end }) => {
    // An arm may be a part of a line, whose first word then tells.
    const from = Math.max(text.lastIndexOf("\n", start), text.lastIndexOf("\r", start)) + 1;
    const lines = maskMarkup(text.slice(from, end)).split(/[\r\n]+/);
    return lines.some((line) => bearsOnAccess(/[^\s\ue000]*/.exec(line.trim())?.[0] ?? ""));
  });
}

function combinations(forks: readonly BranchSet[], start: Choices): Choices[] {
  return forks.reduce<Choices[]>(
    (all, fork) =>
      all.flatMap((choices) => {
        const others = [...fork.options.keys()].filter((option) => option !== start.get(fork));
        return [choices, ...others.map((option) => new Map(choices).set(fork, option))];
      }),
    [start],
  );
}

/** The same choices, with one other option and whatever it takes to reach that. */
function reaching(start: Choices, fork: BranchSet, option: number): Choices {
  const choices = new Map(start);
  for (let arm = fork.arms[0]?.within; arm; arm = arm.within) choices.set(arm.fork, arm.option);
  return choices.set(fork, option);
}

/** The most open rendering first. With many forks, each other option is tried once beside it. */
export function choicesToTry(document: Document, forks: readonly BranchSet[]): { all: Choices[]; exhaustive: boolean } {
  const mostOpen = (fork: BranchSet): number => {
    const scores = fork.options.map((_, option) => openness(textOf(document, fork, option)));
    return scores.indexOf(Math.max(...scores));
  };
  const start: Choices = new Map(forks.map((fork) => [fork, mostOpen(fork)]));
  const deciding = forks.filter((fork) => decidesAccess(document, fork));
  const most = Math.max(2, Math.floor(MOST_LINES / document.lines.length));
  const count = deciding.reduce((product, { options }) => product * options.length, 1);
  if (count <= Math.min(most, MOST_COMBINATIONS)) return { all: combinations(deciding, start), exhaustive: true };
  const others = deciding.flatMap((fork) =>
    [...fork.options.keys()].flatMap((option) => (option === start.get(fork) ? [] : [[fork, option] as const])),
  );
  const all = [start, ...others.slice(0, most).map(([fork, option]) => reaching(start, fork, option))];
  return { all, exhaustive: false };
}
