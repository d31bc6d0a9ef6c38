import type { IToken } from "chevrotain";
import { append } from "../src/util/collections.js";
import { blockKind } from "./block-kinds.js";
import { CloseTag, OpenTag } from "./tokens.js";

const LIMIT = "limit";

function familyOf(tag: IToken): string {
  const name = tag.image.slice(tag.image.indexOf(tag.tokenType === CloseTag ? "/" : "<") + 1).toLowerCase();
  return name === "limitexcept" ? LIMIT : name;
}

function rankOfFamily(family: string): number {
  if (family === LIMIT) return 1;
  return blockKind(family) ? 2 : 0;
}

/** Location and Policy are 2, a Limit is 1, anything else 0. */
export function rankOf(tag: IToken): number {
  return rankOfFamily(familyOf(tag));
}

/**
 * Maps each tag to its partner. The grammar needs this look ahead to tell a nested block from the
 * successor of an unclosed one.
 */
export function pairTags(tokens: readonly IToken[]): Map<IToken, IToken> {
  const partners = new Map<IToken, IToken>();
  const waiting = new Map<string, IToken[]>();
  for (const token of tokens) {
    if (token.tokenType === CloseTag) {
      const open = waiting.get(familyOf(token))?.pop();
      if (open) partners.set(open, token).set(token, open);
    } else if (token.tokenType === OpenTag) {
      const family = familyOf(token);
      if (rankOfFamily(family) === 2) waiting.delete(LIMIT);
      append(waiting, family, token);
    }
  }
  return partners;
}
