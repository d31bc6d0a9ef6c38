import { PLACE_NAMES } from "../config/catalog/directives/blocks.js";
import { type Definition, findDirective, isReadAt } from "../config/catalog/directives/definitions.js";
import { nearestDirective, whyUnavailable } from "../config/catalog/directives/describe.js";
import type { Model } from "../config/model/model.js";
import { commentLines } from "../config/syntax/line-edits.js";
import type { Line } from "../config/syntax/tree.js";
import type { Scalar } from "../config/values/plain.js";
import { CupsconfError, refused, unlessRefused } from "../util/error.js";
import { didYouMean, listOf, quote, wordsOf } from "../util/words.js";
import { ensureScope, removeScope } from "./blocks/scope-edits.js";
import type { Draft, EditResult } from "./draft.js";
import { commentAbove, lineHolding } from "./lines/comments.js";
import { type DirectiveEdit, editDirective, type RunCheck, type Verb } from "./lines/directive-step.js";
import { spellFor } from "./lines/target.js";
import { makeOneChange } from "./one-change.js";
import { checkScope, placeOf, type Scope, sectionsInForce, sectionsOf, splitScope } from "./scope.js";

export interface EditOptions extends Scope {
  /** Make the edit although cupsd would refuse or misread it. A value can still never become another line. */
  force?: boolean;
  /** With false, refuse the edit if it lets more through. */
  widen?: boolean;
  /** Puts this above the line or block, once. */
  comment?: string;
  /** Keeps what is removed as a comment. */
  commentOut?: boolean;
}

/** What a step is held to besides its one change. These checks need lint, so the editor brings them. */
export interface StepChecks {
  /** Runs a check on a step's result, or on a later one if the step is one among several. */
  run: RunCheck;
  refuseProblems(before: Draft, after: Draft, extraRules?: readonly string[]): void;
}

/** One edit with all its checks, ready to be made on any draft. */
export type CheckedEdit = (draft: Draft, checks: StepChecks) => EditResult;

/** One call of the editor, or one `cupsconf add`, `unset` or `set`. */
export interface Edit {
  action: "add" | "unset" | "set";
  name: string;
  value: string;
  location?: string;
  policy?: string;
  limit?: string;
}

export function definitionAt(
  { release, kind }: Model,
  name: string,
  scope: Scope,
  code: "refused" | "invalid-option",
): Definition {
  const definition = findDirective(name, release);
  if (definition && isReadAt(definition, kind, placeOf(scope))) return definition;
  if (!definition)
    throw new CupsconfError(
      code,
      `${quote(name)} is not a CUPS directive.${didYouMean(nearestDirective(name, release))}`,
    );
  if (!definition.available) throw new CupsconfError(code, whyUnavailable(definition, release));
  const home =
    definition.file === kind
      ? listOf(
          definition.places.map((place) => PLACE_NAMES[place]),
          "or",
        )
      : `in ${definition.file}`;
  throw new CupsconfError(code, `${definition.name} belongs ${home}.`);
}

interface Purpose {
  /** Undefined for an edit of a block. */
  setting?: string;
  /** Whether it may create its block. */
  creates: boolean;
  extraRules?: string[];
  /** The line that a comment goes above. */
  commented?: (draft: Draft, scope: Scope) => Line | undefined;
}

export function inScope(
  options: EditOptions,
  { setting, creates, extraRules, commented }: Purpose,
  change: (draft: Draft, scope: Scope) => EditResult,
): CheckedEdit {
  const force = options.force === true;
  const comments = commentLines(options.comment ?? "");
  return (original, checks) => {
    const whole = checkScope(original.model, options);
    const removes = setting === undefined && !creates;
    return makeOneChange(original, whole, { setting, removes, force }, (start) => {
      const needsPolicy = creates && whole.policy !== undefined && wordsOf(whole.limit ?? "").length > 1;
      let { draft, notes }: EditResult = needsPolicy
        ? ensureScope(start, { policy: whole.policy })
        : { draft: start, notes: [] };
      for (const scope of splitScope(draft, whole)) {
        const before = draft;
        const next = change(before, scope);
        if (!force && next.draft !== before)
          checks.run(next.draft, (end) => checks.refuseProblems(before, end, extraRules));
        draft = next.draft.with(
          comments.length > 0 ? commentAbove(next.draft, commented?.(next.draft, scope), comments) : [],
        );
        notes = [...notes, ...next.notes];
      }
      return { draft, notes };
    });
  };
}

/** `given` is undefined to unset every line. Setting an empty list removes them too, but not a last name. */
export function changingDirective(
  asked: Verb,
  name: string,
  given: readonly Scalar[] | undefined,
  options: EditOptions,
): CheckedEdit {
  const isEmptied = asked === "set" && given?.length === 0;
  const [verb, values] = isEmptied ? (["unset", undefined] as const) : [asked, given];
  if (verb !== "unset" && !/^[A-Za-z_][\w-]{0,63}$/.test(name))
    throw refused(`${quote(name)} cannot be the name of a directive.`);
  const force = options.force === true;
  return (start, checks) => {
    const { model } = start;
    const definition =
      force || verb === "unset"
        ? findDirective(name, model.release)
        : definitionAt(model, name, checkScope(model, options), "refused");
    const edit: DirectiveEdit = {
      verb,
      name: definition?.name ?? name,
      definition,
      values,
      keepsLastName: verb === "unset" && given !== undefined,
      force,
      commentOut: options.commentOut === true,
      runCheck: checks.run,
    };
    const extraRules = definition?.name === "Require" && verb !== "unset" ? ["ineffective-require"] : [];
    const purpose = { setting: definition?.setting ?? name, creates: verb !== "unset", extraRules };
    const commented = (draft: Draft, scope: Scope): Line | undefined => {
      const target = { ...edit, draft, sections: sectionsInForce(draft, scope) };
      const texts = (values ?? []).map((value) => spellFor(target, value));
      return verb === "unset" ? undefined : lineHolding(target, texts);
    };
    return inScope(options, { ...purpose, commented }, (draft, scope) => editDirective(draft, scope, edit))(
      start,
      checks,
    );
  };
}

export function creatingBlock(options: EditOptions): CheckedEdit {
  return inScope(
    options,
    { creates: true, commented: (draft, scope) => sectionsOf(draft, scope)[0]?.open?.node },
    ensureScope,
  );
}

export function removingBlock(options: EditOptions): CheckedEdit {
  return inScope(options, { creates: false }, (draft, scope) => ({
    draft: removeScope(draft, scope, options.commentOut),
    notes: [],
  }));
}

/** Makes an edit as the command would. Undefined if that would refuse it. */
export function tryEdit(draft: Draft, { action, name, value, ...scope }: Edit): Draft | undefined {
  const step = changingDirective(action, name, [value], scope);
  return unlessRefused(() => step(draft, { run: (result, check) => check(result), refuseProblems: () => {} }).draft);
}
