import { PLACEHOLDER_MARK } from "./template.js";
import { type Block, blockKind, type Directive, type Line, type Node, type Tag, type Token } from "./tree.js";

interface Lexeme {
  image: string;
  startOffset: number;
}

/** Makes nodes from the grammar's tokens, in file order. What the lexer skipped becomes each token's `space`. */
export class NodeBuilder {
  private readonly text: string;
  private readonly isTemplate: boolean;
  private offset = 0;
  private line = 0;

  constructor(text: string, masked: string) {
    this.text = text;
    this.isTemplate = masked !== text;
  }

  emptyLine(comment: Lexeme | undefined, end: Lexeme): Line {
    return {
      type: comment ? "comment" : "blank",
      line: ++this.line,
      start: this.offset,
      comment: comment ? this.token(comment) : null,
      trailing: this.takeTo(end.startOffset),
      eol: this.takeTo(end.startOffset + end.image.length),
      end: this.offset,
    };
  }

  directive(name: Lexeme, args: Lexeme[], comment: Lexeme | undefined, end: Lexeme): Directive {
    return {
      type: "directive",
      line: ++this.line,
      start: this.offset,
      name: this.token(name),
      args: args.map((arg) => this.token(arg)),
      comment: comment ? this.token(comment) : null,
      trailing: this.takeTo(end.startOffset),
      eol: this.takeTo(end.startOffset + end.image.length),
      end: this.offset,
    };
  }

  tag(start: Lexeme, args: Lexeme[], closer: Lexeme | undefined, comment: Lexeme | undefined, end: Lexeme): Tag {
    const opener = start.image.startsWith("</") ? "</" : "<";
    return {
      type: "tag",
      line: ++this.line,
      start: this.offset,
      opener: this.token({ image: opener, startOffset: start.startOffset }),
      name: this.token({ image: start.image.slice(opener.length), startOffset: this.offset }),
      args: args.map((arg) => this.token(arg)),
      closer: closer ? this.token(closer) : null,
      comment: comment ? this.token(comment) : null,
      trailing: this.takeTo(end.startOffset),
      eol: this.takeTo(end.startOffset + end.image.length),
      end: this.offset,
    };
  }

  block(open: Tag, children: Node[], close: Tag | undefined): Block {
    const kind = blockKind(open.name.text);
    return { type: "block", kind, start: open.start, end: this.offset, open, children, close: close ?? null };
  }

  private token({ image, startOffset: start }: Lexeme): Token {
    const end = start + image.length;
    const token: Token = { space: this.takeTo(start), text: image, start, end };
    this.offset = end;
    if (this.isTemplate) {
      token.text = this.text.slice(start, end);
      if (image.includes(PLACEHOLDER_MARK)) token.placeholder = true;
    }
    return token;
  }

  private takeTo(end: number): string {
    const taken = this.text.slice(this.offset, end);
    this.offset += taken.length;
    return taken;
  }
}
