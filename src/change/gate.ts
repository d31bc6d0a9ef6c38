import type { BlockChange } from "../diff/block-changes.js";
import { describeActions, describeClients, describeSetting } from "../diff/change-text.js";
import { type Diff, diffModels, serversOf, settingChanges } from "../diff/diff.js";
import { grantsOf } from "../diff/grants.js";
import { requestChanges } from "../diff/request-changes.js";
import type { SettingChange } from "../diff/setting-changes.js";
import type { AccessChange } from "../diff/summary.js";
import { isAccepted, type Model } from "../model/model.js";
import { CupsconfError } from "../text/error.js";
import { fold, plural } from "../text/words.js";

// Every rewrite is held to its promise here, on the file as cupsd reads it and never on a repaired one.

/** The one change that an edit was asked for. */
export interface Intent {
  /** Undefined when a block is created or removed. */
  setting: string | undefined;
  location?: string;
  policy?: string;
  /** The methods or operations of a Limit. Undefined for all. */
  targets?: readonly string[];
}

export interface Widening {
  /** Also true where it could not be worked out. */
  widens: boolean;
  /** For the user: what now gets through, and what could not be judged. */
  notes: string[];
}

const MOST_NOTES = 5;

/** These directives decide together who has to sign in. */
const SIGN_IN = ["AuthType", "AuthClass", "AuthGroupName", "Require"];

function describeAccess(change: AccessChange): string {
  return `from ${describeClients(change)}: ${describeActions(change)}`;
}

/** The promise of fmt, of a fix and of an import. Returns the first difference, if there is one. */
export function changeOfMeaning(before: Model, after: Model): string | undefined {
  if (isAccepted(before) && !isAccepted(after)) return "cupsd would no longer start";
  const [setting] = settingChanges([before, after]);
  if (setting) return describeSetting(setting);
  const hasRequests = before.kind === "cupsd.conf" && !before.documents[0].template;
  const [access] = hasRequests ? requestChanges(serversOf([before, after])) : [];
  return access && `access ${access.direction} ${describeAccess(access)}`;
}

function gainsOf({ settings, access }: Diff): string[] {
  return [
    ...settings.filter(({ loosens }) => loosens).map((change) => `by ${describeSetting(change)}`),
    ...access.filter(({ direction }) => direction === "gained").map(describeAccess),
  ];
}

/** The promise of migrate is that this is false. */
export function widens(before: Model, after: Model): boolean {
  return diffModels([before, after]).widens;
}

export function wideningOf(before: Model, after: Model): Widening {
  if (before.documents[0].template) return { widens: true, notes: ["What a template lets through was not checked."] };
  let gains: string[];
  try {
    gains = gainsOf(diffModels([before, after]));
  } catch (error) {
    if (!(error instanceof CupsconfError) || error.code !== "limit-exceeded") throw error;
    return { widens: true, notes: [`Whether this widens access was not checked: ${error.message}`] };
  }
  const more = gains.length - MOST_NOTES;
  const { unjudged } = grantsOf([before, after]);
  return {
    widens: gains.length > 0,
    notes: [
      ...gains.slice(0, MOST_NOTES).map((gain) => `This widens access ${gain}.`),
      ...(more > 0 ? [`It does so in ${plural(more, "more way")}, which cupsconf diff lists.`] : []),
      ...unjudged.map((name) => `Whether the new ${name} gives anybody more was not checked.`),
    ],
  };
}

export function refuseWidening({ widens, notes }: Widening): void {
  if (widens) throw new CupsconfError("refused", ["Refused, since access must not widen.", ...notes].join("\n"));
}

function isInBlock({ location, policy }: BlockChange["place"], intent: Intent): boolean {
  if (policy !== undefined) return policy === fold(intent.policy ?? "");
  // Under /printers/ and /classes/, paths that differ in case are one.
  return intent.location !== undefined && fold(location ?? "") === fold(intent.location);
}

/** The listeners are compared as one setting, and so are the two ways to write the environment. */
function subjectOf(setting: string): string {
  if (/^(?:SSL)?(?:Listen|Port)$/.test(setting)) return "Listen";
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

/** The promise of an edit: all that it changes, and what of that lies outside its intent. */
export function effectsOf(
  before: Model,
  after: Model,
  intent: Intent,
): { changes: (SettingChange | BlockChange)[]; unintended: (SettingChange | BlockChange)[] } {
  const changes = settingChanges([before, after]);
  // An included file may hold anything.
  return {
    changes,
    unintended: intent.setting === "Include" ? [] : changes.flatMap((change) => unintendedPart(change, intent) ?? []),
  };
}
