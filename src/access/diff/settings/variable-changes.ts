// Compares the environment that filters get. The value of a SetEnv is often a token or a password, and a diff ends up
// in CI logs and pull requests. So a change names its variable and never holds a value.

import type { Model } from "../../../config/model/model.js";
import { conflictingVariables, effectiveEntries } from "../../../config/model/overrides.js";
import { unique } from "../../../util/collections.js";
import { truncate } from "../../../util/escape.js";
import { toByteString } from "../../decide/request/request-path.js";
import { mapPair, type Pair } from "../pair.js";
import type { SettingChange } from "./setting-changes.js";

const HIDDEN = "a hidden value";
const HIDDEN_AND_CHANGED = "another hidden value";

/** In `SetEnv TOKEN=two words`, cupsd takes "TOKEN=two" for the name, so a name is shown only up to an "=". */
function pathOf(variable: string): string {
  return `SetEnv[${truncate(variable.replace(/=.+/s, "=…"))}]`;
}

/** The values are bytes, since two files may be read in different encodings. */
function valuesByVariable({ settings }: Model): Map<string, string> {
  const values = new Map<string, string>();
  for (const { value, statement } of effectiveEntries(settings.get("SetEnv") ?? []))
    if (value.kind === "variable")
      values.set(value.value.name, toByteString(value.value.value, statement.document.encoding));
  return values;
}

/** One change for each variable that SetEnv newly sets, no longer sets, or gives another value. */
export function variableValueChanges(models: Pair<Model>): SettingChange[] {
  const [before, after] = mapPair(models, valuesByVariable);
  const changed = unique([...before.keys(), ...after.keys()]).filter((name) => before.get(name) !== after.get(name));
  return changed.map((name) => {
    const newValue = before.has(name) ? HIDDEN_AND_CHANGED : HIDDEN;
    return { path: pathOf(name), old: before.has(name) ? HIDDEN : null, new: after.has(name) ? newValue : null };
  });
}

/** If SetEnv and PassEnv name the same variable, the later line wins, so their order is part of the meaning. */
export function variableOrderChanges(models: Pair<Model>): SettingChange[] {
  const [before, after] = mapPair(models, ({ top }) => conflictingVariables(top.entries));
  return [...before].flatMap(([variable, entry]) => {
    const oldWinner = entry.definition.name;
    const newWinner = after.get(variable)?.definition.name ?? oldWinner;
    if (newWinner === oldWinner) return [];
    return [{ path: pathOf(variable), old: `${oldWinner} wins`, new: `${newWinner} wins` }];
  });
}
