// The notes on lines that a merge drops, from the file or from a fragment.

import { describeSection, type Entry, type Section } from "../../config/model/model.js";
import { lineText } from "../../config/model/statements.js";
import { blocksByKey, pairBlockLines } from "../../edit/comments/counterparts.js";
import type { Draft } from "../../edit/draft.js";
import { socketsOf } from "../../edit/lines/listener-edits.js";
import { type NonEmpty, unique } from "../../util/collections.js";
import { joinList } from "../../util/english.js";
import { truncate } from "../../util/escape.js";
import type { Fragment } from "./fragment.js";

/** A block of a fragment. cupsd joins those of one name, so there may be several. */
export interface FragmentBlock {
  sections: NonEmpty<Section>;
  fragment: Fragment;
}

const PROTECTING_DIRECTIVES = ["AuthType", "Require", "Order"];
const MOST_NAMED = 8;

/** The lines of a block that its replacement lacks. */
function lostEntries(draft: Draft, sections: readonly Section[], later: FragmentBlock): Entry[] {
  const pairs = pairBlockLines({ draft, sections }, { draft: later.fragment.draft, sections: later.sections });
  const entries = sections.flatMap((section) => [section, ...section.sections]).flatMap((section) => section.entries);
  return entries.filter(({ statement }) => !pairs.get(statement.node)?.isSame);
}

function describeLines(entries: readonly Entry[]): string {
  return joinList(unique(entries.map((entry) => truncate(lineText(entry)))), "and", MOST_NAMED);
}

export function overriddenBlockNotes(earlier: FragmentBlock | undefined, later: FragmentBlock): string[] {
  if (!earlier) return [];
  const lost = lostEntries(earlier.fragment.draft, earlier.sections, later);
  const both = `${earlier.fragment.name} and ${later.fragment.name} both have ${describeSection(later.sections[0])}.`;
  return [`${both} The later one wins${lost.length > 0 ? `, so it loses ${describeLines(lost)}` : ""}.`];
}

/** Names the protecting lines that the file's blocks lose when fragments replace them. */
export function lostLineNotes(file: Draft, wanted: ReadonlyMap<string, FragmentBlock>): string[] {
  return [...blocksByKey(file)].flatMap(([key, sections]) => {
    const later = wanted.get(key);
    if (!later) return [];
    const lost = lostEntries(file, sections, later).filter(({ definition }) =>
      PROTECTING_DIRECTIVES.includes(definition?.name ?? ""),
    );
    if (lost.length === 0) return [];
    return [`${later.fragment.name} replaces ${describeSection(sections[0])}, which loses ${describeLines(lost)}.`];
  });
}

/** Says that a fragment's listener was left out, since `winner` has its port. */
export function blockedListenerNote(entry: Entry, winner: Entry): string {
  const reason = `${truncate(lineText(winner))} holds port ${socketsOf(entry)[0]?.port}`;
  return `${truncate(lineText(entry))} has no effect while ${reason}, so it was left out.`;
}
