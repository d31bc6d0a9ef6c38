import { findDirective } from "../../../config/catalog/directives/definitions.js";
import type { Scalar } from "../../../config/values/plain.js";
import type { EditOptions } from "../../../edit/checked-edit.js";
import { Draft, type EditResult, type Note } from "../../../edit/draft.js";
import type { Verb } from "../../../edit/lines/directive-step.js";
import { getOrInsert, unique } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import type { TopLevelItem } from "./top-level-items.js";
import {
  ALL_LOCATIONS,
  canBeSplit,
  itemTopics,
  LOCATION,
  locationTopic,
  OUTSIDE_LOCATIONS,
  READ_BY_LOCATIONS,
  topLevelItemsOf,
} from "./top-level-items.js";

export interface Made {
  changed: boolean;
  /** What was done besides what was asked. */
  notes: Note[];
}

/** What an edit is about: a block, or a directive in its scope. */
export interface Subject {
  scope: EditOptions;
  directive?: { verb: Verb; name: string; values: readonly Scalar[] | undefined };
}

/** With fewer Locations and lines, reading the whole file costs no more. */
const FEWEST_ITEMS = 32;

/** A new line copies the style of so many lines around it. */
const NEARBY_LINES = 3;

function textOf(items: readonly TopLevelItem[]): string {
  return items.map(({ text }) => text).join("");
}

/** A file split into its top-level items, so that an edit need read only those that it can reach. */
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
  edit(subject: Subject, make: (excerpt: Draft) => EditResult): Made | undefined {
    const { location } = subject.scope;
    const reached = location === undefined ? this.reachedOutside(subject) : this.reachedIn(location);
    if (!reached) return undefined;
    const read = unique([...this.items.slice(0, 1), ...reached]).sort((a, b) => a.index - b.index);
    const excerpt = this.draftOf(textOf(read));
    const { draft, notes } = make(excerpt);
    if (draft.decoded.text === excerpt.decoded.text) return { changed: false, notes };
    return this.takeOver(read, draft) ? { changed: true, notes } : undefined;
  }

  join(): Draft {
    const text = this.isChanged ? textOf(this.items) : this.whole.decoded.text;
    return text === this.whole.decoded.text ? this.whole : this.draftOf(text);
  }

  private reachedIn(path: string): TopLevelItem[] | undefined {
    const topic = locationTopic(path);
    if (topic === undefined) return undefined;
    const [own, ...more] = this.about(topic);
    const first = this.items.find(({ kind }) => kind === LOCATION);
    if (!first || more.length > 0 || (own && own.path !== path)) return undefined;
    // The first Location sets the style.
    if (own) return [...this.about(ALL_LOCATIONS), first, ...this.around(own)];
    // A new Location copies one whose path starts its own, and goes after the last.
    const covering = Array.from(topic, (_, at) => this.about(topic.slice(0, at + 1))).flat();
    return [...this.about(ALL_LOCATIONS), ...covering, ...this.around(first), ...this.around(this.lastOf(LOCATION))];
  }

  private reachedOutside({ scope, directive }: Subject): TopLevelItem[] | undefined {
    const settings = this.about(OUTSIDE_LOCATIONS);
    if (!directive || (scope.policy ?? scope.limit) !== undefined) return settings;
    const { verb, values } = directive;
    const definition = findDirective(directive.name, this.whole.model.release);
    if (!definition || definition.name === "Include" || READ_BY_LOCATIONS.includes(definition.name)) return undefined;
    const last = this.lastOf(asciiLower(definition.name));
    // Where a directive's first line goes hangs on comments anywhere in the file.
    if (!last && verb !== "unset") return undefined;
    const topicsOf = (value: Scalar): string[] | undefined => itemTopics(this.whole, definition, String(value));
    const replacesList = !values || (verb === "set" && definition.kind !== "variable");
    if (topicsOf("") && replacesList) return undefined;
    const items = (values ?? []).flatMap((value) => topicsOf(value) ?? []).flatMap((topic) => this.about(topic));
    return [...settings, ...items, ...this.around(last)];
  }

  /** Puts the edited excerpt's changes into the file, if they are all in one place there. */
  private takeOver(read: readonly TopLevelItem[], draft: Draft): boolean {
    const { text } = draft.decoded;
    let [first, start] = [0, 0];
    for (let item = read[0]; item?.text.endsWith("\n") && text.startsWith(item.text, start); item = read[++first])
      start += item.text.length;
    let [last, end] = [read.length, text.length];
    for (; last > first; last--) {
      const { text: own } = read[last - 1] as TopLevelItem;
      const from = end - own.length;
      if (from < start || !text.startsWith(own, from) || (from > start && text[from - 1] !== "\n")) break;
      end = from;
    }
    const from = first < last ? (read[first] as TopLevelItem).index : (read[first - 1]?.index ?? -1) + 1;
    const to = first < last ? (read[last - 1] as TopLevelItem).index + 1 : (read[first]?.index ?? this.items.length);
    if (to - from !== last - first || !canBeSplit(draft)) return false;
    this.replace(from, to, topLevelItemsOf(draft, start, end));
    this.isChanged = true;
    return true;
  }

  private replace(from: number, to: number, fresh: readonly TopLevelItem[]): void {
    for (const item of this.items.slice(from, to)) {
      for (const topic of item.topics) this.byTopic.get(topic)?.delete(item);
      if (this.lastByKind.get(item.kind) === item) this.lastByKind.delete(item.kind);
    }
    // So many arguments would overflow the stack.
    if (fresh.length > 1000) this.items = this.items.slice(0, from).concat(fresh, this.items.slice(to));
    else this.items.splice(from, to - from, ...fresh);
    const moved = fresh.length === to - from ? to : this.items.length;
    for (let index = from; index < moved; index++) (this.items[index] as TopLevelItem).index = index;
    for (const item of fresh) {
      for (const topic of item.topics) getOrInsert(this.byTopic, topic, () => new Set()).add(item);
      const isLast = this.lastByKind.has(item.kind) && (this.lastByKind.get(item.kind)?.index ?? -1) < item.index;
      if (isLast) this.lastByKind.set(item.kind, item);
    }
  }

  private about(topic: string): TopLevelItem[] {
    return [...(this.byTopic.get(topic) ?? [])];
  }

  private lastOf(kind: string): TopLevelItem | undefined {
    return getOrInsert(this.lastByKind, kind, () => this.items.findLast((item) => item.kind === kind));
  }

  /** An item with its neighbours, which decide on spacing and on the blank lines that go with a removed block. */
  private around(item: TopLevelItem | undefined): TopLevelItem[] {
    if (!item) return [];
    const found = [item];
    for (const step of [-1, 1]) {
      let lines = 0;
      for (let next = this.items[item.index + step]; next && lines < NEARBY_LINES; ) {
        found.push(next);
        lines += next.text.match(/\r\n?|\n/g)?.length ?? 0;
        next = this.items[next.index + step];
      }
    }
    return found;
  }

  private draftOf(text: string): Draft {
    return new Draft({ ...this.whole.decoded, text }, this.whole.options);
  }
}
