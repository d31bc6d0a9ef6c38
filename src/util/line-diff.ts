import { diffArrays } from "diff";

/** A line of a comparison: kept, removed or added. */
export interface MarkedLine {
  mark: " " | "-" | "+";
  text: string;
}

/** The search for the shortest list of changes takes time with the square of their number. */
const MOST_CHANGES_AT_ONCE = 100;

function placesOfSingleLines(lines: readonly string[]): Map<string, number | undefined> {
  const places = new Map<string, number | undefined>();
  for (const [at, line] of lines.entries()) places.set(line, places.has(line) ? undefined : at);
  return places;
}

/** The places of a line that stands once in both lists, near their middle. */
function middleAnchor(before: readonly string[], after: readonly string[]): [number, number] | undefined {
  const inAfter = placesOfSingleLines(after);
  const anchors: [number, number][] = [];
  for (const [line, at] of placesOfSingleLines(before)) {
    const other = inAfter.get(line);
    if (at !== undefined && other !== undefined) anchors.push([at, other]);
  }
  return anchors[anchors.length >> 1];
}

export function compareLines(before: string[], after: string[]): MarkedLine[] {
  const few = diffArrays(before, after, { maxEditLength: MOST_CHANGES_AT_ONCE });
  const anchor = few ? undefined : middleAnchor(before, after);
  if (anchor) {
    const [old, next] = anchor;
    return compareLines(before.slice(0, old), after.slice(0, next)).concat(
      { mark: " ", text: before[old] as string },
      compareLines(before.slice(old + 1), after.slice(next + 1)),
    );
  }
  return (few ?? diffArrays(before, after)).flatMap(({ added, removed, value }) => {
    const changeMark = added ? "+" : "-";
    return value.map((text): MarkedLine => ({ mark: added || removed ? changeMark : " ", text }));
  });
}
