import type { Span } from "../../util/edit.js";
import { type Position, positionInLines } from "../../util/positions.js";
import type { Decoded } from "../../util/source.js";
import { type BlockError, findBlockErrors } from "../syntax/faults.js";
import { parseTree } from "../syntax/parse.js";
import { contentOf, type Line, linesOf, type Tree } from "../syntax/tree.js";

/** Where a line of a built config comes from. */
export interface LineSource {
  line: number;
  /** Missing for the deployment file itself. */
  file?: string;
  /** Set for a line of the release's default file. `file` then names that in words. */
  isDefault?: boolean;
}

/** One parsed file. */
export interface Document extends Decoded {
  /** Set for a file that came in through Include. */
  includedAs: string | null;
  template: boolean;
  tree: Tree;
  lines: Line[];
  blockErrors: BlockError[];
  /** For a config inside a deployment file: maps a line of the config to a line of that file. */
  sourceOfLine: ((line: number) => LineSource) | undefined;
}

/** A range of text in a document. */
export interface DocumentRange extends Span {
  document: Document;
}

export function openDocument(
  { text, encoding, binary }: Decoded,
  template = false,
  includedAs: string | null = null,
): Document {
  const tree = parseTree({ text, encoding, binary }, template);
  const blockErrors = findBlockErrors(tree.children);
  return {
    text,
    encoding,
    binary,
    includedAs,
    template,
    tree,
    lines: linesOf(tree.children),
    blockErrors,
    sourceOfLine: undefined,
  };
}

export function rangeIn(document: Document, { start, end }: Span): DocumentRange {
  return { document, start, end };
}

export function positionIn({ lines }: Document, offset: number): Position {
  return positionInLines(lines, offset);
}

export function rangeOfLine(document: Document, line: number): DocumentRange {
  const node = document.lines[line - 1];
  return rangeIn(document, node ? contentOf(node) : { start: 0, end: 0 });
}

/** The line number to show the user. For a config inside a deployment file, it is the line in that file. */
export function displayLineNumber({ sourceOfLine }: Document, line: number): number {
  return sourceOfLine?.(line).line ?? line;
}
