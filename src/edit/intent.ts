// Finds the side effects of an edit: the differences between two models that the edit was not asked for.

import { settingChanges } from "../access/diff/diff.js";
import { describeChangedSetting } from "../access/diff/requests/change-text.js";
import type { BlockChange } from "../access/diff/settings/block-changes.js";
import { ANNOUNCED_PORT_PATH, type SettingChange } from "../access/diff/settings/setting-changes.js";
import type { Model } from "../config/model/model.js";
import { refusalError } from "../util/error.js";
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

type ModelChange = SettingChange | BlockChange;

interface Effects {
  changes: ModelChange[];
  /** The changes, or the parts of them, that no intent covers. */
  unintended: ModelChange[];
}

/** These directives decide together who has to authenticate, so an edit of one may show up as a change of another. */
export const AUTH_DIRECTIVES: readonly string[] = ["AuthType", "AuthClass", "AuthGroupName", "Require"];

function isInBlock({ location, policy }: BlockChange["place"], intent: Intent): boolean {
  if (policy !== undefined) return policy === asciiLower(intent.policy ?? "");
  // Under /printers/ and /classes/, paths that differ in case are one.
  return intent.location !== undefined && asciiLower(location ?? "") === asciiLower(intent.location);
}

/** The name that a setting is compared under. All listeners count as Listen, and PassEnv counts as SetEnv. */
function settingGroup(setting: string): string {
  if (/^(?:SSL)?(?:Listen|Port)$/.test(setting) || setting === ANNOUNCED_PORT_PATH) return "Listen";
  return /^(?:Set|Pass)Env\b/.test(setting) ? "SetEnv" : setting;
}

/** The part of a change that was not asked for, if any. */
function unintendedPart(change: ModelChange, intent: Intent): ModelChange | undefined {
  const { setting = "", targets: intendedTargets } = intent;
  const editsTopLevel = intent.location === undefined && intent.policy === undefined;
  if (!("place" in change)) {
    const isIntended = editsTopLevel && settingGroup(change.path) === settingGroup(setting);
    return isIntended ? undefined : change;
  }
  const { place } = change;
  // A whole Policy may appear or vanish, because cupsd adds its built-in one only if the file has no default.
  if (place.policy !== undefined && place.field === undefined && place.targets.length === 0) return undefined;
  const changesAuth = AUTH_DIRECTIVES.includes(place.field ?? "");
  if (editsTopLevel) {
    // DefaultAuthType is meant to change every block with AuthType Default.
    const isIntended = changesAuth && /^default_?auth_?type$/i.test(setting);
    return isIntended ? undefined : change;
  }
  const concernsWholeBlock = intent.setting === undefined || place.field === undefined;
  const isIntendedField = place.field === intent.setting || (changesAuth && AUTH_DIRECTIVES.includes(setting));
  if (!isInBlock(place, intent) || !(concernsWholeBlock || isIntendedField)) return change;
  const otherTargets = intendedTargets ? place.targets.filter((name) => !intendedTargets.includes(name)) : [];
  return otherTargets.length > 0 ? { ...change, place: { ...place, targets: otherTargets } } : undefined;
}

/** Every change from `before` to `after`, and which of them no intent covers. */
export function effectsOf(before: Model, after: Model, intents: readonly Intent[]): Effects {
  const changes = settingChanges([before, after]);
  // An included file may hold anything, so an edit of Include covers every change.
  if (intents.some(({ setting }) => setting === "Include")) return { changes, unintended: [] };
  let unintended: ModelChange[] = changes;
  for (const intent of intents) unintended = unintended.flatMap((change) => unintendedPart(change, intent) ?? []);
  return { changes, unintended };
}

const MAX_SIDE_EFFECT_NOTES = 3;

/** Refuses an edit that has an unintended change. If the edit is forced, describes the first few instead. */
export function sideEffectNotes({ unintended }: Effects, force: boolean | undefined): string[] {
  const effects = unintended.slice(0, MAX_SIDE_EFFECT_NOTES).map(describeChangedSetting);
  if (effects[0] && !force)
    throw refusalError(`Refused: this would also change ${effects[0]}. Force the edit to make it anyway.`);
  return effects.map((effect) => `This also changes ${effect}.`);
}
