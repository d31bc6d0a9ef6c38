import { createToken, type IMultiModeLexerDefinition, type TokenType } from "chevrotain";

// Spelt out, because \s would take in the no-break space, which _cups_isspace does not.
const SPACE = String.raw`[ \t\v\f]*`;
const ESCAPE = String.raw`\\[\\#]?`;
const LINE_END = String.raw`(?:#[^\r\n]*)?(?:\r\n?|\n)`;

// Only the last ">" of a line ends a tag (cupsFileGetConf); any other is part of an argument.
const END_OF_CODE = String.raw`${SPACE}[#\r\n]`;
const WORD_PART = String.raw`[^ \t\v\f\r\n#\\]+|${ESCAPE}`;
const TAG_WORD_PART = String.raw`[^ \t\v\f\r\n#\\>]+|${ESCAPE}|>(?!${END_OF_CODE})`;

/**
 * Lexing time depends on the number of tokens. So a token includes the white space before it, and a line's arguments
 * are one token.
 */
function token(name: string, pattern: string, mode: { push_mode?: string; pop_mode?: boolean } = {}): TokenType {
  return createToken({ name, pattern: new RegExp(pattern), line_breaks: false, ...mode });
}

/** A blank line or a comment line. */
export const EmptyLine: TokenType = token("EmptyLine", SPACE + LINE_END);
/** The end of a directive or tag line, with its comment if it has one. */
export const LineEnd: TokenType = token("LineEnd", SPACE + LINE_END, { pop_mode: true });

export const Name: TokenType = token("Name", `${SPACE}(?!<)(?:${WORD_PART})+`, { push_mode: "directive" });
export const Words: TokenType = token("Words", `(?:${SPACE}(?:${WORD_PART}))+`);

export const CloseTag: TokenType = token("CloseTag", String.raw`${SPACE}</[\w-]*`, { push_mode: "tag" });
export const OpenTag: TokenType = token("OpenTag", String.raw`${SPACE}<[\w-]*`, { push_mode: "tag" });
export const TagWords: TokenType = token("TagWords", `(?:${SPACE}(?:${TAG_WORD_PART}))+`);
export const TagEnd: TokenType = token("TagEnd", `${SPACE}>(?=${END_OF_CODE})`);

/** Some token matches at every point of every mode, so lexing cannot fail. The text must end with a line end. */
export const vocabulary: IMultiModeLexerDefinition = {
  defaultMode: "lineStart",
  modes: {
    lineStart: [Name, EmptyLine, CloseTag, OpenTag],
    directive: [Words, LineEnd],
    tag: [TagEnd, LineEnd, TagWords],
  },
};
