import { requiresUserName } from "../access/decide/server/server.js";
import type { Definition } from "../config/catalog/directives/definitions.js";
import { type AccessRules, describeSection, isParsedEntry } from "../config/model/model.js";
import type { Scalar } from "../config/values/plain.js";
import { withoutSecret } from "../config/values/secrets.js";
import { unique } from "../util/collections.js";
import type { TextEdit } from "../util/edit.js";
import { joinList } from "../util/english.js";
import { refusalError } from "../util/error.js";
import { quote, truncate } from "../util/escape.js";
import { LintHintError } from "../util/lint-hint-error.js";
import { asciiLower } from "../util/words.js";
import { ensureScope, unshareList } from "./blocks/scope-edits.js";
import { type DeferredNote, type Draft, type EditResult, unconditionalNotes } from "./draft.js";
import { keptAsComments } from "./lines/comments.js";
import { planAdd, planSet, planUnset } from "./lines/directive-plans.js";
import { type Item, itemsOfEntry } from "./lines/list-items.js";
import { resolveListenerConflicts } from "./lines/listener-edits.js";
import { type DirectiveTarget, entriesOf, formatValueFor } from "./lines/target.js";
import { writeValue } from "./lines/write-value.js";
import { findLimit, outerSections, type Scope, sectionsOf } from "./scope.js";

export type Verb = "set" | "add" | "unset";

/** Throws if the draft must not be written. */
export type DraftCheck = (draft: Draft) => void;

export type RunCheck = (draft: Draft, check: DraftCheck) => void;

/** One directive's edit, ready to be made in any scope. */
export interface DirectiveEdit {
  verb: Verb;
  name: string;
  definition: Definition | undefined;
  /** Undefined to unset every line. */
  values: readonly Scalar[] | undefined;
  /**
   * Refuse to remove the last name of a Require, which would open the block. False when the whole directive is unset,
   * since opening the block is then intended.
   */
  keepsLastName: boolean;
  force: boolean;
  commentOut: boolean;
  runCheck: RunCheck;
}

function planEdits(
  { verb, values, commentOut }: Partial<DirectiveEdit>,
  target: DirectiveTarget,
  texts: readonly string[],
): TextEdit[] {
  if (verb !== "unset") return verb === "set" ? planSet(target, texts) : planAdd(target, texts);
  const removal = planUnset(target, values && texts);
  return commentOut ? keptAsComments(target.draft, removal) : removal;
}

/**
 * Refuses an edit that cupsd would not act on. `target` is the directive after the edit: if planning the edit again
 * still finds work, cupsd does not see the new line. A later line in an included file also defeats the edit.
 */
export function refuseIfUnread(verb: Verb, target: DirectiveTarget, texts: readonly string[]): void {
  const { draft, definition, name, sections } = target;
  if (sections.length === 0 || planEdits({ verb }, target, texts).length > 0) {
    const problem = `cupsd would not read the new ${name} line there, because the blocks around it are broken.`;
    throw new LintHintError("broken-blocks", problem, "see-how");
  }
  const last = sections
    .flatMap(({ entries }) => entries)
    .filter(isParsedEntry)
    .findLast((entry) => entry.definition.setting === definition?.setting);
  const file = definition?.repeats ? null : last?.statement.document.includedAs;
  if (file && last?.statement.document !== draft.document)
    throw refusalError(`Refused: the included file ${quote(file)} sets ${name} later, and wins. Edit that file.`);
}

/** Refuses to remove the last name of a Require. The block would then allow every authenticated user, or everybody. */
function refuseIfOpened(before: DirectiveTarget, after: DirectiveTarget): void {
  const accessRulesOf = ({ sections }: DirectiveTarget): (AccessRules | null)[] =>
    sections.flatMap((section) => [section, ...section.sections]).map(({ rules }) => rules);
  const isOpen = (rules: AccessRules): boolean =>
    !requiresUserName(rules, rules.authType) || (rules.level === "user" && rules.names.length === 0);
  const rulesBefore = accessRulesOf(before);
  const opened = accessRulesOf(after).find(
    (rules, index) => rules && isOpen(rules) && rulesBefore[index] && !isOpen(rulesBefore[index]),
  );
  if (!opened) return;
  const who = requiresUserName(opened, opened.authType) ? "every user with a password" : "everybody";
  throw refusalError(
    `Refused: that is the last name that ${describeSection(opened.section)} requires, and without it ${who} is allowed. Add another name first, or force the edit.`,
  );
}

function currentItems(target: DirectiveTarget): Item[] {
  return entriesOf(target).flatMap((entry) => itemsOfEntry(target, entry));
}

/** A note on the items that a list lost. set replaces the whole list, which is easy to overlook. */
function removedItemsNote(scope: Scope, { name, definition }: DirectiveEdit): DeferredNote {
  return (first, last) => {
    const itemsOfDraft = (draft: Draft): Item[] =>
      currentItems({ draft, sections: sectionsOf(draft, scope), name, definition });
    const before = itemsOfDraft(first);
    const after = itemsOfDraft(last);
    const kept = new Set(after.map(({ key }) => key));
    const shownValue = (text: string): string => withoutSecret(`${name} ${text}`).slice(name.length + 1);
    const removed = unique(before.flatMap(({ key, text }) => (kept.has(key) ? [] : [truncate(shownValue(text))])));
    return removed.length > 0 ? [`Removed ${name} ${joinList(removed, "and", 6)}.`] : [];
  };
}

/** Removes Require valid-user after names were added, since cupsd ignores it once the block names somebody. */
function withoutValidUser(target: DirectiveTarget, texts: readonly string[]): Draft {
  const namesSomebody = texts.every((text) => !/^valid-user/i.test(text));
  return namesSomebody ? target.draft.with(planUnset(target, ["valid-user"])) : target.draft;
}

/** Notes on what unset could not remove: values that no line has, and lines in an included file. */
function unsetNotes({ draft, name, definition }: DirectiveTarget, scope: Scope, missing: readonly string[]): string[] {
  const blockName = asciiLower(scope.location ?? scope.policy ?? "");
  const includedEntry = draft.model.entries.find((entry) => {
    if (entry.statement.document === draft.document) return false;
    if (!entry.definition || entry.definition.setting !== definition?.setting) return false;
    const { section } = entry;
    const outerBlock = section.parent?.parent ? section.parent : section;
    return asciiLower(outerBlock.open?.value ?? "") === blockName;
  });
  const includedFile = includedEntry?.statement.document.includedAs;
  const notes = missing.map((text) => `No ${name} line there has ${quote(text)}.`);
  if (includedFile) notes.push(`The included file ${quote(includedFile)} has ${name} too, and was not changed.`);
  return notes;
}

/** Sets, adds or unsets a directive in one scope, and creates the scope's blocks if that is needed. */
export function editDirective(start: Draft, scope: Scope, edit: DirectiveEdit): EditResult {
  const { verb, name, definition, values, force } = edit;
  const hasOuterBlock = outerSections(start, scope).length > 0;
  if (verb === "unset" && !hasOuterBlock)
    return { draft: start, notes: [unconditionalNotes(["The file has no such block."])] };
  const created = ensureScope(start, scope);
  const unshared = unshareList(created.draft, scope, name);
  const targetIn = (draft: Draft): DirectiveTarget => ({ draft, sections: sectionsOf(draft, scope), name, definition });
  const target = targetIn(unshared.draft);
  const texts = (values ?? []).map((value) => formatValueFor(target, value));
  // writeValue throws for a value that cannot be written, also where the plan would not have needed it.
  if (verb !== "unset") for (const text of texts) writeValue(text, start.model.release);

  const written = target.draft.with(planEdits(edit, target, texts));
  const addedToRequire = verb === "add" && definition?.kind === "require" && written !== target.draft;
  const tidied = addedToRequire ? withoutValidUser(targetIn(written), texts) : written;
  const writesListener = verb !== "unset" && definition?.kind === "listener";
  const { draft, notes }: EditResult = writesListener
    ? resolveListenerConflicts(start.model, targetIn(tidied), texts, force)
    : { draft: tidied, notes: [] };
  const isUnchanged = draft === target.draft;
  if (verb === "unset") notes.push(unconditionalNotes(unsetNotes(target, scope, isUnchanged ? texts : [])));
  if (isUnchanged && hasOuterBlock) {
    // Drop the preparations too: an operation is split from a shared Limit only for an edit that changes something.
    const hadLimit = scope.limit !== undefined && findLimit(start, scope) !== undefined;
    if (verb === "unset" || hadLimit) return { draft: start, notes };
  }

  if (!force && verb !== "unset") refuseIfUnread(verb, targetIn(draft), texts);
  if (!force && edit.keepsLastName && definition?.kind === "require")
    edit.runCheck(draft, (after) => refuseIfOpened(target, targetIn(after)));
  const mayRemoveItems = (verb === "set" && definition?.repeats) || tidied !== written;
  const removalNotes = mayRemoveItems ? [removedItemsNote(scope, edit)] : [];
  return { draft, notes: [...created.notes, ...unshared.notes, ...removalNotes, ...notes] };
}
