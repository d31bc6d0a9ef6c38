// An edit promises one change. This finds what else it changed.

import { settingChanges } from "../access/diff/diff.js";
import { describeSetting } from "../access/diff/requests/change-text.js";
import type { BlockChange } from "../access/diff/settings/block-changes.js";
import { ANNOUNCED_PORT, type SettingChange } from "../access/diff/settings/setting-changes.js";
import type { Model } from "../config/model/model.js";
import { refused } from "../util/error.js";
import { asciiLower } from "../util/words.js";

/** The one change that an edit was asked for. */
export interface Intent {
  /** Undefined when a block is created or removed. */
  setting: string | undefined;
  location?: string;
  policy?: string;
  /** The methods or operations of a Limit. Undefined for all. */
  targets?: readonly string[];
}

type Effects = Record<"changes" | "unintended", (SettingChange | BlockChange)[]>;

/** These directives decide together who has to sign in. */
const SIGN_IN = ["AuthType", "AuthClass", "AuthGroupName", "Require"];

function isInBlock({ location, policy }: BlockChange["place"], intent: Intent): boolean {
  if (policy !== undefined) return policy === asciiLower(intent.policy ?? "");
  // Under /printers/ and /classes/, paths that differ in case are one.
  return intent.location !== undefined && asciiLower(location ?? "") === asciiLower(intent.location);
}

/** The listeners are compared as one setting, and so are the two ways to write the environment. */
function subjectOf(setting: string): string {
  if (/^(?:SSL)?(?:Listen|Port)$/.test(setting) || setting === ANNOUNCED_PORT) return "Listen";
  return /^(?:Set|Pass)Env\b/.test(setting) ? "SetEnv" : setting;
}

/** The part of a change that was not asked for, if any. */
function unintendedPart(change: SettingChange | BlockChange, intent: Intent): SettingChange | BlockChange | undefined {
  const { setting = "", targets: wanted } = intent;
  const atTop = intent.location === undefined && intent.policy === undefined;
  if (!("place" in change)) return atTop && subjectOf(change.path) === subjectOf(setting) ? undefined : change;
  const { place } = change;
  // The built-in policy comes and goes with the others.
  if (place.policy !== undefined && place.field === undefined && place.targets.length === 0) return undefined;
  const signIn = SIGN_IN.includes(place.field ?? "");
  if (atTop) return signIn && /^default_?auth_?type$/i.test(setting) ? undefined : change;
  const ownField =
    [undefined, place.field].includes(intent.setting) ||
    place.field === undefined ||
    (signIn && SIGN_IN.includes(setting));
  if (!isInBlock(place, intent) || !ownField) return change;
  const others = wanted ? place.targets.filter((name) => !wanted.includes(name)) : [];
  return others.length > 0 ? { ...change, place: { ...place, targets: others } } : undefined;
}

/** The promise of an edit: all that it changes, and what of that lies outside its intents. */
export function effectsOf(before: Model, after: Model, intents: readonly Intent[]): Effects {
  const changes = settingChanges([before, after]);
  const outside = (some: Effects["changes"], intent: Intent): Effects["changes"] =>
    // An included file may hold anything.
    intent.setting === "Include" ? [] : some.flatMap((change) => unintendedPart(change, intent) ?? []);
  return { changes, unintended: intents.reduce(outside, changes) };
}

/** Throws at the first, unless the edit is forced. */
export function sideEffectNotes({ unintended }: Effects, force: boolean | undefined): string[] {
  const effects = unintended.slice(0, 3).map(describeSetting);
  if (effects[0] && !force)
    throw refused(`Refused: this would also change ${effects[0]}. Force the edit to make it anyway.`);
  return effects.map((effect) => `This also changes ${effect}.`);
}
