import type { Span } from "../../util/edit.js";
import type { Encoding } from "../../util/source.js";
import type { TypedValue } from "./typed-value.js";

// Readonly fields describe the text as it was parsed. Printing ignores them, and uses only the other fields.

/** A piece of a line. The range covers `text`; `space` is whatever stands between it and the piece before. */
export interface Token extends Readonly<Span> {
  space: string;
  text: string;
  /** In a template: the text holds a placeholder. */
  readonly placeholder?: true;
}

/** The place of a node. The range runs from the indentation through the line end. */
export interface NodePosition extends Readonly<Span> {
  /** From 1. */
  readonly line: number;
  /** Where the text after the indentation starts, from 1. A tab counts as one column. */
  readonly column: number;
}

/** The fields of every line. */
export interface LineParts extends NodePosition {
  comment: Token | null;
  /** White space after the last piece. */
  trailing: string;
  /** Empty on a last line that has no line end. */
  eol: string;
}

export interface BlankLine extends LineParts {
  type: "blank";
}

export interface CommentLine extends LineParts {
  type: "comment";
}

export interface Directive extends LineParts {
  type: "directive";
  name: Token;
  args: Token[];
  /** Set by `parse` where cupsd can read the value. To change what is printed, change `args`. */
  readonly value?: TypedValue;
  /** Set by `parse` where there is no `value`: the reason, as a sentence for the user. */
  readonly problem?: string;
}

/** An opening or closing tag. One that belongs to no block is a node of its own. */
export interface Tag extends LineParts {
  type: "tag";
  /** `<` or `</`. */
  opener: Token;
  name: Token;
  args: Token[];
  /** The `>` that ends the line, if there is one. */
  closer: Token | null;
}

/** The fields of every block. To change the path, name or list that is printed, change `open.args`. */
export interface BlockParts extends NodePosition {
  type: "block";
  open: Tag;
  children: Node[];
  /** Null when the block is never closed. Its name may differ from the opening tag's. */
  close: Tag | null;
}

export interface LocationBlock extends BlockParts {
  readonly kind: "Location";
  readonly path: string;
}

export interface PolicyBlock extends BlockParts {
  readonly kind: "Policy";
  readonly name: string;
}

export interface LimitBlock extends BlockParts {
  readonly kind: "Limit" | "LimitExcept";
  /** The HTTP methods or IPP operations, as they are spelt. */
  readonly names: readonly string[];
}

/** A block with a name that CUPS does not have. */
export interface UnknownBlock extends BlockParts {
  readonly kind: null;
}

export type Block = LocationBlock | PolicyBlock | LimitBlock | UnknownBlock;
export type Line = BlankLine | CommentLine | Directive | Tag;
export type Node = Line | Block;

export interface Tree {
  type: "file";
  encoding: Encoding;
  /** Whether the input was bytes rather than a string. */
  readonly binary: boolean;
  children: Node[];
}

export function isClosing(tag: Tag): boolean {
  return tag.opener.text === "</";
}

export function linesOf(nodes: readonly Node[], lines: Line[] = []): Line[] {
  for (const node of nodes) {
    if (node.type !== "block") {
      lines.push(node);
      continue;
    }
    lines.push(node.open);
    linesOf(node.children, lines);
    if (node.close) lines.push(node.close);
  }
  return lines;
}

/** `lines` is every line of the file, in order. Line numbers start at 1. */
export function lineAbove(lines: readonly Line[], { line }: Line): Line | undefined {
  return lines[line - 2];
}

export function lineBelow(lines: readonly Line[], { line }: Line): Line | undefined {
  return lines[line];
}

/** The pieces of a line before its comment. */
export function tokensOf(line: Line): Token[] {
  if (line.type === "directive") return [line.name, ...line.args];
  if (line.type === "tag") return [line.opener, line.name, ...line.args, ...(line.closer ? [line.closer] : [])];
  return [];
}

/** A line without its indentation, comment and line end. For a comment line, the comment. */
export function contentOf(line: Line): Span {
  if (line.type === "directive") return { start: line.name.start, end: (line.args.at(-1) ?? line.name).end };
  if (line.type === "tag") return { start: line.opener.start, end: (line.closer ?? line.args.at(-1) ?? line.name).end };
  return { start: line.comment?.start ?? line.start, end: line.comment?.end ?? line.start };
}

export function indentOf(line: Line): string {
  if (line.type === "directive") return line.name.space;
  return (line.type === "tag" ? line.opener : line.comment)?.space ?? "";
}
