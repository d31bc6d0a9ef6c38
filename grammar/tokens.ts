import { createToken, type IMultiModeLexerDefinition, Lexer, type TokenType } from "chevrotain";

// White space is spelt out because \s would take in the no-break space, which _cups_isspace does not.
const Space: TokenType = createToken({ name: "Space", pattern: /[ \t\v\f]+/, group: Lexer.SKIPPED });

export const LineEnd: TokenType = createToken({ name: "LineEnd", pattern: /\r\n?|\n/, pop_mode: true });
export const EmptyLineEnd: TokenType = createToken({ name: "EmptyLineEnd", pattern: /\r\n?|\n/ });
export const Comment: TokenType = createToken({ name: "Comment", pattern: /#[^\r\n]*/ });

const WORD = /(?:[^ \t\v\f\r\n#\\]+|\\[\\#]?)+/;

export const Name: TokenType = createToken({ name: "Name", pattern: WORD, push_mode: "directive" });
export const Word: TokenType = createToken({ name: "Word", pattern: WORD });

export const CloseTag: TokenType = createToken({ name: "CloseTag", pattern: /<\/[\w-]*/, push_mode: "tag" });
export const OpenTag: TokenType = createToken({ name: "OpenTag", pattern: /<[\w-]*/, push_mode: "tag" });

// Only the last ">" of a line ends a tag (cupsFileGetConf); any other is part of an argument.
export const TagEnd: TokenType = createToken({ name: "TagEnd", pattern: />(?=[ \t\v\f]*[#\r\n])/ });
export const TagWord: TokenType = createToken({
  name: "TagWord",
  pattern: /(?:[^ \t\v\f\r\n#\\>]+|\\[\\#]?|>(?![ \t\v\f]*[#\r\n]))+/,
});

/** Every character matches a token in every mode, so lexing cannot fail. The text must end with a line end. */
export const vocabulary: IMultiModeLexerDefinition = {
  defaultMode: "lineStart",
  modes: {
    lineStart: [Space, EmptyLineEnd, Comment, CloseTag, OpenTag, Name],
    directive: [Space, LineEnd, Comment, Word],
    tag: [Space, LineEnd, Comment, TagEnd, TagWord],
  },
};
