import { toProbe } from "../access/request.js";
import { operationName } from "../catalog/operations.js";
import { TASKS } from "../catalog/tasks.js";
import type { BlockChange } from "../diff/block-changes.js";
import { describeActions, describeClients, describeSetting } from "../diff/change-text.js";
import { type Diff, diffModels, serversOf, settingChanges } from "../diff/diff.js";
import { grantsOf } from "../diff/grants.js";
import { mapPair } from "../diff/pair.js";
import { requestChanges } from "../diff/request-changes.js";
import type { SettingChange } from "../diff/setting-changes.js";
import { ANNOUNCED_PORT } from "../diff/setting-changes.js";
import type { AccessChange } from "../diff/summary.js";
import { isWidening } from "../diff/summary.js";
import type { TaskChange } from "../diff/task-changes.js";
import { isAccepted, type Model } from "../model/model.js";
import { LOCAL_ROW } from "../survey/audiences.js";
import { showBreach } from "../survey/breach-text.js";
import type { Expectations } from "../survey/expectations.js";
import { breachesOf, classesFor, expectationsIn } from "../survey/expectations.js";
import { Survey } from "../survey/survey.js";
import { groupBy } from "../text/collections.js";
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
  widens: boolean;
  /** It may widen, and that could not be worked out. */
  unjudged: boolean;
  /** For the user: who can now do what, who no longer can, and what could not be judged. */
  notes: string[];
  tasks: TaskChange[];
}

export const NO_WIDENING: Widening = { widens: false, unjudged: false, notes: [], tasks: [] };

const MOST_NOTES = 5;

const TASK_OPERATIONS = new Set(
  Object.values(TASKS).flatMap(({ requests, ways }) =>
    [...requests, ...ways].map(({ operation, method }) => (operation ? operationName(operation) : method)),
  ),
);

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
  const [access] = hasRequests ? requestChanges(serversOf([before, after]), () => false) : [];
  return access && `access ${access.direction} ${describeAccess(access)}`;
}

/** Whether it is a gain that no sentence about a task stands for. */
function isOtherGain(change: AccessChange, tasks: readonly TaskChange[]): boolean {
  const { actions, example } = change;
  const isLocal = toProbe(example).client.local;
  const isOfTask = example.form !== undefined || actions.some((action) => TASK_OPERATIONS.has(action));
  const tells = ({ direction, from }: TaskChange): boolean =>
    direction === "gained" && from.some((who) => (who === LOCAL_ROW) === isLocal);
  return isWidening(change) && !(isOfTask && example.policy === undefined && tasks.some(tells));
}

function otherGains({ settings, access, tasks }: Diff): string[] {
  return [
    ...settings.filter(({ loosens }) => loosens).map((change) => `by ${describeSetting(change)}`),
    ...access.filter((change) => isOtherGain(change, tasks)).map(describeAccess),
  ];
}

/** The promise of migrate is that this is false. */
export function widens(before: Model, after: Model): boolean {
  return diffModels([before, after], {}, { withoutTasks: true, oneWillDo: () => true }).widens;
}

function notJudged(note: string): Widening {
  return { widens: true, unjudged: true, notes: [note], tasks: [] };
}

export function wideningOf(before: Model, after: Model): Widening {
  if (before.documents[0].template) return notJudged("The access that a template allows was not checked.");
  let diff: Diff;
  try {
    diff = diffModels([before, after], {}, { oneWillDo: (change, tasks) => !isOtherGain(change, tasks()) });
  } catch (error) {
    if (!(error instanceof CupsconfError) || error.code !== "limit-exceeded") throw error;
    return notJudged(`Whether this widens access was not checked: ${error.message}`);
  }
  const { tasks } = diff;
  const gains = otherGains(diff);
  const lead = diff.widens && tasks[0]?.direction === "gained" ? "This widens access. " : "";
  const shown = tasks.slice(0, 2 * MOST_NOTES).map(({ message }, index) => (index === 0 ? lead : "") + message);
  shown.push(...gains.slice(0, MOST_NOTES).map((gain) => `This widens access ${gain}.`));
  const more = tasks.length + gains.length - shown.length;
  const { unjudged } = grantsOf([before, after]);
  return {
    widens: diff.widens,
    unjudged: unjudged.length > 0,
    tasks,
    notes: [
      ...shown,
      ...(more > 0 ? [`cupsconf diff lists ${plural(more, "more change")} of access.`] : []),
      ...unjudged.map((name) => `Whether the new ${name} gives anybody more access was not checked.`),
    ],
  };
}

/** What could not be judged is refused too. */
export function refuseWidening({ widens, unjudged, notes }: Widening): void {
  if (widens || unjudged)
    throw new CupsconfError("refused", ["Refused, since access must not widen.", ...notes].join("\n"));
}

function isInBlock({ location, policy }: BlockChange["place"], intent: Intent): boolean {
  if (policy !== undefined) return policy === fold(intent.policy ?? "");
  // Under /printers/ and /classes/, paths that differ in case are one.
  return intent.location !== undefined && fold(location ?? "") === fold(intent.location);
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

/** Refuses a change after which an expectation fails for a client for which it held. */
export function refuseNewBreaches(before: Model, after: Model, expect: Expectations | undefined): void {
  if (before.kind !== "cupsd.conf") return;
  for (const [task, expectation] of expectationsIn(expect)) {
    const servers = serversOf([before, after]);
    const classes = classesFor(servers, expectation);
    const [old, next] = mapPair(servers, (server) => breachesOf(new Survey(server), task, expectation, classes));
    const known = groupBy(old, ({ clients }) => clients);
    const fresh = next.find(({ clients, clause }) => !known.get(clients)?.some((one) => one.clause === clause));
    if (!fresh) continue;
    const { message, statement } = showBreach(servers[1], fresh);
    throw new CupsconfError(
      "refused",
      `Refused: after this, ${message} (unmet-expectation; force the edit to make it anyway.)`,
      {
        rule: "unmet-expectation",
        line: statement?.node.line,
      },
    );
  }
}
