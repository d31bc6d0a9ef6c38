// Inserts, moves and removes nodes of a tree, in place. Unlike the editor, these functions do not judge what cupsd makes
// of the result. They promise only that the printed tree parses to the same nodes.
//
//   insertNode(tree, parse("Allow @LOCAL").children, { into: location });

import { type Block, linesOf, type Node, type Tree } from "../../config/syntax/tree.js";
import { checkTree, isNode } from "../../config/syntax/walk.js";
import { checkArgument, isRecord } from "../../util/arguments.js";
import { unique } from "../../util/collections.js";
import { badOption, CupsconfError } from "../../util/error.js";
import { isCode, ownComments } from "./attached-comments.js";
import { printsSameBlocks } from "./block-structure.js";
import { spellInUtf8 } from "./utf8-values.js";
import {
  DEFAULT_INDENT_UNIT,
  findIndentUnit,
  findLineEnd,
  firstLineOf,
  indentationInside,
  indentationOf,
  reindent,
  separateLines,
  shiftTo,
} from "./whitespace.js";

/** `before` is above the comments of that node. `into` is at the end of a block, or of the tree itself. */
export type NodePlace = { before: Node } | { after: Node } | { into: Block | Tree };

type ParentNode = Tree | Block;

/** A place between the children of a parent. `neighbour` is the node that the caller placed it by. */
interface Slot {
  parent: ParentNode;
  index: number;
  neighbour?: Node;
}

const PLACE_KEYS = ["before", "after", "into"];

/** The parent of each node below `parent`. */
function mapParents(parent: ParentNode, parents = new Map<Node, ParentNode>()): Map<Node, ParentNode> {
  for (const node of parent.children) {
    parents.set(node, parent);
    if (node.type === "block") mapParents(node, parents);
  }
  return parents;
}

function withOwnComments(node: Node, parent: ParentNode | undefined): Node[] {
  return parent ? [...ownComments(parent.children, node, parent.type === "file"), node] : [node];
}

function findSlot(tree: Tree, place: NodePlace, parents: ReadonlyMap<Node, ParentNode>): Slot {
  const keys = isRecord(place) ? Object.keys(place).filter((key) => PLACE_KEYS.includes(key)) : [];
  if (keys.length !== 1) throw badOption("The place must be one of { before }, { after } and { into }.");
  if ("into" in place) {
    const { into } = place;
    const isParent = into === tree || (into?.type === "block" && parents.has(into));
    if (!isParent) throw badOption("into must be a block of this tree, or the tree itself.");
    return { parent: into, index: into.children.length };
  }
  const neighbour = "before" in place ? place.before : place.after;
  const parent = parents.get(neighbour);
  if (!parent) throw badOption(`${keys[0]} must be a node of this tree.`);
  if ("after" in place) return { parent, index: parent.children.indexOf(neighbour) + 1, neighbour };
  const [first = neighbour] = withOwnComments(neighbour, parent);
  return { parent, index: parent.children.indexOf(first), neighbour };
}

/** Sets the children of some parents. If the tree would then be read as other blocks, it is left as it was. */
function replaceChildren(tree: Tree, wanted: ReadonlyMap<ParentNode, Node[]>): void {
  const previous = new Map([...wanted.keys()].map((parent) => [parent, parent.children]));
  for (const [parent, children] of wanted) parent.children = children;
  if (printsSameBlocks(tree)) return;
  for (const [parent, children] of previous) parent.children = children;
  throw new CupsconfError(
    "broken-blocks",
    "The result would be read as other blocks, so the tree was not changed. A tag has no partner, or a block cannot stand there.",
  );
}

/** Refuses to put a block inside itself, and to list a node together with a block that holds it. */
function checkNoNesting(nodes: readonly Node[], target: ParentNode): void {
  const inside = new Map<Node, ParentNode>();
  for (const node of nodes) if (node.type === "block") mapParents(node, inside);
  if (target.type === "block" && (nodes.includes(target) || inside.has(target)))
    throw badOption("A block cannot be put inside itself.");
  if (nodes.some((node) => inside.has(node))) throw badOption("A node cannot be listed with the block that holds it.");
}

/**
 * Puts a node, or several in order, at a place in the tree, with the indentation and the line ends of that place. A
 * node that is in the tree moves, and takes the comment lines directly above it along.
 */
export function insertNode(tree: Tree, node: Node | readonly Node[], place: NodePlace): void {
  checkTree(tree);
  const given = [node].flat();
  checkArgument("The node", node, {
    name: "as parse gives it, or an array of nodes",
    accepts: () => given.every(isNode),
  });
  const parents = mapParents(tree);
  const { parent, index, neighbour } = findSlot(tree, place, parents);
  const nodes = unique(given.flatMap((one) => withOwnComments(one, parents.get(one))));
  checkNoNesting(nodes, parent);

  const unit = findIndentUnit(tree.children) ?? findIndentUnit(nodes) ?? DEFAULT_INDENT_UNIT;
  const indentation = neighbour && isCode(neighbour) ? indentationOf(neighbour) : indentationInside(parent, unit);
  const nearby = neighbour ?? (parent.type === "block" ? parent : undefined);
  const eol = (nearby && firstLineOf(nearby).eol) || (findLineEnd(tree.children) ?? findLineEnd(nodes) ?? "\n");

  const moving = new Set(nodes);
  const stays = (child: Node): boolean => !moving.has(child);
  const oldParents = unique(nodes.flatMap((one) => parents.get(one) ?? []));
  const wanted = new Map(oldParents.map((old) => [old, old.children.filter(stays)]));
  const above = parent.children.slice(0, index).filter(stays);
  const below = parent.children.slice(index).filter(stays);
  wanted.set(parent, [...above, ...nodes, ...below]);
  replaceChildren(tree, wanted);

  for (const one of nodes) {
    if (parents.has(one)) shiftTo(one, indentation);
    else reindent(one, indentation, unit);
  }
  const newNodes = nodes.filter((one) => !parents.has(one));
  if (tree.encoding === "latin1") for (const line of linesOf(newNodes)) spellInUtf8(line);
  for (const line of linesOf(nodes)) line.eol = eol;
  separateLines(tree, eol);
}

/** Removes a node with the comment lines directly above it. Returns those and the node, as `insertNode` takes them. */
export function removeNode(tree: Tree, node: Node): Node[] {
  checkTree(tree);
  const parent = mapParents(tree).get(node);
  if (!parent) throw badOption("The node to remove must be a node of this tree.");
  const removed = withOwnComments(node, parent);
  const remaining = parent.children.filter((child) => !removed.includes(child));
  replaceChildren(tree, new Map([[parent, remaining]]));
  separateLines(tree, findLineEnd(tree.children) ?? "\n");
  return removed;
}
