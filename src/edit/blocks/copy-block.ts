import { serverOf } from "../../access/decide/server/server.js";
import { mapPair, type Pair } from "../../access/diff/pair.js";
import { findDirective } from "../../config/catalog/directives/definitions.js";
import { isLimitExcept, type Section } from "../../config/model/model.js";
import { hasPolicy } from "../../config/model/queues.js";
import { defaultPolicyOf } from "../../config/model/read/default-policy.js";
import { commentLines, isDisableNextLine } from "../../config/syntax/line-edits.js";
import type { Line } from "../../config/syntax/tree.js";
import { joinList } from "../../util/english.js";
import { badOption, refusalError } from "../../util/error.js";
import { escapeControls, quote, shellCommand, truncate } from "../../util/escape.js";
import { asciiLower } from "../../util/words.js";
import { type CheckedEdit, type EditOptions, scopedEdit } from "../checked-edit.js";
import { pairBlockLines, unchangedMatches } from "../comments/counterparts.js";
import { type FindCommentSources, restoreComments } from "../comments/settle.js";
import type { DeferredNote, Draft, EditResult } from "../draft.js";
import { effectsOf, sideEffectNotes } from "../intent.js";
import { commentAbove } from "../lines/comments.js";
import { planSet } from "../lines/directive-plans.js";
import { firstAttachedLine } from "../lines/placement.js";
import { checkTagArgument } from "../lines/write-value.js";
import {
  describeTag,
  outerSections,
  placeOf,
  resolveScope,
  type Scope,
  sectionsInForce,
  sectionsOf,
} from "../scope.js";
import { bodyLinesFor, hasBody, replaceBody, replaceTagArgument } from "./block-edits.js";
import { ensureScope } from "./scope-edits.js";

/** Validates the two scopes of a copy or a rename, and finds the block that the first one names. */
function resolveScopes(draft: Draft, given: Pair<Scope>): { from: Scope; to: Scope; source: Section | undefined } {
  const [from, to] = mapPair(given, (scope) => resolveScope(draft.model, scope));
  if (placeOf(from) === "top" || placeOf(from) !== placeOf(to))
    throw badOption("Name two blocks of one kind: two Locations, two Policies or two of their Limits.");
  return { from, to, source: sectionsInForce(draft, from)[0] };
}

/**
 * The edit that copies a block with its comments. Only a forced edit replaces an existing block that has other lines.
 */
export function copyBlockEdit(given: Pair<Scope>, options: EditOptions): CheckedEdit {
  return (start, checks) => {
    const { from, to, source } = resolveScopes(start, given);
    if (!source?.open) throw badOption(`The file has no ${describeTag(from)}.`);
    const body = sectionsInForce(start, from).flatMap((section) => bodyLinesFor(section, start));
    const [existing] = sectionsOf(start, to);
    if (existing && !options.force && !hasBody(start, existing, body))
      throw refusalError(`Refused: the file has another ${describeTag(to)} already. Force the edit to replace it.`);
    const { node } = source.open;
    const isFileHeader = (comment: Line): boolean => comment.line < firstAttachedLine(start, node).line;
    const shouldCopy = (comment: Line): boolean => {
      if (comment.line >= node.line || isDisableNextLine(comment)) return true;
      // The caller's own comment takes the place of those above the source block.
      return options.comment === undefined && !isFileHeader(comment);
    };
    const copy = (draft: Draft, scope: Scope): EditResult => {
      const created = ensureScope(draft, scope).draft;
      const target = sectionsOf(created, scope)[0] as Section;
      const heading = commentAbove(created, target.open?.node, commentLines(options.comment ?? ""));
      const copied = created.with([...heading, ...replaceBody(created, target, body)]);
      const originsIn: FindCommentSources = (_, result) => {
        const newBlock = { draft: result, sections: sectionsOf(result, scope) };
        const replaced = pairBlockLines({ draft, sections: sectionsOf(draft, scope) }, newBlock);
        const pairs = pairBlockLines({ draft: start, sections: sectionsInForce(start, from) }, newBlock);
        return [
          { draft, pairs: unchangedMatches(replaced) },
          { draft: start, pairs, shouldCopy },
        ];
      };
      return { draft: restoreComments(draft, copied, originsIn), notes: [] };
    };
    return scopedEdit({ ...to, force: options.force }, { creates: true }, copy)(start, checks);
  };
}

/**
 * A note on the queues whose OpPolicy names a policy that the edits removed or renamed, with the command to fix one.
 */
export function missingPolicyNote(policy: string, successor?: string): DeferredNote {
  return (_, { model }) => {
    const queues = hasPolicy(model, policy) ? undefined : serverOf(model).queues;
    const names = [...(queues?.values() ?? [])]
      .filter(({ policies }) => policies.some(({ name }) => asciiLower(name) === asciiLower(policy)))
      .map(({ name }) => name);
    if (names[0] === undefined) return [];
    const words = ["lpadmin", "-p", names[0], "-o", `printer-op-policy=${successor ?? defaultPolicyOf(model).name}`];
    const command = shellCommand(words);
    const who = `${joinList(names.map(truncate), "and", 6)} still ${names.length > 1 ? "name" : "names"} the policy ${quote(policy)}`;
    return [
      `${who}, so cupsd logs an error and applies the default policy. Once it has read this file: ${escapeControls(command)}`,
    ];
  };
}

/** The edit that renames a block. Renaming the default Policy also sets DefaultPolicy to the new name. */
export function renameBlockEdit(given: Pair<Scope>, { force }: EditOptions): CheckedEdit {
  return (start, checks) => {
    const { from, to, source } = resolveScopes(start, given);
    const [existing] = sectionsOf(start, to);
    if (!source && existing) return { draft: start, notes: [] };
    if (!source || !sectionsOf(start, from).includes(source)) throw badOption(`The file has no ${describeTag(from)}.`);
    if (existing && existing !== source) throw refusalError(`Refused: the file has a ${describeTag(to)} already.`);
    const name = to.limit ?? to.location ?? to.policy ?? "";
    const changesParent = to.limit !== undefined && outerSections(start, to)[0] !== outerSections(start, from)[0];
    if (changesParent || isLimitExcept(source))
      throw badOption("Only a Limit's own words can be renamed. Copy it, and remove the old one.");
    checkTagArgument(source.open?.keyword.slice(1) ?? "", name);
    let draft = start.with(sectionsOf(start, from).flatMap((section) => replaceTagArgument(start, section, name)));
    const policy = placeOf(from) === "policy" ? from.policy : undefined;
    if (policy !== undefined && defaultPolicyOf(start.model).sections.includes(source)) {
      const definition = findDirective("DefaultPolicy", start.model.release);
      draft = draft.with(planSet({ draft, sections: [draft.model.top], name: "DefaultPolicy", definition }, [name]));
    }
    if (!force) checks.run(draft, (end) => checks.refuseProblems(start, end));
    const intents = [{ ...from, setting: undefined }, { ...to, setting: undefined }, { setting: "DefaultPolicy" }];
    const notes = sideEffectNotes(effectsOf(start.model, draft.model, intents), force);
    return { draft, notes: policy === undefined ? notes : [...notes, missingPolicyNote(policy, name)] };
  };
}
