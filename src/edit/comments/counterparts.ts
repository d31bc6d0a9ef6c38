// Which line of one text has become which line of another, so that comments can follow their lines.

import { type Entry, isRead, type Section } from "../../config/model/model.js";
import { overrideKey } from "../../config/model/settings/overrides.js";
import { lineText } from "../../config/model/statements.js";
import type { Line } from "../../config/syntax/tree.js";
import { append, groupBy, type NonEmpty } from "../../util/collections.js";
import { asciiLower, wordsOf } from "../../util/words.js";
import { blockKey, pairBlocks } from "../blocks/pair-blocks.js";
import type { Draft } from "../draft.js";
import { itemsIn } from "../lines/list-items.js";
import { ownEntries, ownSections } from "../lines/placement.js";

export interface Counterpart {
  line: Line;
  /** False where the line has another value now, or more or fewer items. */
  isSame: boolean;
}

export type Counterparts = Map<Line, Counterpart>;

/** Some blocks that cupsd takes as one, or the top level. */
export interface CommentSide {
  draft: Draft;
  sections: readonly Section[];
}

function gistOf(entry: Entry): string {
  return wordsOf(asciiLower(lineText(entry)))
    .map(({ text }) => text)
    .join(" ");
}

/** The setting that a line writes, or each of its items. */
function subjectsOf({ draft }: CommentSide, entry: Entry): string[] {
  const { statement, section, definition } = entry;
  if (!definition) return [asciiLower(statement.keyword)];
  const single = isRead(entry) ? overrideKey(entry) : undefined;
  if (single ?? !definition.repeats) return [single ?? definition.setting];
  const name = definition.kind === "listener" ? "Listen" : definition.setting;
  return itemsIn({ draft, sections: [section], name, definition }, entry).map(({ key }) => `${name} ${key}`);
}

interface CounterpartIndex {
  byGist: ReadonlyMap<string, readonly Entry[]>;
  bySubject: ReadonlyMap<string, readonly Entry[]>;
}

function indexOf(side: CommentSide): CounterpartIndex {
  const entries = ownEntries(side.draft, side.sections);
  const bySubject = new Map<string, Entry[]>();
  for (const entry of entries) for (const subject of subjectsOf(side, entry)) append(bySubject, subject, entry);
  return { byGist: groupBy(entries, gistOf), bySubject };
}

function pairEntries(from: CommentSide, { byGist, bySubject }: CounterpartIndex, found: Counterparts): void {
  const met = new Map<string, number>();
  // Of two like lines the last takes effect, so they are paired from the end.
  for (const entry of [...ownEntries(from.draft, from.sections)].reverse()) {
    const gist = gistOf(entry);
    met.set(gist, (met.get(gist) ?? 0) + 1);
    const alike = byGist.get(gist) ?? [];
    const same = alike.at(-(met.get(gist) ?? 1)) ?? alike[0];
    const other =
      same ??
      subjectsOf(from, entry)
        .map((subject) => bySubject.get(subject)?.at(-1))
        .find(Boolean);
    if (other) found.set(entry.statement.node, { line: other.statement.node, isSame: other === same });
  }
}

/** For two blocks that stand for each other, with their tags and their Limits. */
export function pairBlockLines(from: CommentSide, to: CommentSide, found: Counterparts = new Map()): Counterparts {
  for (const [at, section] of from.sections.entries()) {
    const other = to.sections[at] ?? to.sections[0];
    for (const tag of ["open", "close"] as const)
      if (section[tag] && other?.[tag]) found.set(section[tag].node, { line: other[tag].node, isSame: true });
  }
  pairEntries(from, indexOf(to), found);
  const [inner, targets] = [from, to].map(({ sections }) => sections.flatMap((section) => section.sections));
  for (const [own, other] of pairBlocks(targets ?? [], inner ?? []))
    pairBlockLines({ ...from, sections: [own] }, { ...to, sections: [other] }, found);
  return found;
}

/** The Locations and Policies. cupsd joins those of one name, so there may be several. */
export function blocksIn(draft: Draft): Map<string, NonEmpty<Section>> {
  return groupBy(ownSections(draft, draft.model.top), blockKey);
}

/** Returns a function that pairs the lines of any draft with those of `to`. */
export function counterpartsIn(to: Draft): (from: Draft) => Counterparts {
  const targets = blocksIn(to);
  const top = indexOf({ draft: to, sections: [to.model.top] });
  return (from) => {
    const found: Counterparts = new Map();
    pairEntries({ draft: from, sections: [from.model.top] }, top, found);
    for (const [key, sections] of blocksIn(from)) {
      const others = targets.get(key);
      if (others) pairBlockLines({ draft: from, sections }, { draft: to, sections: others }, found);
    }
    return found;
  };
}

export function unchanged(pairs: Counterparts): Counterparts {
  return new Map([...pairs].filter(([, { isSame }]) => isSame));
}
