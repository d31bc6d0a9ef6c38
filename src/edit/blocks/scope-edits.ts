import type { Entry, Section } from "../../config/model/model.js";
import { lineText } from "../../config/model/statements.js";
import { printLine } from "../../config/syntax/print.js";
import { insert, replace } from "../../util/edit.js";
import { badOption, CupsconfError } from "../../util/error.js";
import type { Draft, EditResult } from "../draft.js";
import { keptAsComments } from "../lines/comments.js";
import { indentInside, ownEntries } from "../lines/placement.js";
import { outerSections, placeOf, type Scope, sectionsInForce, sectionsOf, whileNew } from "../scope.js";
import { removeBlock, retag } from "./block-edits.js";
import { newBlockFor, wordsWithout } from "./new-block.js";

export function unreadBlock(): CupsconfError {
  const message = "cupsd would not see the new block, because the blocks around it are broken. cupsconf lint says how.";
  return new CupsconfError("broken-blocks", message);
}

export function ensureScope(start: Draft, scope: Scope): EditResult {
  const outcome: EditResult = { draft: start, notes: [] };
  for (const block of [{ ...scope, limit: undefined }, scope]) {
    if (sectionsOf(outcome.draft, block).length > 0) continue;
    const { outline, write, note } = newBlockFor(outcome.draft, block);
    outcome.draft = outcome.draft.with(write(outline.body));
    outcome.notes.push(whileNew(block, note));
    if (sectionsOf(outcome.draft, block).length === 0) throw unreadBlock();
  }
  return outcome;
}

/** An operation that shares its Limit is only taken out of the tag. */
export function removeScope(draft: Draft, scope: Scope, commentOut = false): Draft {
  if (placeOf(scope) === "top") throw badOption("Name a directive, or a block to remove.");
  const [section] = sectionsInForce(draft, scope);
  if (!section) return draft;
  const isWhole = sectionsOf(draft, scope).includes(section);
  const edits = isWhole ? removeBlock(draft, section) : retag(draft, section, wordsWithout(draft, section, scope));
  const next = draft.with(commentOut ? keptAsComments(draft, edits) : edits);
  return next === draft ? draft : removeScope(next, scope, commentOut);
}

/** Gives each Limit its own copy of a list that it inherits, and moves the Location's lines below the Limits. */
export function unshareList(draft: Draft, scope: Scope, name: string): EditResult {
  const [limit] = placeOf(scope) === "location-limit" ? sectionsOf(draft, scope) : [];
  const outer = outerSections(draft, scope);
  const limits = outer.flatMap(({ sections }) => sections);
  const lines = ownEntries(draft, outer).filter(({ definition }) => definition?.name === name && definition.repeats);
  const above = ({ open }: Section): Entry[] =>
    lines.filter(({ statement }) => statement.node.start < (open?.node.start ?? 0));
  const [last, lastLimit] = [outer.at(-1), limits.at(-1)];
  if (!limit || above(limit).length === 0 || !last?.close || !lastLimit) return { draft, notes: [] };
  const copies = (entries: readonly Entry[], into: Section): string =>
    entries.map((entry) => indentInside(draft, into) + lineText(entry) + draft.eol).join("");
  const moved = above(lastLimit).map(({ statement }) => statement.node);
  const edits = [
    ...limits.map((each) => insert(each.open?.node.end ?? 0, copies(above(each), each))),
    ...moved.map((node) => replace(node, "")),
    insert(last.close.node.start, moved.map(printLine).join("")),
  ];
  const note = `Copied the Location's ${name} lines into its Limits and moved them below, since a Limit cannot change a list that it inherits.`;
  return { draft: draft.with(edits), notes: [note] };
}
