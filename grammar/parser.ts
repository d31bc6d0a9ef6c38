// The grammar of cupsd.conf and cups-files.conf. Any text parses: an unclosed block or a stray closing tag is a node
// like any other, and is reported later. The rules pass their tokens to a `NodeFactory`, which builds the tree. For
// example, "Listen *:631 # IPP" is the tokens Name, Words and LineEnd, and becomes one call of `directive`.

import { EmbeddedActionsParser, type IOrAlt, type IToken, Lexer, type ParserMethod } from "chevrotain";
import { LIMITS } from "../src/util/limits.js";
import type { AnyNode, NodeFactory, NodeTypes } from "./node-factory.js";
import { pairTags, RANK, rankOf } from "./pairing.js";
import { CloseTag, EmptyLine, LineEnd, Name, OpenTag, TagEnd, TagWords, vocabulary, Words } from "./tokens.js";

/** A rule's result while chevrotain records the grammar. ACTION would also work, but costs a closure for each line. */
const UNBUILT = undefined as never;

/** A block with an unknown name may be a misspelt Location or Policy, so it may contain what they do. */
function canContain(outer: IToken, inner: IToken): boolean {
  const outerRank = rankOf(outer) === RANK.unknown ? RANK.topLevel : rankOf(outer);
  return rankOf(inner) < outerRank;
}

/**
 * file      = node*
 * node      = directive | EmptyLine | block | closeTag
 * block     = openTag node* closeTag?
 * openTag   = OpenTag TagWords? TagEnd? LineEnd
 * closeTag  = CloseTag TagWords? TagEnd? LineEnd
 * directive = Name Words? LineEnd
 */
export class ConfigParser<T extends NodeTypes> extends EmbeddedActionsParser {
  private readonly lexer: Lexer;
  private build: NodeFactory<T> = UNBUILT;
  private partners: Map<IToken, IToken> = new Map();
  private openTags: IToken[] = [];

  /** Chevrotain's checks of the grammar cost start-up time, so only the tests ask for them. */
  constructor(checkGrammar = false) {
    super(vocabulary, { maxLookahead: 1, skipValidations: !checkGrammar });
    this.lexer = new Lexer(vocabulary, {
      positionTracking: "onlyOffset",
      safeMode: true,
      skipValidations: !checkGrammar,
    });
    this.performSelfAnalysis();
  }

  parse(text: string, factory: NodeFactory<T>): AnyNode<T>[] {
    const { tokens } = this.lexer.tokenize(text === "" || /[\r\n]/.test(text.slice(-1)) ? text : `${text}\n`);
    this.input = tokens;
    this.build = factory;
    this.partners = pairTags(tokens);
    this.openTags = [];
    const nodes = this.nodes();
    if (this.errors[0]) throw this.errors[0];
    this.input = [];
    return nodes;
  }

  private readonly nodes: ParserMethod<[], AnyNode<T>[]> = this.RULE("nodes", () => {
    const nodes: AnyNode<T>[] = [];
    this.MANY({ GATE: this.blockContinues, DEF: () => nodes.push(this.OR(this.nodeAlternatives)) });
    return nodes;
  });

  /** None of these alternatives has a GATE, so chevrotain can pick one from a lookup table. */
  private readonly nodeAlternatives: IOrAlt<AnyNode<T>>[] = [
    { ALT: () => this.SUBRULE(this.directive) },
    { ALT: () => this.SUBRULE(this.emptyLine) },
    { ALT: () => this.SUBRULE(this.block) },
    { ALT: () => this.SUBRULE(this.closeTag) },
  ];

  /** Past the nesting limit, an opening tag is left on its own. */
  private readonly block: ParserMethod<[], T["block"] | T["tag"]> = this.RULE("block", () => {
    this.openTags.push(this.LA(1));
    const open = this.SUBRULE(this.openTag);
    const children = this.SUBRULE(this.nodes);
    const close = this.OPTION(this.ownCloseTag);
    if (this.RECORDING_PHASE) return UNBUILT;
    const node = this.isTooDeep() ? open : this.build.block(open, children, close);
    this.openTags.pop();
    return node;
  });

  private readonly openTag: ParserMethod<[], T["tag"]> = this.RULE("openTag", () =>
    this.tagFrom(this.CONSUME(OpenTag)),
  );

  private readonly closeTag: ParserMethod<[], T["tag"]> = this.RULE("closeTag", () =>
    this.tagFrom(this.CONSUME(CloseTag)),
  );

  private tagFrom(start: IToken): T["tag"] {
    const args = this.OPTION(this.tagWords);
    const closer = this.OPTION2(this.tagEnd);
    const end = this.CONSUME(LineEnd);
    return this.RECORDING_PHASE ? UNBUILT : this.build.tag(start, args, closer, end);
  }

  private readonly directive: ParserMethod<[], T["line"]> = this.RULE("directive", () => {
    const name = this.CONSUME(Name);
    const args = this.OPTION(this.words);
    const end = this.CONSUME(LineEnd);
    return this.RECORDING_PHASE ? UNBUILT : this.build.directive(name, args, end);
  });

  private readonly emptyLine: ParserMethod<[], T["line"]> = this.RULE("emptyLine", () => {
    const line = this.CONSUME(EmptyLine);
    return this.RECORDING_PHASE ? UNBUILT : this.build.emptyLine(line);
  });

  // The optional parts are made once, not for each line.
  private readonly words = (): IToken => this.CONSUME(Words);
  private readonly tagWords = (): IToken => this.CONSUME(TagWords);
  private readonly tagEnd = (): IToken => this.CONSUME(TagEnd);
  private readonly ownCloseTag = { GATE: this.closesBlock, DEF: (): T["tag"] => this.SUBRULE(this.closeTag) };

  private isTooDeep(): boolean {
    return this.openTags.length > LIMITS.nesting;
  }

  /** A block ends at its own closing tag or an outer one's. An unclosed one also ends where a sibling starts. */
  private blockContinues(): boolean {
    if (this.isTooDeep()) return false;
    const next = this.LA(1);
    if (next.tokenType !== OpenTag && next.tokenType !== CloseTag) return true;
    const open = this.openTags.at(-1);
    if (!open) return true;
    if (next.tokenType === OpenTag) {
      if (this.partners.has(open)) return true;
      const unclosed = this.openTags.slice(this.openTags.findLastIndex((tag) => this.partners.has(tag)) + 1);
      return unclosed.every((tag) => canContain(tag, next));
    }
    const partner = this.partners.get(next);
    return !this.closesBlock() && !(partner && this.openTags.includes(partner));
  }

  /** An unclosed block takes a closing tag that has no partner as its own, mismatched one. */
  private closesBlock(): boolean {
    const next = this.LA(1);
    const open = this.openTags.at(-1);
    if (!open || next.tokenType !== CloseTag || this.isTooDeep()) return false;
    if (this.partners.has(open)) return this.partners.get(open) === next;
    return !this.partners.has(next);
  }
}
