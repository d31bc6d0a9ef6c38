// Matches the lines of one file with those of another, so that comments can follow their lines. `LogLevel warn`
// matches an equal line if there is one, and otherwise the line that sets LogLevel.

import { type Entry, isParsedEntry, type Section } from "../../config/model/model.js";
import { overrideKey } from "../../config/model/overrides.js";
import { lineText } from "../../config/model/statements.js";
import type { Line } from "../../config/syntax/tree.js";
import { append, groupBy, type NonEmpty } from "../../util/collections.js";
import { asciiLower, wordsOf } from "../../util/words.js";
import type { Draft } from "../draft.js";
import { itemsOfEntry } from "../lines/list-items.js";
import { editableEntries, editableSections } from "../lines/placement.js";
import { blockKey, pairBlocks } from "../pair-blocks.js";

export interface LineMatch {
  line: Line;
  /** False if the matching line has another value, or more or fewer items. */
  isSame: boolean;
}

export type LineMatches = Map<Line, LineMatch>;

/** One side of a match: the blocks that cupsd merges into one, or the top level. */
export interface CommentSide {
  draft: Draft;
  sections: readonly Section[];
}

/** Comparison key for a line's text. It ignores spacing and letter case. */
function textKey(entry: Entry): string {
  const words = wordsOf(asciiLower(lineText(entry)));
  return words.map(({ text }) => text).join(" ");
}

/** Keys for what a line sets, whatever the value: one for a single setting, or one for each item of a list. */
function settingKeys({ draft }: CommentSide, entry: Entry): string[] {
  const { statement, section, definition } = entry;
  if (!definition) return [asciiLower(statement.keyword)];
  const singleValueKey = isParsedEntry(entry) ? overrideKey(entry) : undefined;
  if (singleValueKey) return [singleValueKey];
  if (!definition.repeats) return [definition.setting];
  const name = definition.kind === "listener" ? "Listen" : definition.setting;
  return itemsOfEntry({ draft, sections: [section], name, definition }, entry).map(({ key }) => `${name} ${key}`);
}

interface CounterpartIndex {
  byText: ReadonlyMap<string, readonly Entry[]>;
  bySetting: ReadonlyMap<string, readonly Entry[]>;
}

function indexEntries(side: CommentSide): CounterpartIndex {
  const entries = editableEntries(side.draft, side.sections);
  const bySetting = new Map<string, Entry[]>();
  for (const entry of entries) for (const key of settingKeys(side, entry)) append(bySetting, key, entry);
  return { byText: groupBy(entries, textKey), bySetting };
}

function pairEntries(from: CommentSide, { byText, bySetting }: CounterpartIndex, found: LineMatches): void {
  const timesSeen = new Map<string, number>();
  // Of two equal lines the last takes effect, so they are paired from the end.
  for (const entry of editableEntries(from.draft, from.sections).reverse()) {
    const key = textKey(entry);
    const occurrence = (timesSeen.get(key) ?? 0) + 1;
    timesSeen.set(key, occurrence);
    const equalLines = byText.get(key) ?? [];
    const equal = equalLines.at(-occurrence) ?? equalLines[0];
    const match =
      equal ??
      settingKeys(from, entry)
        .map((setting) => bySetting.get(setting)?.at(-1))
        .find(Boolean);
    if (match) found.set(entry.statement.node, { line: match.statement.node, isSame: match === equal });
  }
}

/** Matches the lines of two corresponding blocks, including their tags and their Limits. */
export function pairBlockLines(from: CommentSide, to: CommentSide, found: LineMatches = new Map()): LineMatches {
  for (const [index, section] of from.sections.entries()) {
    const other = to.sections[index] ?? to.sections[0];
    for (const tag of ["open", "close"] as const)
      if (section[tag] && other?.[tag]) found.set(section[tag].node, { line: other[tag].node, isSame: true });
  }
  pairEntries(from, indexEntries(to), found);
  const fromLimits = from.sections.flatMap((section) => section.sections);
  const toLimits = to.sections.flatMap((section) => section.sections);
  for (const [fromLimit, toLimit] of pairBlocks(toLimits, fromLimits))
    pairBlockLines({ ...from, sections: [fromLimit] }, { ...to, sections: [toLimit] }, found);
  return found;
}

/** A file's Locations and Policies by `blockKey`. cupsd merges blocks of one name, so a key may have several. */
export function blocksByKey(draft: Draft): Map<string, NonEmpty<Section>> {
  return groupBy(editableSections(draft, draft.model.top), blockKey);
}

/** Returns a function that pairs the lines of any draft with those of `to`. */
export function createLineMatcher(to: Draft): (from: Draft) => LineMatches {
  const targets = blocksByKey(to);
  const top = indexEntries({ draft: to, sections: [to.model.top] });
  return (from) => {
    const found: LineMatches = new Map();
    pairEntries({ draft: from, sections: [from.model.top] }, top, found);
    for (const [key, sections] of blocksByKey(from)) {
      const others = targets.get(key);
      if (others) pairBlockLines({ draft: from, sections }, { draft: to, sections: others }, found);
    }
    return found;
  };
}

export function unchangedMatches(pairs: LineMatches): LineMatches {
  return new Map([...pairs].filter(([, { isSame }]) => isSame));
}
