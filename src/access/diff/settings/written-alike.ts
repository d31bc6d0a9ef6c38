// Lines that are written alike mean the same to one release. Most of a file is so after an edit, and comparing its text
// costs far less than working out what it means.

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

function isSameSection(a: Section, b: Section): boolean {
  const hasSameTags = isSameStatement(a.open, b.open) && isSameStatement(a.close, b.close);
  return hasSameTags && areEntriesWrittenAlike(a.entries, b.entries) && areSectionsWrittenAlike(a.sections, b.sections);
}

/** The order of lines in relation to inner blocks is not compared. It matters in a Location, but not in a Policy. */
export function areSectionsWrittenAlike(as: readonly Section[], bs: readonly Section[]): boolean {
  return isSameList(as, bs, isSameSection);
}
