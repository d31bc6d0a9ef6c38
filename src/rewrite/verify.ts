// Verifies the result of a rewrite: that it does not widen access, and that it breaks no expectation. Both checks compare
// the file before and after as cupsd reads it, never a repaired one, so no feature has to prove its own safety.
//
// For example, after Allow all is added to <Location />, wideningOf has `widens: true` and a note on who can now print.

import { shareCommand } from "../access/decide/server/queue-text.js";
import { serverOf } from "../access/decide/server/server.js";
import { compareModels, type DiffReport, describeClearPasswords, serversToCompare } from "../access/diff/diff.js";
import { mapPair } from "../access/diff/pair.js";
import { type AccessChange, isWidening } from "../access/diff/requests/access-change.js";
import { describeChangedSetting } from "../access/diff/requests/change-text.js";
import { describeAccessChange } from "../access/diff/same-meaning.js";
import { privilegeChanges } from "../access/diff/settings/privileges.js";
import type { TaskChange } from "../access/diff/tasks/task-changes.js";
import { withAssumedFacts } from "../access/matrix/core/assumptions.js";
import { type Expectations, taskExpectationsOf } from "../access/matrix/expect/expectations.js";
import { clientClassesForExpectation, findUnmetClauses } from "../access/matrix/expect/unmet.js";
import { describeUnmet, type UnmetText } from "../access/matrix/expect/unmet-text.js";
import { createNewlyUnmetFinder } from "../access/matrix/expect/unmet-values.js";
import type { Model } from "../config/model/model.js";
import { isShared } from "../config/model/queues.js";
import { firstNetworkListener } from "../config/model/settings/binding.js";
import { groupBy, type NonEmpty, unique } from "../util/collections.js";
import { CupsconfError } from "../util/error.js";
import { commandForMessage } from "../util/escape.js";
import { describeRefusal } from "./reading-problems.js";

export interface Widening {
  widens: boolean;
  /** True if the change may widen access, and that could not be checked. */
  unchecked: boolean;
  /** For the user: who can now do what, who no longer can, and what could not be checked. */
  notes: string[];
}

export const NO_WIDENING: Widening = { widens: false, unchecked: false, notes: [] };

/** Changes for the same actions are reported as one, unless only one of them goes through a web form. */
function changeKey({ actions, example }: AccessChange): string {
  const isByForm = example.form !== undefined;
  return `${actions} ${isByForm}`;
}

function combineChanges(changes: NonEmpty<AccessChange>): AccessChange {
  const [first] = changes;
  const hasOneUser = changes.every(({ who }) => who === first.who);
  const hasOnePolicy = changes.every(({ example }) => example.policy === first.example.policy);
  return {
    ...first,
    from: unique(changes.flatMap(({ from }) => from)),
    paths: unique(changes.flatMap(({ paths }) => paths)),
    who: hasOneUser ? first.who : "for certain users",
    example: hasOnePolicy ? first.example : { ...first.example, policy: undefined },
  };
}

/** One change for each set of actions. All of `changes` must have the same direction. */
export function combineByActions(changes: readonly AccessChange[]): AccessChange[] {
  return [...groupBy(changes, changeKey).values()].map(combineChanges);
}

/** Words the new access that belongs to no task. */
function describeOtherGains(access: readonly AccessChange[]): string[] {
  const gains = access.filter((change) => isWidening(change) && !change.told);
  return combineByActions(gains).map((change) => `This widens access ${describeAccessChange(change)}.`);
}

/** cupsd.conf does not share a queue, so the network may list jobs and still not print. */
function unsharedNotes(model: Model, gains: readonly TaskChange[]): string[] {
  const opensServer = gains.some(({ tasks }) => tasks.includes("list-jobs"));
  const queues = opensServer && firstNetworkListener(model) ? [...(serverOf(model).queues?.values() ?? [])] : [];
  const first = queues.find(({ forwards }) => !forwards);
  if (!first || queues.some((queue) => isShared(queue, model))) return [];
  const command = commandForMessage(...shareCommand(first));
  return [`No queue is shared yet, so no job from the network is accepted. To share one: ${command}`];
}

/** Words every kind of gain, the most dangerous first, and then the losses. */
function describeWidening(after: Model, { diff, taskSummary }: DiffReport): string[] {
  const gains = taskSummary.filter(({ direction }) => direction === "gained");
  const losses = taskSummary.filter(({ direction }) => direction === "lost");
  const grantsMore = diff.access.some(isWidening) || diff.settings.some(({ loosens }) => loosens);
  // Where clear passwords are the only widening, their sentence has to say that it is one.
  const describePasswords = (sentence: string): string =>
    grantsMore ? sentence : `This widens access. ${sentence} DefaultEncryption Required prevents that.`;
  return [
    ...gains.map(({ message }, index) => (index === 0 && grantsMore ? `This widens access. ${message}` : message)),
    ...diff.settings
      .filter(({ loosens }) => loosens)
      .map((change) => `This widens access by ${describeChangedSetting(change)}.`),
    ...describeOtherGains(diff.access),
    ...describeClearPasswords(diff).map(describePasswords),
    ...losses.map(({ message }) => message),
    ...unsharedNotes(after, gains),
  ];
}

/** True if `after` lets through a request that `before` does not, or newly has passwords sent in the clear. */
export function widens(before: Model, after: Model): boolean {
  return compareModels([before, after]).diff.widens;
}

function uncheckedWidening(note: string): Widening {
  return { widens: true, unchecked: true, notes: [note] };
}

export function wideningOf(before: Model, after: Model): Widening {
  if (before.documents[0].template) return uncheckedWidening("The access that a template allows was not checked.");
  let report: DiffReport;
  try {
    report = compareModels([before, after]);
  } catch (error) {
    if (!(error instanceof CupsconfError) || error.code !== "limit-exceeded") throw error;
    return uncheckedWidening(`Whether this widens access was not checked: ${error.message}`);
  }
  const { unranked } = privilegeChanges([before, after]);
  const notes = [
    ...describeWidening(after, report),
    ...unranked.map((name) => `Whether the new ${name} gives anybody more access was not checked.`),
  ];
  return { widens: report.diff.widens, unchecked: unranked.length > 0, notes };
}

/** Throws if a change widens access, or if that could not be checked. */
export function refuseWidening({ widens, unchecked, notes }: Widening): void {
  if (widens || unchecked)
    throw new CupsconfError("refused", ["Refused, since access must not widen.", ...notes].join("\n"));
}

/** Finds an expectation that fails after a change, for a client for which it held. */
export function newlyUnmet(
  before: Model,
  after: Model,
  expect: Expectations | undefined,
): Omit<UnmetText, "request"> | undefined {
  const value = createNewlyUnmetFinder(before, expect)(after);
  if (value) return { claim: value.message, details: [], statement: value.entry?.statement };
  const expectations = before.kind === "cupsd.conf" ? taskExpectationsOf(expect) : [];
  if (expectations.length === 0) return undefined;
  const servers = mapPair(serversToCompare([before, after]), withAssumedFacts);
  for (const expectation of expectations) {
    const classes = clientClassesForExpectation(servers, expectation);
    const [old, next] = mapPair(servers, (server) => findUnmetClauses(server, expectation, classes));
    const known = groupBy(old, ({ clients }) => clients);
    const added = next.find(({ clients, clause }) => !known.get(clients)?.some((one) => one.clause === clause));
    if (added) return describeUnmet(servers[1], added);
  }
  return undefined;
}

export function refuseNewlyUnmet(before: Model, after: Model, expect: Expectations | undefined): void {
  const unmet = newlyUnmet(before, after, expect);
  if (!unmet) return;
  const reason = [unmet.claim, ...unmet.details].join(" ");
  const message = describeRefusal(`after this, ${reason}`, "unmet-expectation");
  throw new CupsconfError("refused", message, { rule: "unmet-expectation", line: unmet.statement?.node.line });
}
