// One row of an access matrix: the results for one class of clients, and the search for the users who need the least.

import { getOrInsert } from "../../../util/collections.js";
import type { Decision, Verdict } from "../../decide/checks/verdict.js";
import type { AuthScheme } from "../../decide/request/request.js";
import type { Exchange } from "../../decide/task/attempt-task.js";
import {
  ANONYMOUS,
  type AuthLevel,
  authLevelOf,
  CLAIMED_OWNER,
  hasAllCredentialsOf,
  type IdentityClass,
  requiresLess,
} from "../classes/identity-classes.js";

/** cupsd's answer to one class of clients and one class of users. */
export interface CellResult {
  decision: Decision | "unreachable";
  /**
   * Rows are shared, so this verdict may have been reached for another client, under equivalent blocks.
   * Its reasons hold for the whole row. To get the right line numbers, decide the request again with `decideProbe`.
   */
  verdict?: Verdict;
  /** For a task: the request at which CUPS's own client gives up. */
  failure?: Exchange | undefined;
  /** True if starting with TLS would get the user no further, so that there is no need to try it. */
  isSameWithTls?: boolean;
  /** True if a block rejects this authentication scheme for every user, so that there is no need to try others. */
  rejectsAuthScheme?: boolean;
}

/** The result for one class of users, and the kind of connection that it was reached on. */
export interface UserOutcome {
  identityClass: IdentityClass;
  needsTls: boolean;
  result: CellResult;
}

/** Selects the users that a search is about. Results are cached by filter, so define a filter at the top level. */
export type UserFilter = (identityClass: IdentityClass) => boolean;

export const ALL_USERS: UserFilter = () => true;

/** The users of a row who are allowed with the least. */
export interface EasiestAccess {
  /** The easiest come first. If "any account" is here, "an administrator" is not, since that only adds credentials. */
  allowed: UserOutcome[];
  /** The lowest auth level that would do if every unknown fact turned out in the user's favour. */
  bestCaseLevel: AuthLevel;
}

const NO_ACCESS: EasiestAccess = { allowed: [], bestCaseLevel: "impossible" };

/** Cells are decided when they are read. Most searches end at the anonymous user and never list the other columns. */
export class Row {
  private anonymousPlainResult: CellResult | undefined;
  private accessOfClaimedOwner: EasiestAccess | undefined;
  private easiestByFilter: Map<UserFilter, EasiestAccess> | undefined;

  constructor(
    readonly identityClasses: () => readonly IdentityClass[],
    private readonly decideCell: (identityClass: IdentityClass, tls: boolean) => CellResult,
    /** True if the listeners or the first Location stop these clients, whoever the user is. */
    readonly isClosed = false,
  ) {}

  resultFor(identityClass: IdentityClass, tls: boolean): CellResult {
    if (identityClass !== ANONYMOUS || tls) return this.decideCell(identityClass, tls);
    this.anonymousPlainResult ??= this.decideCell(identityClass, tls);
    return this.anonymousPlainResult;
  }

  /** The outcome on a plain connection, or the one with TLS if that may get further. */
  bestOutcomeFor(identityClass: IdentityClass): UserOutcome {
    const plain = this.resultFor(identityClass, false);
    if (plain.decision === "allow" || plain.isSameWithTls) return { identityClass, needsTls: false, result: plain };
    return { identityClass, needsTls: true, result: this.resultFor(identityClass, true) };
  }

  /** Undefined unless the users are allowed, with or without TLS. */
  allowedOutcomeFor(identityClass: IdentityClass): UserOutcome | undefined {
    const outcome = this.bestOutcomeFor(identityClass);
    return outcome.result.decision === "allow" ? outcome : undefined;
  }

  easiestAccess(filter: UserFilter = ALL_USERS): EasiestAccess {
    if (this.isClosed) return NO_ACCESS;
    this.easiestByFilter ??= new Map();
    return getOrInsert(this.easiestByFilter, filter, () => this.findEasiestAccess(filter));
  }

  /** The access of somebody who claims the name of a job's owner. That user is not among the columns. */
  claimedOwnerAccess(): EasiestAccess {
    if (this.isClosed) return NO_ACCESS;
    if (!this.accessOfClaimedOwner) {
      const outcome = this.bestOutcomeFor(CLAIMED_OWNER);
      const allowed = outcome.result.decision === "allow" ? [outcome] : [];
      this.accessOfClaimedOwner = {
        allowed,
        bestCaseLevel: isAllowedOrUnknown(outcome.result) ? "name" : "impossible",
      };
    }
    return this.accessOfClaimedOwner;
  }

  /** Relies on the order of the columns: by authentication scheme, and within a scheme from the fewest credentials. */
  private findEasiestAccess(filter: UserFilter): EasiestAccess {
    const anonymous = filter(ANONYMOUS) && this.allowedOutcomeFor(ANONYMOUS);
    if (anonymous) return { allowed: [anonymous], bestCaseLevel: "nothing" };

    const allowed: UserOutcome[] = [];
    let bestCaseLevel: AuthLevel = "impossible";
    let rejectedScheme: AuthScheme | undefined;
    for (const identityClass of this.identityClasses()) {
      const scheme = identityClass.identity.auth;
      if (scheme && scheme === rejectedScheme) continue;
      if (allowed.some((earlier) => supersedes(earlier.identityClass, identityClass))) continue;
      if (!filter(identityClass)) continue;

      const outcome = this.bestOutcomeFor(identityClass);
      if (outcome.result.rejectsAuthScheme) rejectedScheme = scheme;
      if (outcome.result.decision === "allow") allowed.push(outcome);
      const level = authLevelOf(identityClass);
      if (isAllowedOrUnknown(outcome.result) && requiresLess(level, bestCaseLevel)) bestCaseLevel = level;
    }
    return { allowed, bestCaseLevel };
  }
}

/** Once `earlier` is allowed, `later` is of no interest if it uses a later scheme or only has more credentials. */
function supersedes(earlier: IdentityClass, later: IdentityClass): boolean {
  return earlier.identity.auth !== later.identity.auth || hasAllCredentialsOf(later, earlier);
}

export function isAllowedOrUnknown({ decision }: CellResult): boolean {
  return decision === "allow" || decision === "unknown";
}

function closedRow(decision: CellResult["decision"]): Row {
  const result: CellResult = { decision, isSameWithTls: true, rejectsAuthScheme: true };
  const noColumns = (): IdentityClass[] => [];
  return new Row(noColumns, () => result, true);
}

/** The row of clients that no listener accepts. */
export const UNREACHABLE_ROW: Row = closedRow("unreachable");

/** The row of clients that the first Location denies by their address. */
export const DENIED_ROW: Row = closedRow("deny");
