// A setting is compared by its meaning and shown as it is written. For example, "2d" and "172800" have the same key,
// so replacing one with the other is no change.

import { escapeControls } from "../../../util/escape.js";
import type { Pair } from "../pair.js";

export interface SettingChange {
  /** Such as "LogLevel", "SetEnv[TOKEN]", "Location[/admin].Allow" or "Policy[default].Limit[Cancel-Job].Require". */
  path: string;
  /** Null where the setting has no value. The value of a SetEnv, which may be a secret, is never given. */
  old: string | null;
  new: string | null;
  /** Set if the new value gives somebody more rights in a way that no request shows, as a new SystemGroup does. */
  loosens?: true;
}

/** The `path` of a change in the port that cupsd announces to clients, which no single directive sets. */
export const ANNOUNCED_PORT_PATH = "Listen[announced port]";

export interface ComparedValue {
  /** Two values mean the same if their keys are equal. The items of a list are separated by newlines. */
  key: string;
  /** The value as the report shows it. */
  text: string;
}

/** A value whose text is already in a normal form. */
export function plainValue(text: string): ComparedValue {
  return { key: text, text };
}

/** Returns one change if the values differ in meaning, and otherwise none. */
export function compareValues(path: string, [before, after]: Pair<ComparedValue | undefined>): SettingChange[] {
  if (before?.key === after?.key) return [];
  // Different values can have the same text, as when both were truncated. Then the keys show the difference.
  const looksSame = before?.text === after?.text;
  const show = (value: ComparedValue | undefined): string | null => {
    if (!value) return null;
    return looksSame ? escapeControls(value.key.replaceAll("\n", ", ")) : value.text;
  };
  return [{ path, old: show(before), new: show(after) }];
}
