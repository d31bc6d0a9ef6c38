import type { BlockChange } from "../access/diff/settings/block-changes.js";
import type { SettingChange } from "../access/diff/settings/setting-changes.js";
import { operationName, SERVED_METHODS } from "../config/catalog/operations/operations.js";
import type { Model } from "../config/model/model.js";
import { methodMask } from "../config/model/read/location-block.js";
import { unique } from "../util/collections.js";
import { joinList } from "../util/english.js";
import { asciiLower } from "../util/words.js";
import { ensureScope } from "./blocks/scope-edits.js";
import type { DeferredNote, Draft, EditResult } from "./draft.js";
import { effectsOf, type Intent, sideEffectNotes } from "./intent.js";
import { limitCodes, noteIfCreated, type Scope } from "./scope.js";

/** The methods or operations that a scope's Limit covers. Undefined if the scope has no Limit, and so covers all. */
function targetsIn(model: Model, scope: Scope): string[] | undefined {
  if (scope.limit === undefined) return undefined;
  const codes = limitCodes(model, scope);
  if (scope.location === undefined) return codes.map(operationName);
  return SERVED_METHODS.filter((method) => codes.some((mask) => mask & methodMask(method)));
}

/**
 * The operations that the scope's Policy does not list, and that cupsd gives the Limit of a related one
 * (set_policy_defaults). Validate-Job, for example, follows Print-Job.
 */
function implicitOperations(models: readonly Model[], scope: Scope): string[] {
  const completed = models.flatMap(({ policies }) => [
    ...(policies.get(asciiLower(scope.policy ?? ""))?.implicitLimits.keys() ?? []),
  ]);
  return unique(completed).map(operationName);
}

/** The methods or operations that these changes affect. */
function affectedTargets(changes: readonly (SettingChange | BlockChange)[]): string[] {
  return changes.flatMap((change) => ("place" in change ? change.place.targets : []));
}

/** A note for an edit of a Location that misses some methods, because a Limit has its own rules for them. */
function unaffectedMethodsNote(
  model: Model,
  scope: Scope,
  changes: readonly (SettingChange | BlockChange)[],
): string[] {
  const hasLimits = (model.locations.get(scope.location ?? "")?.variants.length ?? 0) > 1;
  const affected = affectedTargets(changes);
  const missed = SERVED_METHODS.filter((method) => !affected.includes(method));
  if (!hasLimits || scope.limit !== undefined || affected.length === 0 || missed.length === 0) return [];
  return [`This changes nothing for ${joinList(missed)}, which has its own access rules in a Limit.`];
}

function ownLimitNote({ policy }: Scope, operation: string): DeferredNote {
  const text = `Gave ${operation} a Limit with its current access rules, since this edit would have changed it too.`;
  return noteIfCreated({ policy, limit: operation }, text);
}

/**
 * Makes an edit, and verifies that it changes nothing else. If it would also change an operation that follows the
 * edited one, that operation first gets a Limit of its own and the edit is made again. `setting` is undefined for an
 * edit of a block.
 */
export function makeOneChange(
  start: Draft,
  scope: Scope,
  { setting, force, includesFollowers }: { setting?: string; force: boolean; includesFollowers?: boolean },
  makeEdit: (draft: Draft) => EditResult,
): EditResult {
  const targets = targetsIn(start.model, scope);
  const givenOwnLimit: string[] = [];
  let base = start;
  while (true) {
    const { draft, notes } = makeEdit(base);
    if (draft === start) return { draft, notes };
    const followers = implicitOperations([start.model, draft.model], scope);
    const intendedTargets = includesFollowers && targets ? [...targets, ...followers] : targets;
    const intent: Intent = { ...scope, setting, targets: intendedTargets };
    const effects = effectsOf(start.model, draft.model, [intent]);
    const changedByAccident = affectedTargets(effects.unintended);
    const follower = followers.find((name) => changedByAccident.includes(name) && !givenOwnLimit.includes(name));
    if (!follower) {
      const allNotes = [
        ...notes,
        ...givenOwnLimit.map((operation) => ownLimitNote(scope, operation)),
        ...sideEffectNotes(effects, force),
        ...unaffectedMethodsNote(draft.model, scope, effects.changes),
      ];
      return { draft, notes: allNotes };
    }
    givenOwnLimit.push(follower);
    base = ensureScope(base, { policy: scope.policy, limit: follower }).draft;
  }
}
