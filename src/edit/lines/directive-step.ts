import { asksForUser } from "../../access/decide/server/server.js";
import type { Definition } from "../../config/catalog/directives/definitions.js";
import { type AccessRules, describeSection, isRead } from "../../config/model/model.js";
import type { Scalar } from "../../config/values/plain.js";
import { unique } from "../../util/collections.js";
import type { TextEdit } from "../../util/edit.js";
import { CupsconfError, refused } from "../../util/error.js";
import { asciiLower, listOf, quote, truncate } from "../../util/words.js";
import { ensureScope, unshareList } from "../blocks/scope-edits.js";
import { always, type Draft, type EditResult, type LateNote } from "../draft.js";
import { findLimit, outerSections, type Scope, sectionsOf } from "../scope.js";
import { keptAsComments } from "./comments.js";
import { planAdd, planSet, planUnset } from "./directive-plans.js";
import { type Item, itemsIn } from "./list-items.js";
import { settleListeners } from "./listener-edits.js";
import { type DirectiveTarget, entriesOf, spellFor } from "./target.js";
import { writeValue } from "./write-value.js";

export type Verb = "set" | "add" | "unset";

/** Throws if the draft is not to be written. */
export type DraftCheck = (draft: Draft) => void;

export type RunCheck = (draft: Draft, check: DraftCheck) => void;

/** One directive's edit, ready to be made in any scope. */
export interface DirectiveEdit {
  verb: Verb;
  name: string;
  definition: Definition | undefined;
  /** Undefined to unset every line. */
  values: readonly Scalar[] | undefined;
  /** Whoever removes a whole Require means to open its block. Whoever removes names may not. */
  keepsLastName: boolean;
  force: boolean;
  commentOut: boolean;
  runCheck: RunCheck;
}

function plan(
  { verb, values, commentOut }: Partial<DirectiveEdit>,
  target: DirectiveTarget,
  texts: readonly string[],
): TextEdit[] {
  if (verb !== "unset") return verb === "set" ? planSet(target, texts) : planAdd(target, texts);
  const removal = planUnset(target, values && texts);
  return commentOut ? keptAsComments(target.draft, removal) : removal;
}

export function refuseIfUnread(verb: Verb, target: DirectiveTarget, texts: readonly string[]): void {
  const { draft, definition, name, sections } = target;
  if (sections.length === 0 || plan({ verb }, target, texts).length > 0) {
    const message = `cupsd would not read the new ${name} line there, because the blocks around it are broken. cupsconf lint says how.`;
    throw new CupsconfError("broken-blocks", message);
  }
  const last = sections
    .flatMap(({ entries }) => entries)
    .filter(isRead)
    .findLast((entry) => entry.definition.setting === definition?.setting);
  const file = definition?.repeats ? null : last?.statement.document.includedAs;
  if (file && last?.statement.document !== draft.document)
    throw refused(`Refused: the included file ${quote(file)} sets ${name} later, and wins. Edit that file.`);
}

/** With no name left, a block admits every user who signs in, or asks for nobody at all. */
function refuseIfOpened(before: DirectiveTarget, after: DirectiveTarget): void {
  const termsOf = ({ sections }: DirectiveTarget): (AccessRules | null)[] =>
    sections.flatMap((section) => [section, ...section.sections]).map(({ rules }) => rules);
  const isOpen = (rules: AccessRules): boolean =>
    !asksForUser(rules, rules.authType) || (rules.level === "user" && rules.names.length === 0);
  const earlier = termsOf(before);
  const opened = termsOf(after).find(
    (rules, index) => rules && isOpen(rules) && earlier[index] && !isOpen(earlier[index]),
  );
  if (!opened) return;
  const who = asksForUser(opened, opened.authType) ? "every user with a password" : "everybody";
  throw refused(
    `Refused: that is the last name that ${describeSection(opened.section)} requires, and without it ${who} is allowed. Add another name first, or force the edit.`,
  );
}

function itemsHeld(target: DirectiveTarget): Item[] {
  return entriesOf(target).flatMap((entry) => itemsIn(target, entry));
}

/** set replaces a whole list, which is easy to overlook. */
function replacedItems(scope: Scope, { name, definition }: DirectiveEdit): LateNote {
  return (first, last) => {
    const [before = [], after = []] = [first, last].map((draft) =>
      itemsHeld({ draft, sections: sectionsOf(draft, scope), name, definition }),
    );
    const kept = new Set(after.map(({ key }) => key));
    const gone = unique(before.flatMap(({ key, text }) => (kept.has(key) ? [] : [truncate(text)])));
    return gone.length > 0 ? [`Removed ${name} ${listOf(gone, "and", 6)}.`] : [];
  };
}

/** cupsd ignores Require valid-user once the block names somebody. */
function withoutValidUser(target: DirectiveTarget, texts: readonly string[]): Draft {
  const namesSomebody = texts.every((text) => !/^valid-user/i.test(text));
  return namesSomebody ? target.draft.with(planUnset(target, ["valid-user"])) : target.draft;
}

/** Where unset did not find its line, or did not get at all of them. */
function leftovers({ draft, name, definition }: DirectiveTarget, scope: Scope, missing: readonly string[]): string[] {
  const { location, policy } = scope;
  const included = draft.model.entries.find(({ statement, definition: own, section }) => {
    const outer = section.parent?.parent ? section.parent : section;
    const sameBlock = asciiLower(outer.open?.value ?? "") === asciiLower(location ?? policy ?? "");
    return statement.document !== draft.document && own !== null && own.setting === definition?.setting && sameBlock;
  })?.statement.document.includedAs;
  return [
    ...missing.map((text) => `No ${name} line there has ${quote(text)}.`),
    ...(included ? [`The included file ${quote(included)} has ${name} too, and was not changed.`] : []),
  ];
}

export function editDirective(start: Draft, scope: Scope, edit: DirectiveEdit): EditResult {
  const { verb, name, definition, values, force } = edit;
  const exists = outerSections(start, scope).length > 0;
  if (verb === "unset" && !exists) return { draft: start, notes: [always(["The file has no such block."])] };
  const created = ensureScope(start, scope);
  const unshared = unshareList(created.draft, scope, name);
  const targetIn = (draft: Draft): DirectiveTarget => ({ draft, sections: sectionsOf(draft, scope), name, definition });
  const target = targetIn(unshared.draft);
  const texts = (values ?? []).map((value) => spellFor(target, value));
  if (verb !== "unset") for (const text of texts) writeValue(text, start.model.release);

  const written = target.draft.with(plan(edit, target, texts));
  const narrows = verb === "add" && definition?.kind === "require" && written !== target.draft;
  const planned = narrows ? withoutValidUser(targetIn(written), texts) : written;
  const settles = verb !== "unset" && definition?.kind === "listener";
  const { draft, notes }: EditResult = settles
    ? settleListeners(start.model, targetIn(planned), texts, force)
    : { draft: planned, notes: [] };
  if (verb === "unset") notes.push(always(leftovers(target, scope, draft === target.draft ? texts : [])));
  // An operation leaves a shared Limit only for an edit that changes something.
  if (draft === target.draft && exists && (verb === "unset" || (scope.limit !== undefined && findLimit(start, scope))))
    return { draft: start, notes };

  const result = targetIn(draft);
  if (!force && verb !== "unset") refuseIfUnread(verb, result, texts);
  if (!force && edit.keepsLastName && definition?.kind === "require")
    edit.runCheck(draft, (end) => refuseIfOpened(target, targetIn(end)));
  const replaced = (verb === "set" && definition?.repeats) || planned !== written ? [replacedItems(scope, edit)] : [];
  return { draft, notes: [...created.notes, ...unshared.notes, ...replaced, ...notes] };
}
