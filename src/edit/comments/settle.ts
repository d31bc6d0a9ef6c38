// Keeps comments with their lines when a merge or a copy brings lines from elsewhere. The edit first writes the lines
// without comments. Then the lines are matched with their sources (counterparts.ts), the comments are copied
// (carry.ts), and the suppressions are repaired (suppressed-lines.ts). So a fragment's
//   # Payroll prints here.
//   Allow 192.0.2.0/24
// keeps its comment, wherever the Allow line ends up.

import { isForNextLine } from "../../config/syntax/line-edits.js";
import type { Draft } from "../draft.js";
import { type Origin, withCommentsCarried } from "./carry.js";
import { counterpartsIn } from "./counterparts.js";
import { withoutStrayNextLine, withSuppressionsInPlace } from "./suppressed-lines.js";

/**
 * Lists the sources of comments for `result`. It is called again after comments are added, since that makes a new
 * draft. `pair` matches the lines of any draft with those of `result`.
 */
export type OriginsIn = (pair: ReturnType<typeof counterpartsIn>, result: Draft) => Origin[];

function hasSuppressions({ document }: Draft): boolean {
  return document.text.includes("cupsconf-");
}

/**
 * Finishes an edit that brought lines into `original` without their comments. The comments follow their lines, and
 * every suppression covers the lines that it covered before.
 */
export function withCommentsSettled(original: Draft, edited: Draft, originsIn: OriginsIn): Draft {
  const originalAsOrigin = (result: Draft): Origin => ({
    draft: original,
    pairs: hasSuppressions(original) ? counterpartsIn(result)(original) : new Map(),
    brings: isForNextLine,
  });
  const tidied = hasSuppressions(original) ? withoutStrayNextLine(edited, originalAsOrigin(edited)) : edited;
  const origins = originsIn(counterpartsIn(tidied), tidied);
  const commented = withCommentsCarried(tidied, [...origins, originalAsOrigin(tidied)]);
  if (![original, ...origins.map(({ draft }) => draft)].some(hasSuppressions)) return commented;
  return withSuppressionsInPlace(commented, [
    originalAsOrigin(commented),
    ...originsIn(counterpartsIn(commented), commented),
  ]);
}
