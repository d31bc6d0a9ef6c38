import type { IToken } from "chevrotain";
import { blockKind } from "../src/syntax/tree.js";
import { obtain } from "../src/text/collections.js";
import { CloseTag, OpenTag } from "./tokens.js";

const LIMIT = "limit";

function familyOf(tag: IToken): string {
  const name = tag.image.slice(tag.image.indexOf(tag.tokenType === CloseTag ? "/" : "<") + 1).toLowerCase();
  return name === "limitexcept" ? LIMIT : name;
}

/** Location and Policy are 2, a Limit is 1, anything else 0. */
export function rankOf(tag: IToken): number {
  const family = familyOf(tag);
  return family === LIMIT ? 1 : blockKind(family) ? 2 : 0;
}

/**
 * Maps each tag to its partner. The grammar needs this look ahead to tell a nested block from the
 * successor of an unclosed one.
 */
export function pairTags(tokens: readonly IToken[]): Map<IToken, IToken> {
  const partners = new Map<IToken, IToken>();
  const waiting = new Map<string, IToken[]>();
  for (const token of tokens) {
    if (token.tokenType !== OpenTag && token.tokenType !== CloseTag) continue;
    if (token.tokenType === OpenTag && rankOf(token) === 2) waiting.delete(LIMIT);
    const stack = obtain(waiting, familyOf(token), (): IToken[] => []);
    if (token.tokenType === OpenTag) {
      stack.push(token);
      continue;
    }
    const open = stack.pop();
    if (open) partners.set(open, token).set(token, open);
  }
  return partners;
}
