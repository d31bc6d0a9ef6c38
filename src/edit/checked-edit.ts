// One edit of a line or a block. An edit is a function from a `Draft`, the file's text with its model, to the next
// draft. It creates the blocks that its scope needs, plans text edits (lines/, blocks/), and then compares the two
// models, so that it is refused if it changes more than was asked. For example,
//   tryEdit(draft, { action: "add", name: "Allow", value: "@LOCAL", location: "/admin" })
// creates <Location /admin> if the file lacks it, and adds the line there in the style of its neighbours.

import { PLACE_NAMES } from "../config/catalog/directives/blocks.js";
import { type Definition, findDirective, isReadAt } from "../config/catalog/directives/definitions.js";
import { nearestDirective, whyUnavailable } from "../config/catalog/directives/describe.js";
import type { Model } from "../config/model/model.js";
import { commentLines } from "../config/syntax/line-edits.js";
import type { Line } from "../config/syntax/tree.js";
import type { Scalar } from "../config/values/plain.js";
import { joinList } from "../util/english.js";
import { CupsconfError, refusalError, tryOrUndefined } from "../util/error.js";
import { quote } from "../util/escape.js";
import { readable } from "../util/source.js";
import { didYouMean } from "../util/typos.js";
import { wordsOf } from "../util/words.js";
import { ensureScope, removeScope } from "./blocks/scope-edits.js";
import { type DirectiveEdit, editDirective, type RunCheck, type Verb } from "./directive-step.js";
import type { Draft, EditResult } from "./draft.js";
import { spellValues } from "./file-spelling.js";
import { commentAbove, lineHolding } from "./lines/comments.js";
import { formatValueFor } from "./lines/target.js";
import { makeOneChange } from "./one-change.js";
import { placeOf, resolveScope, type Scope, sectionsInForce, sectionsOf, splitScope } from "./scope.js";
import { isAscii, isLatin1 } from "./spelling.js";

export interface EditOptions extends Scope {
  /** Make the edit although cupsd would refuse or misread it. A value can still never become another line. */
  force?: boolean;
  /** With false, refuse the edit if it widens access. */
  widen?: boolean;
  /** A comment to put above the line or block, unless it is there already. */
  comment?: string;
  /** Keeps what is removed as a comment. */
  commentOut?: boolean;
}

/** The options of an edit inside the editor. */
export interface ScopedOptions extends EditOptions {
  /** The edit is also meant for the unlisted operations that follow those of its Limit, as Cancel-Jobs may. */
  includesFollowers?: boolean;
}

/** The checks of an edit that need lint. This folder cannot import lint, so the editor passes them in. */
export interface EditChecks {
  /** Runs a check on the edit's result. In a batch of edits it may run later, on the result of the batch. */
  run: RunCheck;
  /** Throws if `after` has a lint problem that `before` does not. */
  refuseProblems(before: Draft, after: Draft): void;
  /** Throws if `after` has a Require that does not work, and `before` does not. */
  refuseIneffectiveRequire(before: Draft, after: Draft): void;
}

/** One edit with all its checks, ready to be made on any draft. */
export type CheckedEdit = (draft: Draft, checks: EditChecks) => EditResult;

/** One call of the editor, or one `cupsconf add`, `unset` or `set`. */
export interface Edit {
  action: "add" | "unset" | "set";
  name: string;
  value: string;
  location?: string;
  policy?: string;
  limit?: string;
}

/**
 * The definition of a directive that cupsd reads in this scope. Otherwise throws an error with `code` that says why
 * not.
 */
export function requireDefinition(
  { release, kind }: Model,
  name: string,
  scope: Scope,
  code: "refused" | "invalid-option",
): Definition {
  const definition = findDirective(name, release);
  if (!definition) {
    const hint = didYouMean(nearestDirective(name, release));
    throw new CupsconfError(code, `${quote(name)} is not a CUPS directive.${hint}`);
  }
  if (isReadAt(definition, kind, placeOf(scope))) return definition;
  if (!definition.available) throw new CupsconfError(code, whyUnavailable(definition, release));
  const places = definition.places.map((place) => PLACE_NAMES[place]);
  const where = definition.file === kind ? joinList(places, "or") : `in ${definition.file}`;
  throw new CupsconfError(code, `${definition.name} belongs ${where}.`);
}

interface ScopedEditSpec {
  /** The setting that the edit changes. Undefined for an edit of a block. */
  setting?: string;
  /** True if the edit may create its block. */
  creates: boolean;
  /** True if the edit writes a Require, which then has to take effect. */
  writesRequire?: boolean;
  /** Finds the line that the `comment` option goes above. */
  findLineToComment?: (draft: Draft, scope: Scope) => Line | undefined;
}

/**
 * Wraps `change` in the steps that every edit shares. A scope may stand for several Limits, so `change` is called for
 * each. Each result is checked, and gets the caller's comment.
 */
export function scopedEdit(
  options: ScopedOptions,
  { setting, creates, writesRequire, findLineToComment }: ScopedEditSpec,
  change: (draft: Draft, scope: Scope) => EditResult,
): CheckedEdit {
  const force = options.force === true;
  const comments = commentLines(options.comment ?? "");
  const addComment = (draft: Draft, scope: Scope): Draft =>
    comments.length > 0 ? draft.with(commentAbove(draft, findLineToComment?.(draft, scope), comments)) : draft;

  return (original, checks) => {
    const fullScope = resolveScope(original.model, options);
    const removesBlock = setting === undefined && !creates;
    // Removing a Limit is meant to change the operations that follow it too.
    const includesFollowers = removesBlock || options.includesFollowers;
    return makeOneChange(original, fullScope, { setting, includesFollowers, force }, (start) => {
      // Several operations are grouped by the Limits that cover them, so their Policy has to exist first.
      const needsPolicy = creates && fullScope.policy !== undefined && wordsOf(fullScope.limit ?? "").length > 1;
      let result: EditResult = needsPolicy
        ? ensureScope(start, { policy: fullScope.policy })
        : { draft: start, notes: [] };
      for (const scope of splitScope(result.draft, fullScope)) {
        const before = result.draft;
        const { draft, notes } = change(before, scope);
        if (!force && draft !== before) {
          checks.run(draft, (after) => {
            checks.refuseProblems(before, after);
            if (writesRequire) checks.refuseIneffectiveRequire(before, after);
          });
        }
        result = { draft: addComment(draft, scope), notes: [...result.notes, ...notes] };
      }
      return result;
    });
  };
}

/**
 * The edit that sets, adds or unsets a directive. To unset every line, `given` is undefined. Setting an empty list
 * also unsets every line, but is refused if that removes the last name of a Require.
 */
export function directiveEdit(
  asked: Verb,
  name: string,
  given: readonly Scalar[] | undefined,
  options: ScopedOptions,
): CheckedEdit {
  const isEmptied = asked === "set" && given?.length === 0;
  const verb = isEmptied ? "unset" : asked;
  const values = isEmptied ? undefined : given;
  if (verb !== "unset" && !/^[A-Za-z_][\w-]{0,63}$/.test(name))
    throw refusalError(`${quote(name)} cannot be the name of a directive.`);
  const force = options.force === true;
  return (start, checks) => {
    const { model } = start;
    const definition =
      force || verb === "unset"
        ? findDirective(name, model.release)
        : requireDefinition(model, name, resolveScope(model, options), "refused");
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
    const writesRequire = definition?.name === "Require" && verb !== "unset";
    const findLineToComment = (draft: Draft, scope: Scope): Line | undefined => {
      if (verb === "unset") return undefined;
      const target = { ...edit, draft, sections: sectionsInForce(draft, scope) };
      const texts = (values ?? []).map((value) => formatValueFor(target, value));
      return lineHolding(target, texts);
    };
    const spec = { setting: definition?.setting ?? name, creates: verb !== "unset", writesRequire, findLineToComment };
    const checkedEdit = scopedEdit(options, spec, (draft, scope) => editDirective(draft, scope, edit));
    return checkedEdit(start, checks);
  };
}

export function createBlockEdit(options: EditOptions): CheckedEdit {
  return scopedEdit(
    options,
    { creates: true, findLineToComment: (draft, scope) => sectionsOf(draft, scope)[0]?.open?.node },
    ensureScope,
  );
}

export function removeBlockEdit(options: EditOptions): CheckedEdit {
  return scopedEdit(options, { creates: false }, (draft, scope) => ({
    draft: removeScope(draft, scope, options.commentOut),
    notes: [],
  }));
}

/** The edit with the names in its value as the file is to have them, which differs in a file that is read as Latin-1. */
export function inFileSpelling(draft: Draft, edit: Edit): Edit {
  const { action, name, value, ...scope } = edit;
  if (!isLatin1(draft.model) || isAscii(value)) return edit;
  const [spelt] = spellValues(draft, action, name, [readable(value, "latin1")], scope).values;
  return { ...edit, value: String(spelt) };
}

const NO_LINT_CHECKS: EditChecks = {
  run: (result, check) => check(result),
  refuseProblems: () => {},
  refuseIneffectiveRequire: () => {},
};

/** Makes an edit as the command would, but without the lint checks. Undefined if the edit is refused. */
export function tryEdit(draft: Draft, edit: Edit): Draft | undefined {
  return tryOrUndefined(() => {
    const { action, name, value, ...scope } = inFileSpelling(draft, edit);
    return directiveEdit(action, name, [value], scope)(draft, NO_LINT_CHECKS).draft;
  });
}
