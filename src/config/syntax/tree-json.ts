// The stored form of the tree has the text and its ranges. All that `parse` works out from them is left out, so that
// the tree can gain a field without a new version of the stored format.

import type { BlockKind } from "../../../grammar/block-kinds.js";
import type { Span } from "../../util/edit.js";
import type { BlankLine, CommentLine, Directive, Node, Tag } from "./tree.js";

export type TagJson = Omit<Tag, "column">;

export type LineJson =
  Omit<BlankLine, "column"> | Omit<CommentLine, "column"> | Omit<Directive, "column" | "value" | "problem"> | TagJson;

export interface BlockJson extends Readonly<Span> {
  type: "block";
  readonly kind: BlockKind | null;
  open: TagJson;
  children: NodeJson[];
  close: TagJson | null;
}

export type NodeJson = LineJson | BlockJson;

function tagToJson({ column: _, ...stored }: Tag): TagJson {
  return stored;
}

/** `node` comes from parseTree, so a directive has no `value` or `problem`. */
export function nodeToJson(node: Node): NodeJson {
  if (node.type !== "block") {
    const { column: _, ...stored } = node;
    return stored;
  }
  const { type, kind, start, end } = node;
  const children = node.children.map(nodeToJson);
  return { type, kind, start, end, open: tagToJson(node.open), children, close: node.close && tagToJson(node.close) };
}
