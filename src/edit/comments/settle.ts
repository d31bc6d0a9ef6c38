// Keeps comments with their lines when a merge or a copy brings lines from elsewhere. The edit first writes the lines
// without comments. Then the lines are matched with their sources (counterparts.ts), the comments are copied
// (carry.ts), and the suppressions are repaired (suppressed-lines.ts). So a fragment's
//   # Payroll prints here.
//   Allow 192.0.2.0/24
// keeps its comment, wherever the Allow line ends up.

import { isDisableNextLine } from "../../config/syntax/line-edits.js";
import type { Draft } from "../draft.js";
import { type CommentSource, copyComments } from "./carry.js";
import { createLineMatcher } from "./counterparts.js";
import { withoutStrayNextLine, withSuppressionsInPlace } from "./suppressed-lines.js";

/**
 * Lists the sources of comments for `result`. It is called again after comments are added, since that makes a new
 * draft. `pair` matches the lines of any draft with those of `result`.
 */
export type FindCommentSources = (pair: ReturnType<typeof createLineMatcher>, result: Draft) => CommentSource[];

function hasSuppressions({ document }: Draft): boolean {
  return document.text.includes("cupsconf-");
}

/**
 * Finishes an edit that brought lines into `original` without their comments. The comments follow their lines, and
 * every suppression covers the lines that it covered before.
 */
export function restoreComments(original: Draft, edited: Draft, originsIn: FindCommentSources): Draft {
  const originalAsOrigin = (result: Draft): CommentSource => ({
    draft: original,
    pairs: hasSuppressions(original) ? createLineMatcher(result)(original) : new Map(),
    shouldCopy: isDisableNextLine,
  });
  const tidied = hasSuppressions(original) ? withoutStrayNextLine(edited, originalAsOrigin(edited)) : edited;
  const origins = originsIn(createLineMatcher(tidied), tidied);
  const commented = copyComments(tidied, [...origins, originalAsOrigin(tidied)]);
  if (![original, ...origins.map(({ draft }) => draft)].some(hasSuppressions)) return commented;
  return withSuppressionsInPlace(commented, [
    originalAsOrigin(commented),
    ...originsIn(createLineMatcher(commented), commented),
  ]);
}
