import { type Entry, isParsedEntry, type Model, type ParsedEntry, type Section } from "../../config/model/model.js";
import { getOrInsert } from "../../util/collections.js";

/** The file's lines by kind, in reading order. They are sorted in one pass, so that no rule has to walk them all. */
export interface EntryIndex {
  /** Lines with no effect, or with an issue in their value. */
  flawed: Entry[];
  deprecated: ParsedEntry[];
  hosts: ParsedEntry[];
  requires: ParsedEntry[];
  /** Lines whose value is free text. */
  prose: ParsedEntry[];
  /** Each group has the lines of one section that write one setting, where there are several. */
  repeated: ParsedEntry[][];
}

/** True for a line that looks like a listener, and has no effect. */
export function isUnreadListener({ statement, value }: Entry): boolean {
  return !value && /Listen|Port/i.test(statement.keyword);
}

/** Adds to `repeated` each group of lines of one section that write the same setting. */
function collectRepeats(section: Section, repeated: ParsedEntry[][]): void {
  if (section.entries.length < 2) return;
  const bySetting = new Map<string, ParsedEntry[]>();
  for (const entry of section.entries) {
    if (!isParsedEntry(entry)) continue;
    const group = getOrInsert(bySetting, entry.definition.setting, () => []);
    group.push(entry);
    // The group is listed once, at its second line. Later lines still join it.
    if (group.length === 2) repeated.push(group);
  }
}

export function indexEntries({ entries, top, sections }: Model): EntryIndex {
  const index: EntryIndex = { flawed: [], deprecated: [], hosts: [], requires: [], prose: [], repeated: [] };
  for (const entry of entries) {
    if (!entry.value || entry.issues.length > 0) index.flawed.push(entry);
    if (!isParsedEntry(entry)) continue;
    const { kind } = entry.value;
    if (kind === "hosts") index.hosts.push(entry);
    else if (kind === "require") index.requires.push(entry);
    else if (kind === "string" || kind === "variable") index.prose.push(entry);
    if (entry.definition.deprecated) index.deprecated.push(entry);
  }
  collectRepeats(top, index.repeated);
  for (const section of sections) collectRepeats(section, index.repeated);
  return index;
}
