import type { IToken } from "chevrotain";
import { append } from "../src/util/collections.js";
import { blockKind } from "./block-kinds.js";
import { CloseTag, OpenTag } from "./tokens.js";

const LIMIT = "limit";

/** A block may contain blocks of a lower rank. */
export const RANK = { unknown: 0, limit: 1, topLevel: 2 } as const;

/** The name that an opening and a closing tag must share. cupsd lets </Limit> and </LimitExcept> close either block. */
function pairingName(tag: IToken): string {
  const name = tag.image.slice(tag.image.indexOf(tag.tokenType === CloseTag ? "/" : "<") + 1).toLowerCase();
  return name === "limitexcept" ? LIMIT : name;
}

function rankOfName(name: string): number {
  if (name === LIMIT) return RANK.limit;
  return blockKind(name) ? RANK.topLevel : RANK.unknown;
}

export function rankOf(tag: IToken): number {
  return rankOfName(pairingName(tag));
}

/**
 * Maps each tag to its partner. The grammar needs this look ahead to distinguish a nested block from the
 * successor of an unclosed one.
 */
export function pairTags(tokens: readonly IToken[]): Map<IToken, IToken> {
  const partners = new Map<IToken, IToken>();
  const waiting = new Map<string, IToken[]>();
  for (const token of tokens) {
    if (token.tokenType === CloseTag) {
      const open = waiting.get(pairingName(token))?.pop();
      if (open) partners.set(open, token).set(token, open);
    } else if (token.tokenType === OpenTag) {
      const name = pairingName(token);
      // A new Location or Policy ends any Limit that is still open.
      if (rankOfName(name) === RANK.topLevel) waiting.delete(LIMIT);
      append(waiting, name, token);
    }
  }
  return partners;
}
