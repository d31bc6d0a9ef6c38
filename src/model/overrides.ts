import { uniqueBy } from "../text/collections.js";
import type { ReadEntry } from "./model.js";

/** Lines with equal keys write the same single value. */
export function overrideKey({ definition, value }: ReadEntry): string | undefined {
  if (value.kind === "variable") return `${definition.name} ${value.value.name}`;
  return definition.repeats ? undefined : definition.setting;
}

/** The lines that take effect: all of a list, the last of a single value. */
export function effectiveEntries(entries: readonly ReadEntry[]): ReadEntry[] {
  return uniqueBy(entries.toReversed(), (entry) => overrideKey(entry) ?? entry).reverse();
}
