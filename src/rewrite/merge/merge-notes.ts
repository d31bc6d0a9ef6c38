// What a merge has dropped.

import { describeSection, type Entry, type Section } from "../../config/model/model.js";
import { lineText } from "../../config/model/statements.js";
import { blocksIn, pairBlockLines } from "../../edit/comments/counterparts.js";
import type { Draft } from "../../edit/draft.js";
import { socketsOf } from "../../edit/lines/listener-edits.js";
import { type NonEmpty, unique } from "../../util/collections.js";
import { listOf, truncate } from "../../util/words.js";
import type { Fragment } from "./fragment.js";

/** A block of a fragment. cupsd joins those of one name, so there may be several. */
export interface Wanted {
  sections: NonEmpty<Section>;
  fragment: Fragment;
}

const GUARDING = ["AuthType", "Require", "Order"];
const MOST_NAMED = 8;

/** The lines of a block that its replacement lacks. */
function lostEntries(draft: Draft, sections: readonly Section[], later: Wanted): Entry[] {
  const pairs = pairBlockLines({ draft, sections }, { draft: later.fragment.draft, sections: later.sections });
  const entries = sections.flatMap((section) => [section, ...section.sections]).flatMap((section) => section.entries);
  return entries.filter(({ statement }) => !pairs.get(statement.node)?.isSame);
}

function describeLines(entries: readonly Entry[]): string {
  return listOf(unique(entries.map((entry) => truncate(lineText(entry)))), "and", MOST_NAMED);
}

export function overruledNotes(earlier: Wanted | undefined, later: Wanted): string[] {
  if (!earlier) return [];
  const lost = lostEntries(earlier.fragment.draft, earlier.sections, later);
  const both = `${earlier.fragment.name} and ${later.fragment.name} both have ${describeSection(later.sections[0])}.`;
  return [`${both} The later one wins${lost.length > 0 ? `, so it loses ${describeLines(lost)}` : ""}.`];
}

export function lostLineNotes(file: Draft, wanted: ReadonlyMap<string, Wanted>): string[] {
  return [...blocksIn(file)].flatMap(([key, sections]) => {
    const later = wanted.get(key);
    const lost = later
      ? lostEntries(file, sections, later).filter(({ definition }) => GUARDING.includes(definition?.name ?? ""))
      : [];
    return lost.length > 0
      ? [`${later?.fragment.name} replaces ${describeSection(sections[0])}, which loses ${describeLines(lost)}.`]
      : [];
  });
}

export function shutOutNote([entry, holder]: readonly [Entry, Entry]): string {
  const rival = `${truncate(lineText(holder))} holds port ${socketsOf(entry)[0]?.port}`;
  return `${truncate(lineText(entry))} has no effect while ${rival}, so it was left out.`;
}
