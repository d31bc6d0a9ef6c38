import { diffArrays } from "diff";

/** A line of a comparison: kept, removed or added. */
export interface MarkedLine {
  mark: " " | "-" | "+";
  text: string;
}

/**
 * Finding the shortest diff takes quadratic time in the number of changes. With more than this, the lists are split
 * first.
 */
const MAX_CHANGES_AT_ONCE = 100;

interface Anchor {
  inBefore: number;
  inAfter: number;
}

/** The index of each line, or undefined for a line that occurs more than once. */
function uniqueLineIndexes(lines: readonly string[]): Map<string, number | undefined> {
  const indexes = new Map<string, number | undefined>();
  for (const [at, line] of lines.entries()) indexes.set(line, indexes.has(line) ? undefined : at);
  return indexes;
}

/** The indexes of a line near the middle that occurs exactly once in each list. */
function middleAnchor(before: readonly string[], after: readonly string[]): Anchor | undefined {
  const indexesAfter = uniqueLineIndexes(after);
  const anchors: Anchor[] = [];
  for (const [line, inBefore] of uniqueLineIndexes(before)) {
    const inAfter = indexesAfter.get(line);
    if (inBefore !== undefined && inAfter !== undefined) anchors.push({ inBefore, inAfter });
  }
  return anchors[Math.floor(anchors.length / 2)];
}

export function compareLines(before: string[], after: string[]): MarkedLine[] {
  const shortDiff = diffArrays(before, after, { maxEditLength: MAX_CHANGES_AT_ONCE });
  const anchor = shortDiff ? undefined : middleAnchor(before, after);
  if (anchor) {
    const { inBefore, inAfter } = anchor;
    return compareLines(before.slice(0, inBefore), after.slice(0, inAfter)).concat(
      { mark: " ", text: before[inBefore] as string },
      compareLines(before.slice(inBefore + 1), after.slice(inAfter + 1)),
    );
  }
  return (shortDiff ?? diffArrays(before, after)).flatMap(({ added, removed, value }) => {
    const changeMark = added ? "+" : "-";
    return value.map((text): MarkedLine => ({ mark: added || removed ? changeMark : " ", text }));
  });
}
