import type { Definition } from "../../../config/catalog/directives/definitions.js";
import type { Entry, Section } from "../../../config/model/model.js";
import type { Draft } from "../../../edit/draft.js";
import { itemsOfText } from "../../../edit/lines/list-items.js";
import { asciiLower } from "../../../util/words.js";

/** Whole lines: one top-level directive or block, with the comments and blank lines above it. */
export interface TopLevelItem {
  text: string;
  /** A directive's name in lower case, LOCATION for a Location, or "" for anything else. */
  kind: string;
  /** The path, if the item is a Location. */
  path?: string;
  /** The keys under which SplitFile finds the item, such as "/admin". An edit about one of them has to read the item. */
  topics: string[];
  /** The item's position among those of the file. */
  index: number;
}

export const LOCATION = "<location";

/** The topic of the items that affect an edit in any Location. */
export const ALL_LOCATIONS = "all Locations";

/** The topic of the items that affect an edit outside the Locations. */
export const OUTSIDE_LOCATIONS = "outside Locations";

/** The settings that change how a Location is read. */
export const READ_BY_LOCATIONS = ["DefaultAuthType", "HostNameLookups"];

/** The topic of the Locations with this path. Undefined unless cupsd compares the path as it is written. */
export function locationTopic(path: string): string | undefined {
  return /^\/[\w./-]*$/.test(path) ? asciiLower(path) : undefined;
}

/**
 * One topic for each name in a value of SetEnv, ServerAlias and the like, whose lines affect each other only if they share
 * a name. Undefined for any other directive.
 */
export function valueTopics(
  draft: Draft,
  definition: Definition | null | undefined,
  value: string,
): string[] | undefined {
  if (definition?.kind === "variable")
    return [`${definition.name} ${asciiLower(value.trim().split(/[ \t]/, 1)[0] ?? "")}`];
  if (definition?.name !== "ServerAlias") return undefined;
  const { name } = definition;
  return itemsOfText({ draft, sections: [], name, definition }, value).map(({ key }) => `${name} ${asciiLower(key)}`);
}

type ItemEnd = Pick<TopLevelItem, "kind" | "path" | "topics"> & { end: number };

function directiveEnd(draft: Draft, { statement, definition, issues }: Entry): ItemEnd {
  const affectsLocations = definition?.kind === "listener" || READ_BY_LOCATIONS.includes(definition?.name ?? "");
  const ownTopics = issues.length === 0 ? valueTopics(draft, definition, statement.value ?? "") : undefined;
  const generalTopics = affectsLocations ? [ALL_LOCATIONS, OUTSIDE_LOCATIONS] : [OUTSIDE_LOCATIONS];
  return { end: statement.node.end, kind: asciiLower(statement.keyword), topics: ownTopics ?? generalTopics };
}

function blockEnd({ place, open, close }: Section): ItemEnd {
  const end = close?.node.end ?? Infinity;
  if (place !== "location") return { end, kind: "", topics: [OUTSIDE_LOCATIONS] };
  const path = open?.value ?? "";
  return { end, kind: LOCATION, path, topics: [locationTopic(path) ?? ALL_LOCATIONS] };
}

/** True if cupsd sees the lines and blocks as they are written, all in this one file. */
export function canBeSplit({ document, model }: Draft): boolean {
  const { entries } = model.top;
  return (
    document.blockErrors.length === 0 &&
    !model.settings.has("Include") &&
    !entries.some(({ statement }, at) => statement.node === entries[at - 1]?.statement.node) &&
    !model.cupsdErrors.some(({ kind, statement }) => kind === "unclosed" || /^\W*</.test(statement?.keyword ?? ""))
  );
}

/** Splits the text between two offsets, which stand outside all blocks. */
export function topLevelItemsOf(draft: Draft, from = 0, to = draft.decoded.text.length): TopLevelItem[] {
  const { entries, sections } = draft.model.top;
  const { text } = draft.decoded;
  const ends = [...entries.map((entry) => directiveEnd(draft, entry)), ...sections.map(blockEnd)];
  const items: TopLevelItem[] = [];
  let start = from;
  for (const itemEnd of ends.sort((a, b) => a.end - b.end)) {
    // The last line may lack its line end.
    const end = Math.min(itemEnd.end, text.length);
    if (end <= from || end > to) continue;
    const { kind, path, topics } = itemEnd;
    items.push({ text: text.slice(start, end), kind, path, topics, index: 0 });
    start = end;
  }
  return start < to ? [...items, { text: text.slice(start, to), kind: "", topics: [], index: 0 }] : items;
}
