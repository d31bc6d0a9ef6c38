// One row of an access matrix: the results for one class of clients, and the search for the users who need the least.

import { getOrInsert } from "../../../util/collections.js";
import type { Decision, Verdict } from "../../decide/checks/verdict.js";
import type { AuthScheme } from "../../decide/request/request.js";
import type { Exchange } from "../../decide/task/attempt.js";
import {
  ANONYMOUS,
  type AuthLevel,
  authLevelOf,
  type IdentityClass,
  isEasier,
  outranks,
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
  isFinal?: boolean;
  /** True if a block rejects this authentication scheme for every user, so that there is no need to try others. */
  refusesScheme?: boolean;
}

/** The result for one class of users, and the kind of connection that it was reached on. */
export interface UserOutcome {
  who: IdentityClass;
  needsTls: boolean;
  answer: CellResult;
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
  private easiestByFilter: Map<UserFilter, EasiestAccess> | undefined;

  constructor(
    readonly users: () => readonly IdentityClass[],
    private readonly decideCell: (identityClass: IdentityClass, tls: boolean) => CellResult,
    /** True if the listeners or the first Location stop these clients, whoever the user is. */
    readonly isClosed = false,
  ) {}

  answerTo(identityClass: IdentityClass, tls: boolean): CellResult {
    if (identityClass !== ANONYMOUS || tls) return this.decideCell(identityClass, tls);
    this.anonymousPlainResult ??= this.decideCell(identityClass, tls);
    return this.anonymousPlainResult;
  }

  /** The outcome on a plain connection, or the one with TLS if that may get further. */
  bestOutcomeFor(identityClass: IdentityClass): UserOutcome {
    const plain = this.answerTo(identityClass, false);
    if (plain.decision === "allow" || plain.isFinal) return { who: identityClass, needsTls: false, answer: plain };
    return { who: identityClass, needsTls: true, answer: this.answerTo(identityClass, true) };
  }

  /** Undefined unless the users are allowed, with or without TLS. */
  passOf(identityClass: IdentityClass): UserOutcome | undefined {
    const outcome = this.bestOutcomeFor(identityClass);
    return outcome.answer.decision === "allow" ? outcome : undefined;
  }

  easiestAccess(filter: UserFilter = ALL_USERS): EasiestAccess {
    if (this.isClosed) return NO_ACCESS;
    this.easiestByFilter ??= new Map();
    return getOrInsert(this.easiestByFilter, filter, () => this.findEasiestAccess(filter));
  }

  /** Relies on the order of the columns: by authentication scheme, and within a scheme from the fewest credentials. */
  private findEasiestAccess(filter: UserFilter): EasiestAccess {
    const anonymous = filter(ANONYMOUS) && this.passOf(ANONYMOUS);
    if (anonymous) return { allowed: [anonymous], bestCaseLevel: "nothing" };

    const allowed: UserOutcome[] = [];
    let bestCaseLevel: AuthLevel = "impossible";
    let rejectedScheme: AuthScheme | undefined;
    for (const identityClass of this.users()) {
      const scheme = identityClass.identity.auth;
      if (scheme && scheme === rejectedScheme) continue;
      if (allowed.some((earlier) => supersedes(earlier.who, identityClass))) continue;
      if (!filter(identityClass)) continue;

      const outcome = this.bestOutcomeFor(identityClass);
      if (outcome.answer.refusesScheme) rejectedScheme = scheme;
      if (outcome.answer.decision === "allow") allowed.push(outcome);
      const level = authLevelOf(identityClass);
      if (mayPass(outcome.answer) && isEasier(level, bestCaseLevel)) bestCaseLevel = level;
    }
    return { allowed, bestCaseLevel };
  }
}

/** Once `earlier` is allowed, `later` is of no interest if it uses a later scheme or only has more credentials. */
function supersedes(earlier: IdentityClass, later: IdentityClass): boolean {
  return earlier.identity.auth !== later.identity.auth || outranks(later, earlier);
}

export function mayPass({ decision }: CellResult): boolean {
  return decision === "allow" || decision === "unknown";
}

function closedRow(decision: CellResult["decision"]): Row {
  const result: CellResult = { decision, isFinal: true, refusesScheme: true };
  const noColumns = (): IdentityClass[] => [];
  return new Row(noColumns, () => result, true);
}

/** The row of clients that no listener accepts. */
export const UNREACHABLE_ROW: Row = closedRow("unreachable");

/** The row of clients that the first Location denies by their address. */
export const DENIED_ROW: Row = closedRow("deny");
