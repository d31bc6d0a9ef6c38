import { blockKind } from "../../../grammar/block-kinds.js";
import { findDirective } from "../../config/catalog/directives/definitions.js";
import { ANY_OPERATION } from "../../config/catalog/operations/operations.js";
import { type Entry, isRead, type Section } from "../../config/model/model.js";
import { effectiveEntries } from "../../config/model/settings/overrides.js";
import { lineText, type Statement } from "../../config/model/statements.js";
import { removeSuppressionsAbove } from "../../config/syntax/line-edits.js";
import { printLine } from "../../config/syntax/print.js";
import type { Line, Node } from "../../config/syntax/tree.js";
import { insert, replace, type TextEdit } from "../../util/edit.js";
import { CupsconfError } from "../../util/error.js";
import { asciiLower, wordsOf } from "../../util/words.js";
import { commentOn, formOf } from "../comments/commented-lines.js";
import type { Draft } from "../draft.js";
import { indentInside, indentUnit, ownSections, withCommentsAbove } from "../lines/placement.js";
import { writeValue } from "../lines/write-value.js";

/** A block to be written. Its lines are finished text. */
export interface Outline {
  open: string;
  body: (string | Outline)[];
}

/** Without the lines that a later one overrides. An AuthType leaves a trace, and an inner Limit may have copied a line. */
export function bodyOf({ entries, sections }: Section): Outline["body"] {
  const effective = new Set<Entry>(effectiveEntries(entries.filter(isRead)));
  const mayCount = (entry: Entry): boolean =>
    !isRead(entry) || /^Auth/.test(entry.definition.name) || effective.has(entry);
  const kept = sections.length > 0 ? entries : entries.filter(mayCount);
  const parts = [
    ...kept.map((entry) => ({ at: entry.statement.node.start, part: lineText(entry) })),
    ...sections.map((inner) => ({ at: inner.open?.node.start ?? 0, part: outlineOf(inner) })),
  ];
  return parts.sort((a, b) => a.at - b.at).map(({ part }) => part);
}

export function outlineOf(section: Section): Outline {
  return { open: lineText({ statement: section.open as Statement }), body: bodyOf(section) };
}

export function renderBody(body: Outline["body"], indent: string, unit: string): string[] {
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
  const message = `The block on line ${open?.node.line} is never closed. Fix that first; cupsconf lint says how.`;
  throw new CupsconfError("broken-blocks", message);
}

/** Puts a block before or after a sibling, or at one end of its parent. */
export function insertBlock(
  draft: Draft,
  parent: Section,
  outline: Outline,
  where: { before: Section } | { after: Section } | "start" | "end",
): TextEdit {
  const { text, lines } = draft.document;
  const block = renderBody([outline], indentInside(draft, parent), indentUnit(draft))
    .map((line) => line + draft.eol)
    .join("");
  const siblings = ownSections(draft, parent);
  const spaced =
    siblings.length < 2
      ? parent.place !== "location"
      : siblings.some(({ close }) => close && lines[close.node.line]?.type === "blank");
  const gap = spaced ? draft.eol : "";
  if (where === "start") return insert(parent.open?.node.end ?? 0, block);
  if (where !== "end")
    return "before" in where
      ? insert(withCommentsAbove(draft, where.before.open?.node as Line).start, block + gap)
      : insert(closingLine(where.after).end, gap + block);
  const previous = parent.open ? lines[closingLine(parent).line - 2] : lines.at(-1);
  const needsGap = previous && previous.type !== "blank" && previous !== parent.open?.node;
  return insert(parent.open ? closingLine(parent).start : text.length, (needsGap ? gap : "") + block);
}

/** Locations go after the last one and before the Policies; a Limit goes before the one for All. */
export function usualPlace(draft: Draft, parent: Section, place: Section["place"]): Parameters<typeof insertBlock>[3] {
  const siblings = ownSections(draft, parent);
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

/** Comments inside the block go with it. Those above it stay, since they may be about more. */
export function removeBlock(draft: Draft, section: Section): TextEdit[] {
  const { lines } = draft.document;
  const [open, close] = [section.open?.node as Line, closingLine(section)];
  const [above, below] = [lines[open.line - 2], lines[close.line]];
  const leavesGap =
    above?.type === "blank" && (!below || below.type === "blank" || below === section.parent?.close?.node);
  const removals = lines.slice(open.line - (leavesGap ? 2 : 1), close.line).map((line) => replace(line, ""));
  return [...removeSuppressionsAbove(lines, open), ...removals];
}

function textsOf(nodes: readonly Node[], into: Draft): string[] {
  const spelt = (name: string): string => findDirective(name, into.model.release)?.name ?? blockKind(name) ?? name;
  const respelt = (line: string): string => line.trim().replace(/(?<=^(?:<\/?)?)\w+/, spelt);
  const code = nodes.filter(({ type }) => type !== "comment");
  return code.flatMap((node, at) => {
    if (node.type === "blank" && code[at - 1]?.type === "blank") return [];
    if (node.type !== "block") return [respelt(printLine({ ...node, comment: null }))];
    const unit = indentUnit(into);
    const inner = textsOf(node.children, into).map((text) => text && unit + text);
    return [...textsOf([node.open], into), ...inner, ...textsOf(node.close ? [node.close] : [], into)];
  });
}

/** A block's body as it is written, in the indentation of the file that is to get it. Its comments follow later. */
export function writtenBody({ open }: Section, into: Draft): string[] {
  return textsOf(open?.block?.children ?? [], into);
}

/** Spacing and the letter case of names do not count, so that fmt and a merge do not undo each other. */
export function hasBody(draft: Draft, section: Section, body: readonly string[]): boolean {
  const gist = (lines: readonly string[]): string =>
    lines.flatMap((line) => wordsOf(line.replace(/^\s*[</\w]+/, asciiLower)).map(({ text }) => text)).join(" ");
  return gist(writtenBody(section, draft)) === gist(body);
}

/** A disable-file is about the whole file, wherever it stands. */
export function replaceBody(draft: Draft, section: Section, body: readonly string[]): TextEdit[] {
  const inside = { start: section.open?.node.end ?? 0, end: closingLine(section).start };
  const kept = linesInside(draft, section)
    .filter((line) => formOf(line) === "disable-file")
    .map(commentOn);
  const lines = renderBody([...kept, ...body], indentInside(draft, section), indentUnit(draft));
  return hasBody(draft, section, body) ? [] : [replace(inside, lines.map((line) => line + draft.eol).join(""))];
}

export function retag(draft: Draft, { open }: Section, argument: string): TextEdit[] {
  const { node, value } = open as Statement;
  if (node.type !== "tag" || value === argument) return [];
  const start = node.args[0]?.start ?? node.name.end;
  return [{ start, end: node.args.at(-1)?.end ?? node.name.end, text: writeValue(argument, draft.model.release) }];
}
