import { distance } from "fastest-levenshtein";
import { asciiLower } from "./words.js";

/** The candidate that `word` is most likely a typo for, if any is close. */
export function closestMatch(word: string, candidates: Iterable<string>, maxTypos = 3): string | undefined {
  const typed = asciiLower(word);
  let best: string | undefined;
  let bestDistance = Math.min(maxTypos, Math.max(1, Math.floor(typed.length / 4))) + 1;
  const sorted = (text: string): string => [...text].sort().join("");
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - typed.length) >= bestDistance) continue;
    const lowerCase = asciiLower(candidate);
    let typos = distance(typed, lowerCase);
    // Two swapped letters are one typo.
    if (typos === 2 && sorted(typed) === sorted(lowerCase)) typos = 1;
    if (typos < bestDistance) {
      best = candidate;
      bestDistance = typos;
    }
  }
  return best;
}

export function didYouMean(near: string | undefined): string {
  return near === undefined ? "" : ` Did you mean ${near}?`;
}
