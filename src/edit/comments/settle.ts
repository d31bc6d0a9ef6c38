import { isForNextLine } from "../../config/syntax/line-edits.js";
import type { Draft } from "../draft.js";
import { type Origin, withCommentsCarried } from "./carry.js";
import { counterpartsIn } from "./counterparts.js";
import { withoutStrayNextLine, withSuppressionsInPlace } from "./suppressed-lines.js";

/** `pair` pairs the lines of any draft with those of `result`, which is another draft at each step. */
export type OriginsIn = (pair: ReturnType<typeof counterpartsIn>, result: Draft) => Origin[];

function hasSuppressions({ document }: Draft): boolean {
  return document.text.includes("cupsconf-");
}

/**
 * For an edit that has brought bare lines from elsewhere into `original`: their comments follow them, and every
 * suppression covers the lines that it covered before.
 */
export function withCommentsSettled(original: Draft, edited: Draft, originsIn: OriginsIn): Draft {
  const own = (result: Draft): Origin => ({
    draft: original,
    pairs: hasSuppressions(original) ? counterpartsIn(result)(original) : new Map(),
    brings: isForNextLine,
  });
  const tidied = hasSuppressions(original) ? withoutStrayNextLine(edited, own(edited)) : edited;
  const origins = originsIn(counterpartsIn(tidied), tidied);
  const commented = withCommentsCarried(tidied, [...origins, own(tidied)]);
  if (![original, ...origins.map(({ draft }) => draft)].some(hasSuppressions)) return commented;
  return withSuppressionsInPlace(commented, [own(commented), ...originsIn(counterpartsIn(commented), commented)]);
}
