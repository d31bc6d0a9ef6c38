import { checkArgument, isRecord } from "../../util/arguments.js";
import type { Block, Node, Tree } from "./tree.js";

export interface Visit {
  node: Node;
  /** The blocks that the node is inside, outermost first. */
  parents: readonly Block[];
}

function isToken(token: unknown): boolean {
  return isRecord(token) && typeof token.space === "string" && typeof token.text === "string";
}

function isLine(line: unknown): boolean {
  if (!isRecord(line) || typeof line.trailing !== "string" || typeof line.eol !== "string") return false;
  if (line.comment && !isToken(line.comment)) return false;
  if (line.type === "blank" || line.type === "comment") return true;
  const hasWords = isToken(line.name) && Array.isArray(line.args) && line.args.every(isToken);
  if (line.type === "tag") return hasWords && isToken(line.opener) && (!line.closer || isToken(line.closer));
  return hasWords && line.type === "directive";
}

function isBlock(node: unknown): boolean {
  if (!isRecord(node) || node.type !== "block") return false;
  return isLine(node.open) && (!node.close || isLine(node.close)) && hasNodes(node);
}

export function isNode(node: unknown): node is Node {
  return isLine(node) || isBlock(node);
}

function hasNodes(parent: unknown): boolean {
  return isRecord(parent) && Array.isArray(parent.children) && parent.children.every(isNode);
}

export function checkTree(tree: unknown): void {
  checkArgument("The tree", tree, { name: "as parse gives it, with a string for each text", accepts: hasNodes });
}

function* visit(nodes: readonly Node[], parents: readonly Block[]): Generator<Visit> {
  for (const node of [...nodes]) {
    yield { node, parents };
    if (node.type === "block") yield* visit(node.children, [...parents, node]);
  }
}

/** Every node in file order, a block before what it holds. Nodes may be added or removed on the way. */
export function walk(tree: Tree | Block): Iterable<Visit> {
  checkTree(tree);
  return visit(tree.children, []);
}
