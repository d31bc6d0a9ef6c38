import { blockKind } from "../../../grammar/block-kinds.js";
import type { Lexeme, NodeFactory } from "../../../grammar/node-factory.js";
import { PLACEHOLDER_MARK } from "./template.js";
import type { Block, Directive, Line, Node, Tag, Token } from "./tree.js";

const WORD = /[^ \t-\r]*/y;

const TAB = 9;
const VERTICAL_TAB = 11;
const FORM_FEED = 12;
const SPACE = 32;

function isSpace(code: number): boolean {
  return code === SPACE || code === TAB || code === VERTICAL_TAB || code === FORM_FEED;
}

function endOf({ image, startOffset }: Lexeme): number {
  return startOffset + image.length;
}

export interface TreeNodes {
  line: Line;
  tag: Tag;
  block: Block;
}

/**
 * Builds the tree's nodes. The lexer reads `masked`, which is `text` with a template's markup hidden at the same
 * offsets. Each helper consumes text, so the order of the fields in a node literal matters.
 */
export class NodeBuilder implements NodeFactory<TreeNodes> {
  private readonly hasMarkup: boolean;
  private offset = 0;
  private line = 0;

  constructor(
    private readonly text: string,
    private readonly masked: string,
  ) {
    this.hasMarkup = masked !== text;
  }

  emptyLine(end: Lexeme): Line {
    const start = this.offset;
    const comment = this.comment(end);
    return {
      type: comment ? "comment" : "blank",
      line: ++this.line,
      column: comment ? comment.start - start + 1 : 1,
      start,
      comment,
      trailing: this.trailing(end),
      eol: this.takeTo(endOf(end)),
      end: this.offset,
    };
  }

  directive(name: Lexeme, args: Lexeme | undefined, end: Lexeme): Directive {
    return {
      type: "directive",
      line: ++this.line,
      column: this.firstColumn(),
      start: this.offset,
      name: this.token(endOf(name)),
      args: this.words(args),
      comment: this.comment(end),
      trailing: this.trailing(end),
      eol: this.takeTo(endOf(end)),
      end: this.offset,
    };
  }

  tag(start: Lexeme, args: Lexeme | undefined, closer: Lexeme | undefined, end: Lexeme): Tag {
    return {
      type: "tag",
      line: ++this.line,
      column: this.firstColumn(),
      start: this.offset,
      opener: this.token(this.afterSpace() + (start.image.includes("/") ? 2 : 1)),
      name: this.token(endOf(start), this.offset),
      args: this.words(args),
      closer: closer ? this.token(endOf(closer)) : null,
      comment: this.comment(end),
      trailing: this.trailing(end),
      eol: this.takeTo(endOf(end)),
      end: this.offset,
    };
  }

  block(open: Tag, children: Node[], closingTag: Tag | undefined): Block {
    const type = "block";
    const kind = blockKind(open.name.text);
    const { line, column, start } = open;
    const end = this.offset;
    const close = closingTag ?? null;
    if (kind === null) return { type, kind, line, column, start, end, open, children, close };
    if (kind === "Location")
      return { type, kind, path: this.argumentOf(open), line, column, start, end, open, children, close };
    if (kind === "Policy")
      return { type, kind, name: this.argumentOf(open), line, column, start, end, open, children, close };
    const names = open.args.map(({ text }) => text);
    return { type, kind, names, line, column, start, end, open, children, close };
  }

  /** All between a tag's name and its ">" is one argument to cupsd, in which "\#" stands for "#". */
  private argumentOf({ args }: Tag): string {
    return this.text.slice(args[0]?.start ?? 0, args.at(-1)?.end ?? 0).replaceAll("\\#", "#");
  }

  /** The column at which the text of the current line starts. */
  private firstColumn(): number {
    return this.afterSpace() - this.offset + 1;
  }

  private words(run: Lexeme | undefined): Token[] {
    if (!run) return [];
    const stop = endOf(run);
    const words = [this.word(stop)];
    while (this.offset < stop) words.push(this.word(stop));
    return words;
  }

  private word(stop: number): Token {
    const start = this.afterSpace();
    WORD.lastIndex = start;
    WORD.test(this.masked);
    return this.token(Math.min(WORD.lastIndex, stop), start);
  }

  private comment(lineEnd: Lexeme): Token | null {
    if (lineEnd.image.length === 1) return null;
    const start = this.afterSpace();
    if (this.masked[start] !== "#") return null;
    return this.token(endOf(lineEnd) - (lineEnd.image.endsWith("\r\n") ? 2 : 1), start);
  }

  private token(end: number, start: number = this.afterSpace()): Token {
    const token: Token = { space: this.takeTo(start), text: this.takeTo(end), start, end };
    return this.hasMarkup && this.masked.slice(start, end).includes(PLACEHOLDER_MARK)
      ? { ...token, placeholder: true }
      : token;
  }

  private afterSpace(): number {
    let at = this.offset;
    while (at < this.masked.length && isSpace(this.masked.charCodeAt(at))) at++;
    return at;
  }

  private trailing(lineEnd: Lexeme): string {
    return lineEnd.image.length === 1 ? "" : this.takeTo(this.afterSpace());
  }

  private takeTo(end: number): string {
    if (end === this.offset) return "";
    const taken = this.text.slice(this.offset, end);
    this.offset += taken.length;
    return taken;
  }
}
