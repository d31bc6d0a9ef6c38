import { type Line, tokensOf } from "../../config/syntax/tree.js";
import { readable, utf8AsLatin1 } from "../../util/source.js";

const OUTSIDE_LATIN1 = /[\u0100-\uffff]/;

/**
 * Prepares a new line for a tree that is read as Latin-1. cupsd compares bytes, and clients send UTF-8, so the words are
 * spelt in its bytes. A comment is too, but only if Latin-1 cannot hold it.
 */
export function spellInUtf8(line: Line): void {
  const tokens = tokensOf(line);
  if (line.comment && OUTSIDE_LATIN1.test(line.comment.text)) tokens.push(line.comment);
  for (const token of tokens) token.text = utf8AsLatin1(readable(token.text, "latin1"));
}
