import { findDirective } from "../../../config/catalog/directives/definitions.js";
import type { Scalar } from "../../../config/values/plain.js";
import type { EditOptions } from "../../../edit/checked-edit.js";
import type { Verb } from "../../../edit/directive-step.js";
import { Draft, type EditResult, type Note } from "../../../edit/draft.js";
import { getOrInsert, unique } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import type { TopLevelItem } from "./top-level-items.js";
import {
  ALL_LOCATIONS,
  canBeSplit,
  LOCATION,
  locationTopic,
  OUTSIDE_LOCATIONS,
  READ_BY_LOCATIONS,
  topLevelItemsOf,
  valueTopics,
} from "./top-level-items.js";

export interface EditOutcome {
  changed: boolean;
  /** The edit's side effects. */
  notes: Note[];
}

/** The part of a file that an edit is about: a block, or a directive in its scope. */
export interface EditSubject {
  scope: EditOptions;
  directive?: { verb: Verb; name: string; values: readonly Scalar[] | undefined };
}

/** With fewer Locations and lines, reading the whole file costs no more. */
const FEWEST_ITEMS = 32;

/** A new line copies the style of so many lines around it. */
const NEARBY_LINES = 3;

/** More arguments than this to one call might overflow the stack. */
const MOST_ARGUMENTS = 1000;

/** The items at one end of an excerpt that an edit left alone: their number, and the length of their text. */
interface UnchangedItems {
  count: number;
  length: number;
}

function unchangedAtStart(items: readonly TopLevelItem[], edited: string): UnchangedItems {
  const unchanged = { count: 0, length: 0 };
  for (const { text } of items) {
    if (!text.endsWith("\n") || !edited.startsWith(text, unchanged.length)) break;
    unchanged.count++;
    unchanged.length += text.length;
  }
  return unchanged;
}

function unchangedAtEnd(items: readonly TopLevelItem[], edited: string): UnchangedItems {
  const unchanged = { count: 0, length: 0 };
  for (const { text } of [...items].reverse()) {
    const start = edited.length - unchanged.length - text.length;
    const startsLine = start === 0 || edited[start - 1] === "\n";
    if (!startsLine || !edited.startsWith(text, start)) break;
    unchanged.count++;
    unchanged.length += text.length;
  }
  return unchanged;
}

function textOf(items: readonly TopLevelItem[]): string {
  return items.map(({ text }) => text).join("");
}

/** A file split into its top-level items, so that an edit need read only those that can affect it. */
export class SplitFile {
  private items: TopLevelItem[] = [];
  private readonly byTopic = new Map<string, Set<TopLevelItem>>();
  private readonly lastByKind = new Map<string, TopLevelItem | undefined>();
  private isChanged = false;

  private constructor(private readonly whole: Draft) {
    this.replace(0, 0, topLevelItemsOf(whole));
  }

  static of(draft: Draft): SplitFile | undefined {
    const { entries, sections } = draft.model.top;
    return entries.length + sections.length >= FEWEST_ITEMS && canBeSplit(draft) ? new SplitFile(draft) : undefined;
  }

  /** Makes the edit on an excerpt. Undefined, with nothing changed, if it needs the whole file. */
  edit(subject: EditSubject, make: (excerpt: Draft) => EditResult): EditOutcome | undefined {
    const { location } = subject.scope;
    const needed = location === undefined ? this.itemsForOtherEdit(subject) : this.itemsForLocation(location);
    if (!needed) return undefined;
    const items = unique([...this.items.slice(0, 1), ...needed]).sort((a, b) => a.index - b.index);
    const excerpt = this.draftOf(textOf(items));
    const { draft, notes } = make(excerpt);
    if (draft.decoded.text === excerpt.decoded.text) return { changed: false, notes };
    return this.applyExcerpt(items, draft) ? { changed: true, notes } : undefined;
  }

  join(): Draft {
    const text = this.isChanged ? textOf(this.items) : this.whole.decoded.text;
    return text === this.whole.decoded.text ? this.whole : this.draftOf(text);
  }

  /** The items that an edit in one Location has to read. Undefined if it needs the whole file. */
  private itemsForLocation(path: string): TopLevelItem[] | undefined {
    const topic = locationTopic(path);
    if (topic === undefined) return undefined;
    const [own, ...duplicates] = this.itemsAbout(topic);
    const first = this.items.find(({ kind }) => kind === LOCATION);
    if (!first || duplicates.length > 0 || (own && own.path !== path)) return undefined;
    // The first Location sets the style.
    if (own) return [...this.itemsAbout(ALL_LOCATIONS), first, ...this.withNeighbours(own)];
    // A new Location copies one whose path starts its own, and goes after the last.
    const prefixes = Array.from(topic, (_, index) => topic.slice(0, index + 1));
    const covering = prefixes.flatMap((prefix) => this.itemsAbout(prefix));
    return [
      ...this.itemsAbout(ALL_LOCATIONS),
      ...covering,
      ...this.withNeighbours(first),
      ...this.withNeighbours(this.lastOf(LOCATION)),
    ];
  }

  /** The items that an edit at the top level or in a Policy has to read. Undefined if it needs the whole file. */
  private itemsForOtherEdit({ scope, directive }: EditSubject): TopLevelItem[] | undefined {
    const settings = this.itemsAbout(OUTSIDE_LOCATIONS);
    if (!directive || (scope.policy ?? scope.limit) !== undefined) return settings;
    const { verb, values } = directive;
    const definition = findDirective(directive.name, this.whole.model.release);
    if (!definition || definition.name === "Include" || READ_BY_LOCATIONS.includes(definition.name)) return undefined;
    const last = this.lastOf(asciiLower(definition.name));
    // Where a directive's first line goes depends on comments anywhere in the file.
    if (!last && verb !== "unset") return undefined;
    const topicsOf = (value: Scalar): string[] | undefined => valueTopics(this.whole, definition, String(value));
    const replacesList = !values || (verb === "set" && definition.kind !== "variable");
    const hasValueTopics = topicsOf("") !== undefined;
    if (hasValueTopics && replacesList) return undefined;
    const items = (values ?? []).flatMap((value) => topicsOf(value) ?? []).flatMap((topic) => this.itemsAbout(topic));
    return [...settings, ...items, ...this.withNeighbours(last)];
  }

  /** Puts the changes of an edited excerpt into the file. False, with nothing changed, unless they are in one place there. */
  private applyExcerpt(items: readonly TopLevelItem[], edited: Draft): boolean {
    const { text } = edited.decoded;
    const head = unchangedAtStart(items, text);
    const tail = unchangedAtEnd(items.slice(head.count), text.slice(head.length));
    const changed = items.slice(head.count, items.length - tail.count);
    const [firstChanged] = changed;
    const lastChanged = changed.at(-1);
    // If the edit only inserts, the range is the gap between the unchanged items, which has to be empty in the file too.
    const gapStart = (items[head.count - 1]?.index ?? -1) + 1;
    const gapEnd = items[head.count]?.index ?? this.items.length;
    const from = firstChanged ? firstChanged.index : gapStart;
    const to = lastChanged ? lastChanged.index + 1 : gapEnd;
    if (to - from !== changed.length || !canBeSplit(edited)) return false;
    this.replace(from, to, topLevelItemsOf(edited, head.length, text.length - tail.length));
    this.isChanged = true;
    return true;
  }

  private replace(from: number, to: number, newItems: readonly TopLevelItem[]): void {
    for (const item of this.items.slice(from, to)) {
      for (const topic of item.topics) this.byTopic.get(topic)?.delete(item);
      if (this.lastByKind.get(item.kind) === item) this.lastByKind.delete(item.kind);
    }
    if (newItems.length > MOST_ARGUMENTS) this.items = this.items.slice(0, from).concat(newItems, this.items.slice(to));
    else this.items.splice(from, to - from, ...newItems);
    const renumberUntil = newItems.length === to - from ? to : this.items.length;
    for (let index = from; index < renumberUntil; index++) (this.items[index] as TopLevelItem).index = index;
    for (const item of newItems) {
      for (const topic of item.topics) getOrInsert(this.byTopic, topic, () => new Set()).add(item);
      const isLast = this.lastByKind.has(item.kind) && (this.lastByKind.get(item.kind)?.index ?? -1) < item.index;
      if (isLast) this.lastByKind.set(item.kind, item);
    }
  }

  private itemsAbout(topic: string): TopLevelItem[] {
    return [...(this.byTopic.get(topic) ?? [])];
  }

  private lastOf(kind: string): TopLevelItem | undefined {
    return getOrInsert(this.lastByKind, kind, () => this.items.findLast((item) => item.kind === kind));
  }

  /** An item with its neighbours, which decide on spacing and on the blank lines that go with a removed block. */
  private withNeighbours(item: TopLevelItem | undefined): TopLevelItem[] {
    if (!item) return [];
    const found = [item];
    for (const direction of [-1, 1]) {
      let lines = 0;
      let next = this.items[item.index + direction];
      while (next && lines < NEARBY_LINES) {
        found.push(next);
        lines += next.text.match(/\r\n?|\n/g)?.length ?? 0;
        next = this.items[next.index + direction];
      }
    }
    return found;
  }

  private draftOf(text: string): Draft {
    return new Draft({ ...this.whole.decoded, text }, this.whole.options);
  }
}
