import { type BlockKind, blockKind } from "../../../grammar/block-kinds.js";
import { LIMITS, limitExceeded } from "../../util/limits.js";
import { type Block, isClosing, type Node, type Tag } from "./tree.js";

/** A break in the block structure, at the tag that causes it. */
export interface BlockError {
  kind: "unclosed" | "stray" | "mismatched" | "malformed";
  tag: Tag;
  block: Block | null;
}

export function isWellFormed(tag: Tag): boolean {
  if (!tag.closer) return false;
  return isClosing(tag) ? tag.args.length === 0 && tag.closer.space === "" : Boolean(tag.args[0]?.space);
}

/** The kind that a block was meant to be, going by either of its tags. */
export function intendedKind(block: Block): BlockKind | null {
  return block.kind ?? (block.close && blockKind(block.close.name.text));
}

function addBlockErrors(block: Block, errors: BlockError[]): void {
  const { open, close, kind } = block;
  if (!intendedKind(block)) return;
  if (!close) errors.push({ kind: isWellFormed(open) ? "unclosed" : "malformed", tag: open, block });
  else if (blockKind(close.name.text) !== kind) errors.push({ kind: "mismatched", tag: kind ? close : open, block });
  else for (const tag of [open, close]) if (!isWellFormed(tag)) errors.push({ kind: "malformed", tag, block });
}

export function findBlockErrors(nodes: readonly Node[], errors: BlockError[] = []): BlockError[] {
  for (const node of nodes) {
    if (node.type === "block") {
      addBlockErrors(node, errors);
      findBlockErrors(node.children, errors);
    } else if (node.type === "tag" && blockKind(node.name.text)) {
      errors.push({ kind: "stray", tag: node, block: null });
    }
  }
  return errors;
}

/** The grammar leaves an opening tag on its own only past the nesting limit. */
export function checkNesting(nodes: readonly Node[]): void {
  for (const node of nodes) {
    if (node.type === "block") checkNesting(node.children);
    else if (node.type === "tag" && !isClosing(node))
      throw limitExceeded(`Line ${node.line} nests blocks more than ${LIMITS.nesting} deep`);
  }
}
