export interface Lexeme {
  image: string;
  startOffset: number;
}

/** The node types that the grammar's rules return. The grammar knows nothing of their shape. */
export interface NodeTypes {
  line: unknown;
  tag: unknown;
  block: unknown;
}

export type AnyNode<T extends NodeTypes> = T["line"] | T["tag"] | T["block"];

/** Makes nodes from the grammar's tokens, which come in file order. */
export interface NodeFactory<T extends NodeTypes> {
  emptyLine(end: Lexeme): T["line"];
  directive(name: Lexeme, args: Lexeme | undefined, end: Lexeme): T["line"];
  tag(start: Lexeme, args: Lexeme | undefined, closer: Lexeme | undefined, end: Lexeme): T["tag"];
  block(open: T["tag"], children: AnyNode<T>[], close: T["tag"] | undefined): T["block"];
}
