// Words the differences between two versions of the file: those since it was loaded, and those that a button would make.

import { compareModels, type DiffReport, describeClearPasswords } from "../../../access/diff/diff.js";
import type { AccessChange } from "../../../access/diff/requests/access-change.js";
import {
  describeChangedActions,
  describeChangedClients,
  describeChangedSetting,
} from "../../../access/diff/requests/change-text.js";
import type { Model } from "../../../config/model/model.js";
import { combineByActions } from "../../../rewrite/verify.js";
import { groupBy, uniqueBy } from "../../../util/collections.js";
import { joinList } from "../../../util/english.js";
import { tryOrUndefined } from "../../../util/error.js";
import type { ChangeView } from "../views.js";

const LOSSES_UNCHECKED = "Whether anybody loses access was not checked.";

/** Words a change for requests that belong to no task. */
function describeRequests(change: AccessChange): string {
  const { direction, example, paths, who, old } = change;
  const isGain = direction === "gained";
  const lead = isGain ? "Now allowed" : "No longer allowed";
  if (paths.length > 0) {
    const what = example.operation ? describeChangedActions(change) : `requests for ${joinList(paths, "and", 4)}`;
    return `${lead} from ${describeChangedClients(change)}: ${what}.`;
  }
  // The other changes hold for the whole server: the Host names, what a listing hides, and the web interface.
  if (old.hidden === undefined) return `cupsd ${isGain ? "now" : "no longer"} accepts requests ${who}.`;
  if (example.operation) return `${lead} ${who}: ${describeChangedActions(change)}.`;
  return isGain ? "The web interface can now be used." : "Nobody can use the web interface any more.";
}

/** Lists the differences between two versions of the file, with those that widen access first. */
export function changesOf({ diff, taskSummary }: DiffReport): ChangeView[] {
  const { access, settings } = diff;
  const unreported = access.filter(({ told }) => !told);
  const outsideTasks = [...groupBy(unreported, ({ direction }) => direction).values()]
    .flatMap(combineByActions)
    .map((change) => ({ kind: change.direction, text: describeRequests(change), request: change.example }));
  const all: ChangeView[] = [
    ...taskSummary.map(({ direction, message, example }) => ({ kind: direction, text: message, request: example })),
    ...describeClearPasswords(diff).map((text): ChangeView => ({ kind: "gained", text })),
    ...uniqueBy(outsideTasks, ({ text }) => text),
    ...settings.map(
      (change): ChangeView => ({ kind: change.loosens ? "gained" : "setting", text: describeChangedSetting(change) }),
    ),
  ];
  return ["gained", "lost", "setting"].flatMap((kind) => all.filter((change) => change.kind === kind));
}

/** All the access that anybody loses by a change, a sentence each. */
export function describeLosses(before: Model, after: Model): string[] {
  const report = tryOrUndefined(() => compareModels([before, after]));
  if (!report) return [LOSSES_UNCHECKED];
  return changesOf(report).flatMap(({ kind, text }) => (kind === "lost" ? [text] : []));
}
