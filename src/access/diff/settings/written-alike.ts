// An edit leaves most lines unchanged, and comparing their text costs far less than working out what they mean. The
// caller has to make sure that equal lines are also read alike, as they are not by two releases.

import type { Entry, Section } from "../../../config/model/model.js";
import type { Statement } from "../../../config/model/statements.js";

function isSameStatement(a: Statement | null, b: Statement | null): boolean {
  // The encoding decides which bytes a name stands for.
  return a?.keyword === b?.keyword && a?.value === b?.value && a?.document.encoding === b?.document.encoding;
}

function isSameList<T>(as: readonly T[], bs: readonly T[], isSame: (a: T, b: T) => boolean): boolean {
  return as.length === bs.length && as.every((a, index) => isSame(a, bs[index] as T));
}

export function areEntriesWrittenAlike(as: readonly Entry[], bs: readonly Entry[]): boolean {
  return isSameList(as, bs, (a, b) => isSameStatement(a.statement, b.statement));
}

/** A Limit in a Location starts from the rules of the lines above it, so its place among them counts. */
function countParentLinesAbove({ open, parent }: Section): number {
  if (parent?.place !== "location") return 0;
  return parent.entries.filter(({ statement }) => statement.node.start < (open?.node.start ?? 0)).length;
}

function isSameSection(a: Section, b: Section): boolean {
  const hasSameTags = isSameStatement(a.open, b.open) && isSameStatement(a.close, b.close);
  if (!hasSameTags || countParentLinesAbove(a) !== countParentLinesAbove(b)) return false;
  return areEntriesWrittenAlike(a.entries, b.entries) && areSectionsWrittenAlike(a.sections, b.sections);
}

export function areSectionsWrittenAlike(as: readonly Section[], bs: readonly Section[]): boolean {
  return isSameList(as, bs, isSameSection);
}
