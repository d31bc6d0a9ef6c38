import { type Definition, DIRECTIVE_FACTS } from "../../config/catalog/directives/definitions.js";
import type { Entry, Section } from "../../config/model/model.js";
import { contentOf, type Directive, indentOf, type Line, lineAbove } from "../../config/syntax/tree.js";
import { insert, type TextEdit } from "../../util/edit.js";
import { asciiLower } from "../../util/words.js";
import type { Draft } from "../draft.js";
import { startOfCommentsAbove } from "../tree/attached-comments.js";
import { DEFAULT_INDENT_UNIT, findIndentUnit } from "../tree/whitespace.js";

const CATALOG_ORDER = Object.keys(DIRECTIVE_FACTS);

/** The entries of these sections that are in the edited file, and not in one that it includes. */
export function editableEntries(draft: Draft, sections: readonly Section[]): Entry[] {
  return sections.flatMap(({ entries }) => entries).filter(({ statement }) => statement.document === draft.document);
}

/** The blocks directly inside `parent` that are in the edited file, and not in one that it includes. */
export function editableSections(draft: Draft, parent: Section): Section[] {
  return parent.sections.filter(({ open }) => open?.document === draft.document);
}

/** The first of the comment lines directly above a line, or the line itself. */
export function firstAttachedLine(draft: Draft, line: Line): Line {
  const { lines } = draft.document;
  const first = lines[startOfCommentsAbove(lines, line.line - 1)] ?? line;
  // Comments that start at the top of the file are about the file, unless they end in a suppression for this line.
  const endsInSuppression = /^#+\s*cupsconf-/.test(lineAbove(lines, line)?.comment?.text ?? "");
  return first.line === 1 && !endsInSuppression ? line : first;
}

/** One level of indentation, as the file has it. */
export function indentUnit(draft: Draft): string {
  return findIndentUnit(draft.document.tree.children) ?? DEFAULT_INDENT_UNIT;
}

export function indentInside(draft: Draft, section: Section): string {
  const sibling = editableEntries(draft, [section])[0]?.statement ?? editableSections(draft, section)[0]?.open;
  if (sibling) return indentOf(sibling.node);
  return section.open ? indentOf(section.open.node) + indentUnit(draft) : "";
}

function spaceBeforeValue(line: Directive): string {
  return line.args[0]?.space ?? "";
}

function valueColumn(line: Directive): number {
  return line.name.text.length + spaceBeforeValue(line).length;
}

/** The white space between a new line's name and value: a tab or padding to a column if the neighbours use that. */
function separator(name: string, neighbours: readonly Directive[]): string {
  const nearest = neighbours[0];
  if (!nearest) return " ";
  if (spaceBeforeValue(nearest).includes("\t")) return spaceBeforeValue(nearest);
  const aligned = neighbours.filter((line) => valueColumn(line) === valueColumn(nearest));
  const hasPadding = aligned.some((line) => spaceBeforeValue(line).length > 1);
  const isConsistent = aligned.length > 1 || neighbours.length === 1;
  if (!hasPadding || !isConsistent) return " ";
  return " ".repeat(Math.max(1, valueColumn(nearest) - name.length));
}

interface InsertionPoint {
  offset: number;
  /** The line whose style to copy. */
  styleFrom?: Line;
  /** Put a blank line after the new lines. */
  gap?: boolean;
}

function pointAfter(line: Line): InsertionPoint {
  return { offset: line.end, styleFrom: line };
}

/** A commented-out example of the directive at the top level, as the stock files have. */
function findExample(draft: Draft, name: string): Line | undefined {
  const example = new RegExp(`^#+ ?${name}(?:[ \\t]+\\S+){0,3}[ \\t]*$`);
  return draft.document.tree.children.findLast(
    (node): node is Line => node.type === "comment" && example.test(node.comment?.text ?? ""),
  );
}

/**
 * Where a new top-level directive goes: below a commented-out example of it, else below a directive of the same topic,
 * else below the last directive before the first block.
 */
function pointAtTopLevel(
  draft: Draft,
  entries: readonly Entry[],
  name: string,
  definition: Definition | undefined,
): InsertionPoint {
  const example = findExample(draft, name);
  if (example) return { offset: example.end, styleFrom: entries[0]?.statement.node };
  const related = definition?.topic && entries.findLast((entry) => entry.definition?.topic === definition.topic);
  if (related) return pointAfter(related.statement.node);
  const firstBlock = draft.document.tree.children.find((node) => node.type === "block");
  const last = entries.findLast(
    ({ statement }) => statement.node.type === "directive" && statement.node.start < (firstBlock?.start ?? Infinity),
  )?.statement.node;
  if (last) return pointAfter(last);
  return firstBlock
    ? { offset: firstAttachedLine(draft, firstBlock.open).start, gap: true }
    : { offset: draft.document.text.length };
}

/**
 * The Limit that a new Allow, Deny or Require in a Location must go below, if any. cupsd corrupts a list that a Limit
 * both inherits and adds to, and an AuthType None further down would cancel a Require.
 */
function limitToStayBelow({ place, entries, sections }: Section, name: string): Section | undefined {
  if (place !== "location" || !["Allow", "Deny", "Require"].includes(name)) return undefined;
  const firstLimit = sections[0]?.open?.node.start ?? Infinity;
  const hasAuthTypeBelow = entries.some(
    ({ definition, statement }) => definition?.name === "AuthType" && statement.node.start > firstLimit,
  );
  const limitAddsToList = sections.some((limit) => limit.entries.some(({ definition }) => definition?.name === name));
  return limitAddsToList || (name === "Require" && hasAuthTypeBelow) ? sections.at(-1) : undefined;
}

/** Where a new directive goes in a block: in the order of the catalog, as far as cupsd's reading allows. */
function pointInBlock(draft: Draft, section: Section, entries: readonly Entry[], name: string): InsertionPoint {
  const mustFollow = limitToStayBelow(section, name)?.close?.node;
  // Otherwise a Location's lines come before its Limits, which inherit only what is above them.
  const mustPrecede = section.place === "location" && !mustFollow ? section.sections[0]?.open?.node : undefined;
  const isInRange = ({ statement: { node } }: Entry): boolean =>
    (!mustFollow || node.start > mustFollow.start) && (!mustPrecede || node.start < mustPrecede.start);
  const inRange = entries.filter(isInRange);
  // AuthType goes above any Require, which a later AuthType None would cancel.
  const firstRequire = inRange.findIndex(({ definition }) => definition?.name === "Require");
  const candidates = name === "AuthType" && firstRequire >= 0 ? inRange.slice(0, firstRequire) : inRange;
  const rank = (directive: string | undefined): number => CATALOG_ORDER.indexOf(directive ?? "");
  const previous = candidates.findLast(({ definition }) => rank(definition?.name) < rank(name));
  if (previous) return pointAfter(previous.statement.node);
  const first = inRange[0]?.statement.node;
  if (first) return { offset: firstAttachedLine(draft, first).start, styleFrom: first };
  return { offset: (mustFollow ?? section.open?.node)?.end ?? 0 };
}

const NEIGHBOURS_ABOVE = 3;
const NEIGHBOURS_BELOW = 2;

/** The directives with a value around a line, starting with the line itself. */
function neighboursOf(draft: Draft, line: Line): Directive[] {
  const index = line.line - 1;
  const around = draft.document.lines.slice(Math.max(0, index - NEIGHBOURS_ABOVE), index + NEIGHBOURS_BELOW + 1);
  const nearby = [line, ...around.filter((other) => other !== line)];
  return nearby.filter((other): other is Directive => other.type === "directive" && other.args.length > 0);
}

/** Inserts lines where a person would put them, in their neighbours' style. Each value is already escaped. */
export function insertDirectives(
  draft: Draft,
  sections: readonly Section[],
  name: string,
  definition: Definition | undefined,
  values: readonly string[],
): TextEdit[] {
  const section = sections.at(-1);
  if (!section || values.length === 0) return [];
  const lastOfSameName = editableEntries(draft, sections).findLast(
    ({ statement }) => asciiLower(statement.keyword) === asciiLower(name),
  );
  const entries = editableEntries(draft, [section]);
  const pointForNewName = (): InsertionPoint =>
    section.place === "top"
      ? pointAtTopLevel(draft, entries, name, definition)
      : pointInBlock(draft, section, entries, name);
  const point = lastOfSameName ? pointAfter(lastOfSameName.statement.node) : pointForNewName();
  const { styleFrom } = point;
  const space = separator(name, styleFrom ? neighboursOf(draft, styleFrom) : []);
  const indent = styleFrom ? indentOf(styleFrom) : indentInside(draft, section);
  const eol = styleFrom?.eol || draft.eol;
  const text = values.map((value) => indent + name + (value && space + value) + eol).join("");
  return [insert(point.offset, point.gap ? text + eol : text)];
}

/** Replaces what stands between a line's name and its comment. A comment that was lined up stays in its column. */
export function replaceArguments(line: Directive, value: string): TextEdit {
  const { end } = contentOf(line);
  const text = value && (line.args[0]?.space ?? " ") + value;
  if (!line.comment) return { start: line.name.end, end, text };
  const { space } = line.comment;
  const padding = /^ {2,}$/.test(space)
    ? " ".repeat(Math.max(1, line.comment.start - line.name.end - text.length))
    : space || " ";
  return { start: line.name.end, end: line.comment.start, text: text + padding };
}
