// A finding's edits as its owner would make them: the words and the text come from one plan, so they cannot differ.

import { findDirective } from "../../config/catalog/directives/definitions.js";
import { firstWord } from "../../config/model/load/line-counts.js";
import type { Model, Section } from "../../config/model/model.js";
import { stockPolicySection } from "../../config/model/read/default-policy.js";
import { lineOf, type Statement } from "../../config/model/statements.js";
import { insertBlock, type Outline, outlineOf, retag } from "../../edit/blocks/block-edits.js";
import { newBlockFor, wordsWithout } from "../../edit/blocks/new-block.js";
import type { Edit } from "../../edit/checked-edit.js";
import { Draft } from "../../edit/draft.js";
import { planAdd, planSet, planUnset } from "../../edit/lines/directive-plans.js";
import { limitCodes, outerSections, sectionsOf } from "../../edit/scope.js";
import { groupBy, memoize, type NonEmpty, uniqueBy } from "../../util/collections.js";
import { overlapEachOther, type TextEdit } from "../../util/edit.js";
import { unlessRefused } from "../../util/error.js";
import { asciiLower, listOf, sentenceCase, truncate } from "../../util/words.js";
import { isUsualOrder, joining, likeLimit } from "./like-limits.js";

export interface ManualEdits {
  advice: string;
  /** Undefined where a line is in another file. */
  edits: TextEdit[] | undefined;
}

function lineOfEdit({ name, value }: Edit): string {
  return `${name} ${value}`;
}

function isAbout({ name, action, value }: Edit, line: string | Outline): boolean {
  if (typeof line !== "string" || asciiLower(firstWord(line)) !== asciiLower(name)) return false;
  return action === "set" || (action === "unset" && asciiLower(line).endsWith(asciiLower(value)));
}

function describeChanges(edits: readonly Edit[], where = ""): string {
  const linesOf = (isRemoval: boolean): string[] =>
    edits.filter(({ action }) => (action === "unset") === isRemoval).map(lineOfEdit);
  const [written, removed] = [linesOf(false), linesOf(true)];
  const parts = [
    written.length > 0 && `write ${listOf(written)}${where && ` in ${where}`}`,
    removed.length > 0 && `remove ${listOf(removed)}${where && written.length === 0 ? ` from ${where}` : ""}`,
  ];
  return parts.filter(Boolean).join(", and ");
}

function inPlace(draft: Draft, sections: readonly Section[], edits: readonly Edit[], where: string): ManualEdits {
  const planned = edits.flatMap(({ action, name, value }) => {
    const target = { draft, sections, name, definition: findDirective(name, draft.model.release) };
    if (action === "unset") return planUnset(target, [value]);
    return action === "set" ? planSet(target, [value]) : planAdd(target, [value]);
  });
  return { advice: describeChanges(edits, where), edits: planned };
}

function inNewBlock(draft: Draft, edits: NonEmpty<Edit>, nameOf: (section: Section) => string): ManualEdits {
  const { outline, source, leavesSource, write } = newBlockFor(draft, edits[0]);
  const kept = outline.body.filter((line) => !edits.some((edit) => isAbout(edit, line)));
  const written = edits.filter(({ action }) => action !== "unset").map(lineOfEdit);
  const body = [...written, ...kept].sort((a, b) => Number(isAuthType(b)) - Number(isAuthType(a)));
  const needed = body.filter((line) => !isUsualOrder(line));
  const { limit, location } = edits[0];
  const isInPolicy = limit !== undefined && location === undefined;
  const words = listOf(limit?.split(" ") ?? [], "and", 2);
  const siblings = isInPolicy ? outerSections(draft, edits[0]).flatMap(({ sections }) => sections) : [];
  const like =
    siblings.length > 0 &&
    likeLimit(
      siblings.filter((one) => one !== source),
      body,
      limitCodes(draft.model, edits[0]),
    );
  if (like) {
    const leaving = source && leavesSource ? retag(draft, source, wordsWithout(draft, source, edits[0])) : [];
    const advice = `${leavesSource ? "move" : "add"} ${words} to ${nameOf(like)}`;
    return { advice, edits: [...leaving, ...joining(draft, like, limit ?? "")] };
  }
  const isShort = isInPolicy && needed.length <= 3;
  const lines = listOf(needed.map((line) => truncate(String(line)))) || "no lines";
  const changes = `and ${describeChanges(edits, "the copy")}`;
  const copied = source ? nameOf(source) : "an empty block";
  const moving = `move ${words} to ${isShort ? `a new Limit with ${lines}` : `a copy of ${copied}, ${changes}`}`;
  const tag = isInPolicy && limit.includes(" ") ? `a Limit for ${words}` : outline.open;
  const adding = isShort ? `add ${tag} with ${lines}` : `copy ${copied} as ${tag}, ${changes}`;
  return { advice: leavesSource ? moving : adding, edits: write(body) };
}

function isAuthType(line: string | Outline): boolean {
  return typeof line === "string" && asciiLower(firstWord(line)) === "authtype";
}

/** The built-in policy as it was meant, and as the default cupsd.conf has it. */
function stockPolicy(draft: Draft): ManualEdits {
  const { top, release } = draft.model;
  const outline = outlineOf(stockPolicySection(release));
  const advice = "add the <Policy default> of the default cupsd.conf";
  return { advice, edits: [insertBlock(draft, top, outline, "end")] };
}

function inScopeOf(draft: Draft, edits: NonEmpty<Edit>, shown: Section | undefined): ManualEdits {
  const [scope] = edits;
  const nameOf = (section: Section): string =>
    section === shown ? "this block" : `the block on ${lineOf(section.open as Statement)}`;
  if (scope.policy !== undefined && outerSections(draft, scope).length === 0) return stockPolicy(draft);
  const sections = sectionsOf(draft, scope);
  const [section] = sections;
  if (!section) return inNewBlock(draft, edits, nameOf);
  return inPlace(draft, sections, edits, section.open ? nameOf(section) : "");
}

/** `shown` is the block that the reader is looking at. */
export function planManualEdits(model: Model, edits: readonly Edit[], shown?: Section): ManualEdits {
  const draft = memoize(model, Draft.ofModel);
  const scopeOf = ({ location, policy, limit }: Edit): string => JSON.stringify([location, policy, limit]);
  const groups = [...groupBy(edits, scopeOf).values()];
  const planned = unlessRefused(() => groups.map((group) => inScopeOf(draft, group, shown)));
  const plans = planned ?? groups.map((group) => ({ advice: describeChanges(group), edits: [] }));
  const parts = uniqueBy(plans, ({ advice }) => advice);
  const all = parts.flatMap((part) => part.edits ?? []);
  const isWritable = planned !== undefined && model.documents.length === 1 && !overlapEachOther(all);
  const advice = parts.map(({ advice }) => `${sentenceCase(advice)}.`).join(" ");
  return { advice, edits: isWritable ? draft.inOriginal(all) : undefined };
}
