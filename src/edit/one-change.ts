import type { BlockChange } from "../access/diff/settings/block-changes.js";
import type { SettingChange } from "../access/diff/settings/setting-changes.js";
import { operationName, SERVED_METHODS } from "../config/catalog/operations/operations.js";
import type { Model } from "../config/model/model.js";
import { methodMask } from "../config/model/read/location-block.js";
import { unique } from "../util/collections.js";
import { asciiLower, listOf } from "../util/words.js";
import { ensureScope } from "./blocks/scope-edits.js";
import type { Draft, EditResult } from "./draft.js";
import { effectsOf, type Intent, sideEffectNotes } from "./intent.js";
import { limitCodes, type Scope, whileNew } from "./scope.js";

/** The methods or operations that a scope's Limit stands for. Undefined for all of them. */
function targetsIn(model: Model, scope: Scope): string[] | undefined {
  if (scope.limit === undefined) return undefined;
  const codes = limitCodes(model, scope);
  if (scope.location === undefined) return codes.map(operationName);
  return SERVED_METHODS.filter((method) => codes.some((mask) => mask & methodMask(method)));
}

/** The operations that have no Limit of their own, and that cupsd gives another's. */
function followersIn(models: readonly Model[], scope: Scope): string[] {
  const completed = models.flatMap(({ policies }) => [
    ...(policies.get(asciiLower(scope.policy ?? ""))?.completed.keys() ?? []),
  ]);
  return unique(completed).map(operationName);
}

function unreachedMethods(model: Model, scope: Scope, changes: readonly (SettingChange | BlockChange)[]): string[] {
  const hasLimits = (model.locations.get(scope.location ?? "")?.variants.length ?? 0) > 1;
  const reached = changes.flatMap((change) => ("place" in change ? change.place.targets : []));
  const missed = SERVED_METHODS.filter((method) => !reached.includes(method));
  if (!hasLimits || scope.limit !== undefined || reached.length === 0 || missed.length === 0) return [];
  return [`This changes nothing for ${listOf(missed)}, which has its own access rules in a Limit.`];
}

/** Makes an edit, and has the gate hold it to its one change. `setting` is undefined for an edit of a block. */
export function makeOneChange(
  start: Draft,
  scope: Scope,
  { setting, force, removes }: { setting?: string; force: boolean; removes?: boolean },
  make: (draft: Draft) => EditResult,
): EditResult {
  const targets = targetsIn(start.model, scope);
  const pinned: string[] = [];
  for (let base = start; ; ) {
    const { draft, notes } = make(base);
    if (draft === start) return { draft, notes };
    const followers = followersIn([start.model, draft.model], scope);
    const intent: Intent = { ...scope, setting, targets: removes && targets ? [...targets, ...followers] : targets };
    const { changes, unintended } = effectsOf(start.model, draft.model, [intent]);
    const dragged = unintended.flatMap((change) => ("place" in change ? change.place.targets : []));
    const follower = followers.find((name) => dragged.includes(name) && !pinned.includes(name));
    if (follower) {
      pinned.push(follower);
      base = ensureScope(base, { policy: scope.policy, limit: follower }).draft;
      continue;
    }

    return {
      draft,
      notes: [
        ...notes,
        ...pinned.map((limit) =>
          whileNew(
            { policy: scope.policy, limit },
            `Gave ${limit} a Limit with its current access rules, since this edit would have changed it too.`,
          ),
        ),
        ...sideEffectNotes({ changes, unintended }, force),
        ...unreachedMethods(draft.model, scope, changes),
      ],
    };
  }
}
