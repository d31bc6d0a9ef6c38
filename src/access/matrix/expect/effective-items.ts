// Finds the values of a directive that may take effect. A plain file gives one value, or one list. In a template, each
// branch may give another, and the default counts too unless some line is read in every branch.

import type { Definition } from "../../../config/catalog/directives/definitions.js";
import { type Entry, isParsedEntry, type Model } from "../../../config/model/model.js";
import { effectiveEntries } from "../../../config/model/overrides.js";
import { hasPlaceholder } from "../../../config/model/statements.js";
import { defaultValue } from "../../../config/values/plain.js";
import type { Value } from "../../../config/values/value.js";
import { unique } from "../../../util/collections.js";
import { holdsList, type ValueItem, valueItemOf } from "./expected-values.js";

/** A value, or an item of a list, that may take effect. */
export interface EffectiveItem extends ValueItem {
  /** The line that sets the item. Undefined for the default. */
  entry: Entry | undefined;
}

/**
 * The top-level lines that set a directive. Listen includes Port and the listeners for TLS; SSLListen only the latter.
 */
export function entriesSetting({ top, listeners }: Model, { name, kind, setting }: Definition): Entry[] {
  if (kind !== "listener") return top.entries.filter(({ definition }) => definition?.setting === setting);
  const entries = unique([...top.entries, ...listeners.map(({ entry }) => entry)]);
  const prefix = name.startsWith("SSL") ? "SSL" : "";
  return entries.filter(({ definition }) => definition?.kind === "listener" && definition.name.startsWith(prefix));
}

function itemsOfValue(value: Value | undefined, definition: Definition, entry?: Entry): EffectiveItem[] {
  if (!value) return [];
  const text = (entry ? entry.statement.value : definition.default) ?? "";
  if (value.kind !== "list") return [{ ...valueItemOf(value, definition, text), entry }];
  return value.value.map((word) => ({ ...valueItemOf({ kind: "list", value: [word] }, definition, word), entry }));
}

function isTemplatePlaceholder({ statement }: Entry): boolean {
  return statement.document.template && hasPlaceholder(statement);
}

/**
 * Undefined for a single value that may be left to a default that is not known, such as one that the build chooses.
 * `isAlwaysRead` says whether at least one of some lines is read in every branch of a template.
 */
export function effectiveItems(
  model: Model,
  definition: Definition,
  isAlwaysRead: (entries: readonly Entry[]) => boolean,
): EffectiveItem[] | undefined {
  const entries = entriesSetting(model, definition).filter(
    (entry) => isParsedEntry(entry) || isTemplatePlaceholder(entry),
  );
  // The last line wins. So if one of the lines from some index on is always read, all earlier lines are superseded.
  const firstRelevant = entries.findLastIndex((_, index) => isAlwaysRead(entries.slice(index)));
  const isAlwaysSet = firstRelevant >= 0;
  const notSuperseded = isAlwaysSet ? entries.slice(firstRelevant) : entries;
  const effective = definition.repeats ? effectiveEntries(entries.filter(isParsedEntry)) : notSuperseded;
  const written = effective.flatMap((entry) => itemsOfValue(entry.value, definition, entry));
  if (isAlwaysSet) return written;

  const byDefault = definition.available ? defaultValue(definition, model.release) : undefined;
  if (!byDefault && !holdsList(definition)) return undefined;
  return [...written, ...itemsOfValue(byDefault, definition)];
}
