import type { Span } from "../../util/edit.js";
import { type Position, positionAmong } from "../../util/positions.js";
import type { Decoded } from "../../util/source.js";
import { type Fault, findFaults } from "../syntax/faults.js";
import { parseTree } from "../syntax/parse.js";
import { contentOf, type Line, linesOf, type Tree } from "../syntax/tree.js";

/** One parsed file. */
export interface Document extends Decoded {
  /** Set for a file that came in through Include. */
  includedAs: string | null;
  template: boolean;
  tree: Tree;
  lines: Line[];
  faults: Fault[];
  /** For a config inside a deployment file: maps a line of the config to a line of that file. */
  lineInDeploymentFile: ((line: number) => number) | undefined;
}

/** A range of text in a document. */
export interface Where extends Span {
  document: Document;
}

export function openDocument(
  { text, encoding, binary }: Decoded,
  template = false,
  includedAs: string | null = null,
): Document {
  const tree = parseTree({ text, encoding, binary }, template);
  const faults = findFaults(tree.children);
  return {
    text,
    encoding,
    binary,
    includedAs,
    template,
    tree,
    lines: linesOf(tree.children),
    faults,
    lineInDeploymentFile: undefined,
  };
}

export function within(document: Document, { start, end }: Span): Where {
  return { document, start, end };
}

export function positionIn({ lines }: Document, offset: number): Position {
  return positionAmong(lines, offset);
}

export function whereIsLine(document: Document, line: number): Where {
  const node = document.lines[line - 1];
  return within(document, node ? contentOf(node) : { start: 0, end: 0 });
}

/** The line number to show the user. For a config inside a deployment file, it is the line in that file. */
export function shownLine({ lineInDeploymentFile }: Document, line: number): number {
  return lineInDeploymentFile?.(line) ?? line;
}
