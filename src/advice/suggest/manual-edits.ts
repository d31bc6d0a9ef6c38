// Plans a finding's edits as an administrator would make them by hand. The advice and the text edits come from one
// plan, so they cannot differ.

import { findDirective } from "../../config/catalog/directives/definitions.js";
import { firstWord } from "../../config/model/load/line-counts.js";
import type { Entry, Model, Section } from "../../config/model/model.js";
import { stockPolicySection } from "../../config/model/read/default-policy.js";
import { describeLineNumber, lineText, type Statement } from "../../config/model/statements.js";
import { type BlockOutline, insertBlock, outlineOf, replaceTagArgument } from "../../edit/blocks/block-edits.js";
import { limitWordsExcluding, type NewBlock, newBlockFor } from "../../edit/blocks/new-block.js";
import { type Edit, inFileSpelling } from "../../edit/checked-edit.js";
import { Draft } from "../../edit/draft.js";
import { planAdd, planSet, planUnset } from "../../edit/lines/directive-plans.js";
import { limitCodes, outerSections, sectionsOf } from "../../edit/scope.js";
import { groupBy, memoize, type NonEmpty, uniqueBy } from "../../util/collections.js";
import { editsOverlap, type TextEdit } from "../../util/edit.js";
import { joinList, sentenceCase } from "../../util/english.js";
import { tryOrUndefined } from "../../util/error.js";
import { escapeControls } from "../../util/escape.js";
import { type MarkupByValue, restoreMarkup } from "../../util/made-up-values.js";
import { readable } from "../../util/source.js";
import { asciiLower } from "../../util/words.js";
import { describeEdits, directiveText } from "./edit-text.js";
import { addToLimit, findLimitWithBody, isDefaultOrder } from "./merge-limits.js";

export interface ManualEdits {
  advice: string;
  /** Undefined if the edits cannot be made for the user, as when the file includes others. */
  edits: TextEdit[] | undefined;
}

export interface AdviceWording {
  /** The block that the finding is at, which the advice calls "this block". */
  currentBlock?: Section;
  /** Set for a rendering of a template, so that the advice quotes the markup and not a made-up value. */
  markupByValue?: MarkupByValue;
}

/** The advice spells out a new Limit of up to so many lines. A longer one is described as a copy. */
const MOST_LINES_SPELT_OUT = 3;

const MOST_OPERATIONS_IN_PROSE = 3;

/** Names a block for the reader, such as "this block" or "the block on line 12". */
function nameBlock(section: Section, { currentBlock }: AdviceWording): string {
  return section === currentBlock ? "this block" : `the block on ${describeLineNumber(section.open as Statement)}`;
}

/** A line as the advice quotes it. It is never cut short, since the reader has to type it. */
function showLine(line: string, { markupByValue }: AdviceWording): string {
  return escapeControls(restoreMarkup(line, markupByValue));
}

/** To somebody who edits by hand, adding a line and setting it are both writing it. */
function describeByHand(edits: readonly Edit[], { markupByValue }: AdviceWording, block?: string): string {
  const written = edits.map((edit): Edit => {
    const action = edit.action === "add" ? "set" : edit.action;
    return { ...edit, action, value: restoreMarkup(edit.value, markupByValue) };
  });
  return describeEdits(written, block);
}

function isLineOf(directive: string, line: string | BlockOutline): line is string {
  return typeof line === "string" && asciiLower(firstWord(line)) === asciiLower(directive);
}

function replacesOrRemoves({ name, action, value }: Edit, line: string | BlockOutline): boolean {
  if (!isLineOf(name, line)) return false;
  return action === "set" || (action === "unset" && asciiLower(line).endsWith(asciiLower(value)));
}

function planInPlace(draft: Draft, sections: readonly Section[], edits: readonly Edit[]): TextEdit[] {
  return edits.flatMap(({ action, name, value }) => {
    const target = { draft, sections, name, definition: findDirective(name, draft.model.release) };
    if (action === "unset") return planUnset(target, [value]);
    return action === "set" ? planSet(target, [value]) : planAdd(target, [value]);
  });
}

/** The lines of a copied block once the edits are made, with AuthType first. */
function editedBody({ body }: BlockOutline, edits: readonly Edit[]): BlockOutline["body"] {
  const kept = body.filter((line) => !edits.some((edit) => replacesOrRemoves(edit, line)));
  const written = edits.filter(({ action }) => action !== "unset").map(directiveText);
  const lines = [...written, ...kept];
  const isAuthType = (line: string | BlockOutline): boolean => isLineOf("AuthType", line);
  return [...lines.filter(isAuthType), ...lines.filter((line) => !isAuthType(line))];
}

function isPolicyLimit({ limit, location }: Edit): boolean {
  return limit !== undefined && location === undefined;
}

/** All the operations of a scope. The reader has to type them, so the list is never cut, and is spelt as in a tag. */
function describeOperations({ limit = "" }: Edit): string {
  const names = limit.split(" ");
  return names.length > MOST_OPERATIONS_IN_PROSE ? limit : joinList(names);
}

/** Puts the operations into a Limit of the same Policy that has the wanted lines already, if there is one. */
function planJoin(
  draft: Draft,
  scope: Edit,
  { source, splitsSource }: NewBlock,
  body: BlockOutline["body"],
  wording: AdviceWording,
): ManualEdits | undefined {
  const limits = isPolicyLimit(scope) ? outerSections(draft, scope).flatMap(({ sections }) => sections) : [];
  if (limits.length === 0) return undefined;
  const others = limits.filter((limit) => limit !== source);
  const target = findLimitWithBody(others, body, limitCodes(draft.model, scope));
  if (!target) return undefined;
  const removal =
    source && splitsSource ? replaceTagArgument(draft, source, limitWordsExcluding(draft, source, scope)) : [];
  return {
    advice: `${splitsSource ? "move" : "add"} ${describeOperations(scope)} to ${nameBlock(target, wording)}`,
    edits: [...removal, ...addToLimit(draft, target, scope.limit ?? "")],
  };
}

function describeNewBlock(
  edits: NonEmpty<Edit>,
  { outline, source, splitsSource }: NewBlock,
  body: BlockOutline["body"],
  wording: AdviceWording,
): string {
  const [scope] = edits;
  const operations = describeOperations(scope);
  const hasSeveralOperations = isPolicyLimit(scope) && scope.limit?.includes(" ");
  const tag = hasSeveralOperations ? `a Limit for ${operations}` : restoreMarkup(outline.open, wording.markupByValue);
  const needed = body.filter((line) => !isDefaultOrder(line));
  if (isPolicyLimit(scope) && needed.length <= MOST_LINES_SPELT_OUT) {
    const lines = joinList(needed.map((line) => showLine(String(line), wording))) || "no lines";
    return splitsSource ? `move ${operations} to a new Limit with ${lines}` : `add ${tag} with ${lines}`;
  }
  const original = source ? nameBlock(source, wording) : "an empty block";
  const copy = splitsSource ? `move ${operations} to a copy of ${original}` : `copy ${original} as ${tag}`;
  return `${copy}, and ${describeByHand(edits, wording, "the copy")}`;
}

/** True for a line such as `Allow *`, which cupsd misreads as a name that no host has. A copy would repeat the mistake. */
function matchesNobody({ value }: Entry): boolean {
  return value?.kind === "hosts" && value.value.every(({ type, misread }) => misread && type === "name");
}

function planNewBlock(draft: Draft, edits: NonEmpty<Edit>, wording: AdviceWording): ManualEdits {
  const [scope] = edits;
  const block = newBlockFor(draft, scope);
  const deadLines = (block.source?.entries ?? []).filter(matchesNobody).map(lineText);
  const body = editedBody(block.outline, edits).filter((line) => !deadLines.includes(String(line)));
  const joined = planJoin(draft, scope, block, body, wording);
  return joined ?? { advice: describeNewBlock(edits, block, body, wording), edits: block.write(body) };
}

/** Adds the default Policy as CUPS ships it, which lacks the gaps of the built-in one. */
function planStockPolicy(draft: Draft): ManualEdits {
  const { top, release } = draft.model;
  const outline = outlineOf(stockPolicySection(release));
  const advice = "add the <Policy default> of the default cupsd.conf";
  return { advice, edits: [insertBlock(draft, top, outline, "end")] };
}

/** Plans edits that all have the same scope. */
function planScope(draft: Draft, edits: NonEmpty<Edit>, wording: AdviceWording): ManualEdits {
  const [scope] = edits;
  if (scope.policy !== undefined && outerSections(draft, scope).length === 0) return planStockPolicy(draft);
  const sections = sectionsOf(draft, scope);
  const [section] = sections;
  if (!section) return planNewBlock(draft, edits, wording);
  const block = section.open ? nameBlock(section, wording) : undefined;
  return { advice: describeByHand(edits, wording, block), edits: planInPlace(draft, sections, edits) };
}

/** Plans the edits as changes to the text, and words them as advice. */
export function planManualEdits(model: Model, edits: readonly Edit[], wording: AdviceWording): ManualEdits {
  const draft = memoize(model, Draft.ofModel);
  const scopeKey = ({ location, policy, limit }: Edit): string => JSON.stringify([location, policy, limit]);
  const groups = [...groupBy(edits, scopeKey).values()];
  const spelt = (group: NonEmpty<Edit>): NonEmpty<Edit> =>
    group.map((edit) => inFileSpelling(draft, edit)) as NonEmpty<Edit>;
  const planned = tryOrUndefined(() => groups.map((group) => planScope(draft, spelt(group), wording)));
  const plans = planned ?? groups.map((group) => ({ advice: describeByHand(group, wording), edits: [] }));
  const parts = uniqueBy(plans, ({ advice }) => advice);
  const all = parts.flatMap((part) => part.edits ?? []);
  const isWritable = planned !== undefined && model.documents.length === 1 && !editsOverlap(all);
  const advice = parts.map(({ advice }) => `${sentenceCase(advice)}.`).join(" ");
  return {
    advice: readable(advice, draft.decoded.encoding),
    edits: isWritable ? draft.toOriginalOffsets(all) : undefined,
  };
}
