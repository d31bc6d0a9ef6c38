import { type Definition, FACTS } from "../../config/catalog/directives/definitions.js";
import type { Entry, Section } from "../../config/model/model.js";
import { contentOf, type Directive, indentOf, type Line } from "../../config/syntax/tree.js";
import { insert, type TextEdit } from "../../util/edit.js";
import { asciiLower } from "../../util/words.js";
import type { Draft } from "../draft.js";

const CATALOG_ORDER = Object.keys(FACTS);

export function ownEntries(draft: Draft, sections: readonly Section[]): Entry[] {
  return sections.flatMap(({ entries }) => entries).filter(({ statement }) => statement.document === draft.document);
}

export function ownSections(draft: Draft, parent: Section): Section[] {
  return parent.sections.filter(({ open }) => open?.document === draft.document);
}

/** The first of the comment lines directly above a line, or the line itself. */
export function withCommentsAbove(draft: Draft, line: Line): Line {
  const { lines } = draft.document;
  let first = line;
  for (let above = lines[line.line - 2]; above?.type === "comment"; above = lines[above.line - 2]) first = above;
  // Comments that open the file are about the file.
  return first.line === 1 && !/^#+\s*cupsconf-/.test(lines[line.line - 2]?.comment?.text ?? "") ? line : first;
}

/** One level of indentation, as the file has it. */
export function indentUnit(draft: Draft): string {
  for (const { open, entries } of draft.model.sections) {
    const [outer, inner] = [open && indentOf(open.node), entries[0] && indentOf(entries[0].statement.node)];
    if (typeof outer === "string" && inner?.startsWith(outer)) return inner.slice(outer.length);
  }
  return "  ";
}

export function indentInside(draft: Draft, section: Section): string {
  const sibling = ownEntries(draft, [section])[0]?.statement ?? ownSections(draft, section)[0]?.open;
  if (sibling) return indentOf(sibling.node);
  return section.open ? indentOf(section.open.node) + indentUnit(draft) : "";
}

/** What goes between a name and its value: a tab or the padding to a column, if the neighbour has that. */
function separator(name: string, neighbours: readonly Directive[]): string {
  const [nearest] = neighbours;
  const space = nearest?.args[0]?.space ?? " ";
  if (space.includes("\t")) return space;
  const column = (line: Directive): number => line.name.text.length + (line.args[0]?.space.length ?? 0);
  const aligned = neighbours.filter((line) => nearest && column(line) === column(nearest));
  const padded =
    aligned.some((line) => (line.args[0]?.space.length ?? 0) > 1) && (aligned.length > 1 || neighbours.length === 1);
  return " ".repeat(nearest && padded ? Math.max(1, column(nearest) - name.length) : 1);
}

interface Spot {
  offset: number;
  /** The line whose style to copy. */
  like?: Line;
  /** Set the new lines off from what follows with a blank one. */
  gap?: boolean;
}

function after(line: Line): Spot {
  return { offset: line.end, like: line };
}

/** A commented-out example of the directive at the top level, as the stock files have. */
function findExample(draft: Draft, name: string): Line | undefined {
  const example = new RegExp(`^#+ ?${name}(?:[ \\t]+\\S+){0,3}[ \\t]*$`);
  return draft.document.tree.children.findLast(
    (node): node is Line => node.type === "comment" && example.test(node.comment?.text ?? ""),
  );
}

function topSpot(draft: Draft, entries: readonly Entry[], name: string, definition: Definition | undefined): Spot {
  const example = findExample(draft, name);
  if (example) return { offset: example.end, like: entries[0]?.statement.node };
  const related = definition?.topic && entries.findLast((entry) => entry.definition?.topic === definition.topic);
  if (related) return after(related.statement.node);
  const firstBlock = draft.document.tree.children.find((node) => node.type === "block");
  const last = entries.findLast(
    ({ statement }) => statement.node.type === "directive" && statement.node.start < (firstBlock?.start ?? Infinity),
  )?.statement.node;
  if (last) return after(last);
  return firstBlock
    ? { offset: withCommentsAbove(draft, firstBlock.open).start, gap: true }
    : { offset: draft.document.text.length };
}

/** cupsd corrupts a list that a Limit both inherits and adds to, and an AuthType None below cancels a Require. */
function lastLimitInWay({ place, entries, sections }: Section, name: string): Section | undefined {
  if (place !== "location" || !["Allow", "Deny", "Require"].includes(name)) return undefined;
  const firstLimit = sections[0]?.open?.node.start ?? Infinity;
  const typeBelow = entries.some(
    ({ definition, statement }) => definition?.name === "AuthType" && statement.node.start > firstLimit,
  );
  const addsToIt = sections.some((limit) => limit.entries.some(({ definition }) => definition?.name === name));
  return addsToIt || (name === "Require" && typeBelow) ? sections.at(-1) : undefined;
}

function blockSpot(draft: Draft, section: Section, entries: readonly Entry[], name: string): Spot {
  const floor = lastLimitInWay(section, name)?.close?.node;
  // Otherwise a Location's lines come before its Limits, in order to reach them.
  const ceiling = section.place === "location" && !floor ? section.sections[0]?.open?.node.start : undefined;
  const usable = entries.filter(
    ({ statement: { node } }) => node.start > (floor?.start ?? -1) && node.start < (ceiling ?? Infinity),
  );
  const rank = (other: string | undefined): number => CATALOG_ORDER.indexOf(other ?? "");
  // AuthType goes above any Require, which a later AuthType None would cancel.
  const bound = name === "AuthType" ? usable.findIndex(({ definition }) => definition?.name === "Require") : -1;
  const previous = (bound < 0 ? usable : usable.slice(0, bound)).findLast(
    ({ definition }) => rank(definition?.name) < rank(name),
  );
  if (previous) return after(previous.statement.node);
  const first = usable[0]?.statement.node;
  return first
    ? { offset: withCommentsAbove(draft, first).start, like: first }
    : { offset: (floor ?? section.open?.node)?.end ?? 0 };
}

/** New lines where a person would put them, in their neighbours' style. Each value is already escaped. */
export function insertDirectives(
  draft: Draft,
  sections: readonly Section[],
  name: string,
  definition: Definition | undefined,
  values: readonly string[],
): TextEdit[] {
  const section = sections.at(-1);
  if (!section || values.length === 0) return [];
  const namesake = ownEntries(draft, sections).findLast(
    ({ statement }) => asciiLower(statement.keyword) === asciiLower(name),
  );
  const entries = ownEntries(draft, [section]);
  const firstSpot = (): Spot =>
    section.place === "top" ? topSpot(draft, entries, name, definition) : blockSpot(draft, section, entries, name);
  const spot = namesake ? after(namesake.statement.node) : firstSpot();
  const { like } = spot;
  const nearby = like
    ? [like, ...draft.document.lines.slice(Math.max(0, like.line - 4), like.line + 2).filter((line) => line !== like)]
    : [];
  const neighbours = nearby.filter((line): line is Directive => line.type === "directive" && line.args.length > 0);
  const space = separator(name, neighbours);
  const indent = like ? indentOf(like) : indentInside(draft, section);
  const eol = like?.eol || draft.eol;
  const text = values.map((value) => indent + name + (value && space + value) + eol).join("");
  return [insert(spot.offset, spot.gap ? text + eol : text)];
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
