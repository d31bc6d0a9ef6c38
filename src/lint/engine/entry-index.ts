import { type Entry, isRead, type Model, type ReadEntry, type Section } from "../../config/model/model.js";

/** The few lines that each rule is about, picked out in one pass so that no rule walks them all. In reading order. */
export interface EntryIndex {
  /** Lines with no effect, or with an issue in their value. */
  flawed: Entry[];
  deprecated: ReadEntry[];
  hosts: ReadEntry[];
  requires: ReadEntry[];
  /** Lines whose value is free text. */
  prose: ReadEntry[];
  /** Each group has the lines of one section that write one setting, where there are several. */
  repeated: ReadEntry[][];
}

/** A line that looks like a listener, and has no effect. */
export function isUnreadListener({ statement, value }: Entry): boolean {
  return !value && /Listen|Port/i.test(statement.keyword);
}

function findRepeats({ entries }: Section, latest: Map<string, ReadEntry[]>, repeated: ReadEntry[][]): void {
  for (const entry of entries) {
    if (!isRead(entry)) continue;
    const group = latest.get(entry.definition.setting);
    if (group?.[0]?.section !== entry.section) latest.set(entry.definition.setting, [entry]);
    else if (group.push(entry) === 2) repeated.push(group);
  }
}

export function indexEntries({ entries, top, sections }: Model): EntryIndex {
  const index: EntryIndex = { flawed: [], deprecated: [], hosts: [], requires: [], prose: [], repeated: [] };
  for (const entry of entries) {
    if (!entry.value || entry.issues.length > 0) index.flawed.push(entry);
    if (!isRead(entry)) continue;
    const { kind } = entry.value;
    if (kind === "hosts") index.hosts.push(entry);
    else if (kind === "require") index.requires.push(entry);
    else if (kind === "string" || kind === "variable") index.prose.push(entry);
    if (entry.definition.deprecated) index.deprecated.push(entry);
  }
  const latest = new Map<string, ReadEntry[]>();
  findRepeats(top, latest, index.repeated);
  for (const section of sections) findRepeats(section, latest, index.repeated);
  return index;
}
