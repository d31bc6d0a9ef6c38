// Compares one row of the old access matrix with one row of the new: the same clients, user by user.

import type { AuthScheme } from "../../decide/request/request.js";
import { hasAllCredentialsOf, type IdentityClass } from "../../matrix/classes/identity-classes.js";
import type { CellResult, Row } from "../../matrix/core/row.js";
import { type Direction, refusingSide } from "../direction.js";
import { NEW, OLD, type Pair } from "../pair.js";

/** A class of users that only one of two rows allows. */
export interface UserDifference {
  direction: Direction;
  who: IdentityClass;
  tls: boolean;
  /** The answer of the file that refuses. Being asked for a password is a smaller loss than being denied. */
  refusal: Exclude<CellResult["decision"], "encrypt">;
}

const PLAIN_THEN_TLS = [false, true];

const ACCESS_RANKS = { refused: 0, unknown: 1, allowed: 2 };

/** Orders answers by how much access they give. An answer that depends on an unknown fact is in the middle. */
export function accessRank({ decision }: CellResult): number {
  if (decision === "allow") return ACCESS_RANKS.allowed;
  return decision === "unknown" ? ACCESS_RANKS.unknown : ACCESS_RANKS.refused;
}

/** Undefined if both answers give the same access. */
export function directionOf(answers: Pair<CellResult>): Direction | undefined {
  const increase = accessRank(answers[NEW]) - accessRank(answers[OLD]);
  if (increase === 0) return undefined;
  return increase > 0 ? "gained" : "lost";
}

/**
 * True if `difference` need not be reported once `reported` is. If anonymous users gain a request, for example, it goes
 * without saying that administrators gain it too.
 */
export function isImpliedBy(difference: UserDifference, reported: UserDifference): boolean {
  if (difference.direction !== reported.direction) return false;
  if (difference.direction === "lost" && difference.refusal !== reported.refusal) return false;
  return hasAllCredentialsOf(difference.who, reported.who) && (difference.tls || !reported.tls);
}

export function compareRows(rows: Pair<Row>, users: readonly IdentityClass[]): UserDifference[] {
  const differences: UserDifference[] = [];
  // Once both rows refuse an authentication scheme as such, its other users cannot differ.
  let refusedScheme: AuthScheme | undefined;
  for (const who of users) {
    const { auth } = who.identity;
    if (auth && auth === refusedScheme) continue;
    for (const tls of PLAIN_THEN_TLS) {
      const before = rows[OLD].resultFor(who, tls);
      const after = rows[NEW].resultFor(who, tls);
      const answers: Pair<CellResult> = [before, after];
      const direction = directionOf(answers);
      if (direction) {
        const { decision } = answers[refusingSide(direction)];
        // A client gets past a demand for TLS as it does past one for a password, so both are the same refusal.
        differences.push({ direction, who, tls, refusal: decision === "encrypt" ? "authenticate" : decision });
      }
      if (before.rejectsAuthScheme && after.rejectsAuthScheme) refusedScheme = auth;
      const tlsCannotHelp = before.isSameWithTls && after.isSameWithTls;
      if (tlsCannotHelp) break;
    }
  }
  return differences;
}
