import type { Entry, Section } from "../../config/model/model.js";
import { lineText } from "../../config/model/statements.js";
import { printLine } from "../../config/syntax/print.js";
import { insert, replace, type TextEdit } from "../../util/edit.js";
import { badOption } from "../../util/error.js";
import { LintHintError } from "../../util/lint-hint-error.js";
import type { Draft, EditResult } from "../draft.js";
import { keptAsComments } from "../lines/comments.js";
import { editableEntries, indentInside } from "../lines/placement.js";
import { noteIfCreated, outerSections, placeOf, type Scope, sectionsInForce, sectionsOf } from "../scope.js";
import { removeBlock, replaceTagArgument } from "./block-edits.js";
import { limitWordsExcluding, newBlockFor } from "./new-block.js";

export function unreadBlockError(): LintHintError {
  const problem = "cupsd would not see the new block, because the blocks around it are broken.";
  return new LintHintError("broken-blocks", problem, "see-how");
}

/** Creates the blocks of a scope that the file lacks: first the Location or Policy, then the Limit. */
export function ensureScope(start: Draft, scope: Scope): EditResult {
  const result: EditResult = { draft: start, notes: [] };
  for (const block of [{ ...scope, limit: undefined }, scope]) {
    if (sectionsOf(result.draft, block).length > 0) continue;
    const { outline, write, note } = newBlockFor(result.draft, block);
    result.draft = result.draft.with(write(outline.body));
    result.notes.push(noteIfCreated(block, note));
    if (sectionsOf(result.draft, block).length === 0) throw unreadBlockError();
  }
  return result;
}

/** Removes every block of a scope. An operation that shares its Limit with others is only taken out of the tag. */
export function removeScope(draft: Draft, scope: Scope, commentOut = false): Draft {
  if (placeOf(scope) === "top") throw badOption("Name a directive, or a block to remove.");
  const [section] = sectionsInForce(draft, scope);
  if (!section) return draft;
  const hasOwnBlock = sectionsOf(draft, scope).includes(section);
  const edits = hasOwnBlock
    ? removeBlock(draft, section)
    : replaceTagArgument(draft, section, limitWordsExcluding(draft, section, scope));
  const next = draft.with(commentOut ? keptAsComments(draft, edits) : edits);
  return next === draft ? draft : removeScope(next, scope, commentOut);
}

/**
 * Prepares an edit of a list, such as Allow, in a Location's Limit. cupsd corrupts a list that a Limit inherits and
 * adds to. So each Limit gets its own copy of the inherited lines, and the Location's lines move below the Limits.
 */
export function unshareList(draft: Draft, scope: Scope, name: string): EditResult {
  const limit = placeOf(scope) === "location-limit" ? sectionsOf(draft, scope)[0] : undefined;
  const locations = outerSections(draft, scope);
  const limits = locations.flatMap(({ sections }) => sections);
  const listEntries = editableEntries(draft, locations).filter(
    ({ definition }) => definition?.name === name && definition.repeats,
  );
  const inheritedBy = ({ open }: Section): Entry[] =>
    listEntries.filter(({ statement }) => statement.node.start < (open?.node.start ?? 0));
  const closingTag = locations.at(-1)?.close;
  const lastLimit = limits.at(-1);
  if (!limit || inheritedBy(limit).length === 0 || !closingTag || !lastLimit) return { draft, notes: [] };

  const copyInheritedLines = (into: Section): TextEdit => {
    const lines = inheritedBy(into).map((entry) => indentInside(draft, into) + lineText(entry) + draft.eol);
    return insert(into.open?.node.end ?? 0, lines.join(""));
  };
  const moved = inheritedBy(lastLimit).map(({ statement }) => statement.node);
  const edits = [
    ...limits.map(copyInheritedLines),
    ...moved.map((node) => replace(node, "")),
    insert(closingTag.node.start, moved.map(printLine).join("")),
  ];
  const note = `Copied the Location's ${name} lines into its Limits and moved them below, since a Limit cannot change a list that it inherits.`;
  return { draft: draft.with(edits), notes: [note] };
}
