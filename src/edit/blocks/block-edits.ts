// Text edits for whole blocks: insert one, remove one, replace its body or change its tag. A new block is first
// described as an outline, and then indented and spaced like the blocks around it. For example,
//   { open: "<Location /admin>", body: ["Order allow,deny"] }
// becomes three lines below the last Location. new-block.ts decides what a new block contains.

import { blockKind } from "../../../grammar/block-kinds.js";
import { findDirective } from "../../config/catalog/directives/definitions.js";
import { ANY_OPERATION } from "../../config/catalog/operations/operations.js";
import { type Entry, isParsedEntry, type Section } from "../../config/model/model.js";
import { effectiveEntries } from "../../config/model/overrides.js";
import { lineText, type Statement } from "../../config/model/statements.js";
import { removeSuppressionsAbove } from "../../config/syntax/line-edits.js";
import { printLine } from "../../config/syntax/print.js";
import { type Line, lineAbove, lineBelow, type Node } from "../../config/syntax/tree.js";
import { insert, replace, type TextEdit } from "../../util/edit.js";
import { LintHintError } from "../../util/lint-hint-error.js";
import { asciiLower, wordsOf } from "../../util/words.js";
import { commentOn, suppressionFormOf } from "../comments/commented-lines.js";
import type { Draft } from "../draft.js";
import { editableSections, firstAttachedLine, indentInside, indentUnit } from "../lines/placement.js";
import { writeValue } from "../lines/write-value.js";

/** A block to be written. Its lines are finished text. */
export interface BlockOutline {
  open: string;
  body: (string | BlockOutline)[];
}

/** Where to insert a block: next to a sibling, or at one end of its parent. */
export type BlockPosition = { before: Section } | { after: Section } | "start" | "end";

/**
 * A block's lines and inner blocks, for a copy of it. Overridden lines are left out, with two exceptions: an overridden
 * AuthType still affects the auth level, and a Limit may have inherited a line before it was overridden.
 */
export function bodyOf({ entries, sections }: Section): BlockOutline["body"] {
  const effective = new Set<Entry>(effectiveEntries(entries.filter(isParsedEntry)));
  const mayHaveEffect = (entry: Entry): boolean =>
    !isParsedEntry(entry) || /^Auth/.test(entry.definition.name) || effective.has(entry);
  const kept = sections.length > 0 ? entries : entries.filter(mayHaveEffect);
  const parts = [
    ...kept.map((entry) => ({ offset: entry.statement.node.start, part: lineText(entry) })),
    ...sections.map((inner) => ({ offset: inner.open?.node.start ?? 0, part: outlineOf(inner) })),
  ];
  return parts.sort((a, b) => a.offset - b.offset).map(({ part }) => part);
}

export function outlineOf(section: Section): BlockOutline {
  return { open: lineText({ statement: section.open as Statement }), body: bodyOf(section) };
}

/** The body as indented lines. `unit` is one level of indentation, for the lines of inner blocks. */
export function renderBody(body: BlockOutline["body"], indent: string, unit: string): string[] {
  return body.flatMap((part, index) => {
    if (typeof part === "string") return [part && indent + part];
    const close = `</${/^<(\w+)/.exec(part.open)?.[1]}>`;
    return [
      ...(index > 0 ? [""] : []),
      indent + part.open,
      ...renderBody(part.body, indent + unit, unit),
      indent + close,
    ];
  });
}

function closingLine({ open, close }: Section): Line {
  if (close) return close.node;
  throw new LintHintError("broken-blocks", `The block on line ${open?.node.line} is never closed.`, "fix-first");
}

/**
 * Whether the blocks in `parent` have blank lines between them. With too few to tell, all do but a Location's Limits.
 */
function separatesBlocks(draft: Draft, parent: Section): boolean {
  const siblings = editableSections(draft, parent);
  if (siblings.length < 2) return parent.place !== "location";
  return siblings.some(({ close }) => close && lineBelow(draft.document.lines, close.node)?.type === "blank");
}

export function insertBlock(draft: Draft, parent: Section, outline: BlockOutline, position: BlockPosition): TextEdit {
  const { text, lines } = draft.document;
  const block = renderBody([outline], indentInside(draft, parent), indentUnit(draft))
    .map((line) => line + draft.eol)
    .join("");
  const gap = separatesBlocks(draft, parent) ? draft.eol : "";
  if (position === "start") return insert(parent.open?.node.end ?? 0, block);
  if (position === "end") {
    const close = parent.open ? closingLine(parent) : undefined;
    const previous = close ? lineAbove(lines, close) : lines.at(-1);
    const needsGap = previous && previous.type !== "blank" && previous !== parent.open?.node;
    return insert(close?.start ?? text.length, needsGap ? gap + block : block);
  }
  if ("after" in position) return insert(closingLine(position.after).end, gap + block);
  return insert(firstAttachedLine(draft, position.before.open?.node as Line).start, block + gap);
}

/**
 * Where a new block goes: after the last of its kind, but a first Location before the Policies, and a Limit before the
 * one for All.
 */
export function defaultBlockPosition(draft: Draft, parent: Section, place: Section["place"]): BlockPosition {
  const siblings = editableSections(draft, parent);
  const catchAll =
    place === "policy-limit" && siblings.find(({ targets }) => targets.some(({ code }) => code === ANY_OPERATION));
  if (catchAll) return { before: catchAll };
  const last = siblings.findLast((sibling) => sibling.place === place);
  if (last) return { after: last };
  return place === "location" && siblings[0] ? { before: siblings[0] } : "end";
}

/** The lines between a block's tags. */
export function linesInside(draft: Draft, section: Section): Line[] {
  return draft.document.lines.slice(section.open?.node.line, closingLine(section).line - 1);
}

/**
 * Removes a block with the comments inside it. The comments above it stay, since they may be about more than the
 * block.
 */
export function removeBlock(draft: Draft, section: Section): TextEdit[] {
  const { lines } = draft.document;
  const open = section.open?.node as Line;
  const close = closingLine(section);
  const above = lineAbove(lines, open);
  const below = lineBelow(lines, close);
  const nothingDirectlyBelow = !below || below.type === "blank" || below === section.parent?.close?.node;
  // A blank line above the block is removed too, unless it has something left to separate.
  const first = above?.type === "blank" && nothingDirectlyBelow ? above : open;
  const removals = lines.slice(first.line - 1, close.line).map((line) => replace(line, ""));
  return [...removeSuppressionsAbove(lines, open), ...removals];
}

/**
 * The nodes as lines for another file: without comments or repeated blank lines, and with names in CUPS's letter case.
 */
function normalizedLines(nodes: readonly Node[], into: Draft): string[] {
  const canonicalName = (name: string): string =>
    findDirective(name, into.model.release)?.name ?? blockKind(name) ?? name;
  const normalize = (line: string): string => line.trim().replace(/(?<=^(?:<\/?)?)\w+/, canonicalName);
  const code = nodes.filter(({ type }) => type !== "comment");
  return code.flatMap((node, index) => {
    if (node.type === "blank" && code[index - 1]?.type === "blank") return [];
    if (node.type !== "block") return [normalize(printLine({ ...node, comment: null }))];
    const unit = indentUnit(into);
    const inner = normalizedLines(node.children, into).map((text) => text && unit + text);
    return [...normalizedLines([node.open], into), ...inner, ...normalizedLines(node.close ? [node.close] : [], into)];
  });
}

/**
 * Every line of a block's body, indented for the file `into`. Comments are left out, and are copied in a later step.
 */
export function bodyLinesFor({ open }: Section, into: Draft): string[] {
  return normalizedLines(open?.block?.children ?? [], into);
}

/**
 * Comparison key for a body. It ignores spacing and the letter case of names, so that fmt and merge do not undo each
 * other.
 */
function bodyKey(lines: readonly string[]): string {
  const withLowerCaseNames = lines.map((line) => line.replace(/^\s*[</\w]+/, asciiLower));
  const words = withLowerCaseNames.flatMap((line) => wordsOf(line));
  return words.map(({ text }) => text).join(" ");
}

export function hasBody(draft: Draft, section: Section, body: readonly string[]): boolean {
  return bodyKey(bodyLinesFor(section, draft)) === bodyKey(body);
}

/** Replaces all between a block's tags, but keeps a cupsconf-disable-file comment, which is about the whole file. */
export function replaceBody(draft: Draft, section: Section, body: readonly string[]): TextEdit[] {
  const inside = { start: section.open?.node.end ?? 0, end: closingLine(section).start };
  const kept = linesInside(draft, section)
    .filter((line) => suppressionFormOf(line) === "disable-file")
    .map(commentOn);
  const lines = renderBody([...kept, ...body], indentInside(draft, section), indentUnit(draft));
  return hasBody(draft, section, body) ? [] : [replace(inside, lines.map((line) => line + draft.eol).join(""))];
}

/** Replaces the argument of a block's opening tag: a path, a name, or a Limit's methods or operations. */
export function replaceTagArgument(draft: Draft, { open }: Section, argument: string): TextEdit[] {
  const { node, value } = open as Statement;
  if (node.type !== "tag" || value === argument) return [];
  const start = node.args[0]?.start ?? node.name.end;
  return [{ start, end: node.args.at(-1)?.end ?? node.name.end, text: writeValue(argument, draft.model.release) }];
}
