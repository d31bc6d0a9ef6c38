// Every rewrite is held to its promise here, on the file as cupsd reads it and never on a repaired one.

import { shareCommand } from "../access/decide/server/queue-text.js";
import { serverOf } from "../access/decide/server/server.js";
import { compareModels, type DiffReport, describeClearPasswords, serversOf } from "../access/diff/diff.js";
import { mapPair } from "../access/diff/pair.js";
import { type AccessChange, isWidening } from "../access/diff/requests/access-change.js";
import { describeSetting } from "../access/diff/requests/change-text.js";
import { describeAccess } from "../access/diff/same-meaning.js";
import { privilegeChanges } from "../access/diff/settings/privileges.js";
import type { TaskChange } from "../access/diff/tasks/task-changes.js";
import { withAssumedFacts } from "../access/matrix/core/assumptions.js";
import { type Expectations, expectationsIn } from "../access/matrix/expect/expectations.js";
import { classesFor, unmetBy } from "../access/matrix/expect/unmet.js";
import { describeUnmet, type UnmetText } from "../access/matrix/expect/unmet-text.js";
import { newlyUnmetValue } from "../access/matrix/expect/unmet-values.js";
import type { Model } from "../config/model/model.js";
import { isShared } from "../config/model/queues.js";
import { listensOnNetwork } from "../config/model/settings/binding.js";
import { groupBy, unique } from "../util/collections.js";
import { CupsconfError } from "../util/error.js";
import { commandLine } from "../util/words.js";

export interface Widening {
  widens: boolean;
  /** It may widen, and that could not be worked out. */
  unjudged: boolean;
  /** For the user: who can now do what, who no longer can, and what could not be judged. */
  notes: string[];
}

export const NO_WIDENING: Widening = { widens: false, unjudged: false, notes: [] };

/** The gains that no task tells of, with those of like requests as one. */
function describeOtherGains(access: readonly AccessChange[]): string[] {
  const gains = access.filter((change) => isWidening(change) && !change.told);
  const kindOf = ({ actions, example }: AccessChange): string => `${actions} ${example.form === undefined}`;
  return [...groupBy(gains, kindOf).values()].map((alike) => {
    const [first] = alike;
    const [from, paths] = [unique(alike.flatMap((one) => one.from)), unique(alike.flatMap((one) => one.paths))];
    const who = unique(alike.map((one) => one.who)).length > 1 ? "for certain users" : first.who;
    const example = alike.every((one) => one.example.policy === first.example.policy)
      ? first.example
      : { ...first.example, policy: undefined };
    return `This widens access ${describeAccess({ ...first, from, who, paths, example })}.`;
  });
}

/** cupsd.conf does not share a queue, so the network may list jobs and still not print. */
function unsharedNotes(model: Model, gains: readonly TaskChange[]): string[] {
  const opensServer = gains.some(({ tasks }) => tasks.includes("list-jobs"));
  const queues = opensServer && listensOnNetwork(model) ? [...(serverOf(model).queues?.values() ?? [])] : [];
  const first = queues.find(({ forwards }) => !forwards);
  if (!first || queues.some((queue) => isShared(queue, model))) return [];
  const command = commandLine(...shareCommand(first));
  return [`No queue is shared yet, so no job from the network is accepted. To share one: ${command}`];
}

/** Every kind of gain, the most dangerous first, and then the losses. */
function describeWidening(after: Model, { diff, brief }: DiffReport): string[] {
  const [gains = [], losses = []] = ["gained", "lost"].map((way) => brief.filter(({ direction }) => direction === way));
  return [
    ...gains.map(({ message }, index) => (index === 0 && diff.widens ? `This widens access. ${message}` : message)),
    ...diff.settings
      .filter(({ loosens }) => loosens)
      .map((change) => `This widens access by ${describeSetting(change)}.`),
    ...describeOtherGains(diff.access),
    ...describeClearPasswords(diff),
    ...losses.map(({ message }) => message),
    ...unsharedNotes(after, gains),
  ];
}

/** The promise of migrate is that this is false. */
export function widens(before: Model, after: Model): boolean {
  return compareModels([before, after]).diff.widens;
}

function notJudged(note: string): Widening {
  return { widens: true, unjudged: true, notes: [note] };
}

export function wideningOf(before: Model, after: Model): Widening {
  if (before.documents[0].template) return notJudged("The access that a template allows was not checked.");
  let report: DiffReport;
  try {
    report = compareModels([before, after]);
  } catch (error) {
    if (!(error instanceof CupsconfError) || error.code !== "limit-exceeded") throw error;
    return notJudged(`Whether this widens access was not checked: ${error.message}`);
  }
  const { unjudged } = privilegeChanges([before, after]);
  const notes = [
    ...describeWidening(after, report),
    ...unjudged.map((name) => `Whether the new ${name} gives anybody more access was not checked.`),
  ];
  return { widens: report.diff.widens, unjudged: unjudged.length > 0, notes };
}

/** What could not be judged is refused too. */
export function refuseWidening({ widens, unjudged, notes }: Widening): void {
  if (widens || unjudged)
    throw new CupsconfError("refused", ["Refused, since access must not widen.", ...notes].join("\n"));
}

/** An expectation that fails after a change, for a client for which it held. */
export function newlyUnmet(
  before: Model,
  after: Model,
  expect: Expectations | undefined,
): Omit<UnmetText, "request"> | undefined {
  const value = newlyUnmetValue(before, after, expect);
  if (value) return { claim: value.message, details: [], statement: value.entry?.statement };
  const expectations = before.kind === "cupsd.conf" ? expectationsIn(expect) : [];
  if (expectations.length === 0) return undefined;
  const servers = mapPair(serversOf([before, after]), withAssumedFacts);
  for (const expectation of expectations) {
    const classes = classesFor(servers, expectation);
    const [old, next] = mapPair(servers, (server) => unmetBy(server, expectation, classes));
    const known = groupBy(old, ({ clients }) => clients);
    const fresh = next.find(({ clients, clause }) => !known.get(clients)?.some((one) => one.clause === clause));
    if (fresh) return describeUnmet(servers[1], fresh);
  }
  return undefined;
}

export function refuseNewlyUnmet(before: Model, after: Model, expect: Expectations | undefined): void {
  const unmet = newlyUnmet(before, after, expect);
  if (!unmet) return;
  const reason = [unmet.claim, ...unmet.details].join(" ");
  const message = `Refused: after this, ${reason} (unmet-expectation; force the edit to make it anyway.)`;
  throw new CupsconfError("refused", message, { rule: "unmet-expectation", line: unmet.statement?.node.line });
}
