import { groupBy } from "../../util/collections.js";
import { asciiLower } from "../../util/words.js";
import type { Definition } from "../catalog/directives/definitions.js";
import { type Entry, isParsedEntry, type ParsedEntry } from "./model.js";
import { environmentVariablesOf } from "./read/top-level.js";

/** Comparison key for the name in a SetEnv or OAuthGroup line. Only OAuthGroup ignores letter case. */
export function variableKey(name: string, { firstWins }: Definition): string {
  return firstWins ? asciiLower(name) : name;
}

/** Key for the single value that a line writes: lines with one key override each other. Undefined for a list. */
export function overrideKey({ definition, value }: ParsedEntry): string | undefined {
  if (value.kind === "variable") return `${definition.name} ${variableKey(value.value.name, definition)}`;
  return definition.repeats ? undefined : definition.setting;
}

/** The lines that take effect: all of a list, and the one that wins of a single value. */
export function effectiveEntries(entries: readonly ParsedEntry[]): ParsedEntry[] {
  const winners = new Map<string | ParsedEntry, ParsedEntry>();
  for (const entry of entries) {
    const key = overrideKey(entry) ?? entry;
    if (!entry.definition.firstWins || !winners.has(key)) winners.set(key, entry);
  }
  const kept = new Set(winners.values());
  return entries.filter((entry) => kept.has(entry));
}

/** The variables that both SetEnv and PassEnv write, each with the line that comes last. */
export function conflictingVariables(entries: readonly Entry[]): Map<string, ParsedEntry> {
  const uses = entries
    .filter(isParsedEntry)
    .flatMap((entry) => environmentVariablesOf(entry).map((name) => ({ name, entry })));
  const contested = new Map<string, ParsedEntry>();
  for (const [name, group] of groupBy(uses, (use) => use.name)) {
    const last = group.at(-1)?.entry;
    if (last && group.some(({ entry }) => entry.definition !== last.definition)) contested.set(name, last);
  }
  return contested;
}
