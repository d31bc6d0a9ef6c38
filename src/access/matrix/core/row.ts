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

/**
 * What cupsd answers to one user. Rows are shared, so `verdict` may have been given to another client under like
 * blocks: its reasons hold for the whole row, but for its lines the request has to be decided again.
 */
export interface CellResult {
  decision: Decision | "unreachable";
  verdict?: Verdict;
  /** For a task: the request at which its client gives up. */
  failure?: Exchange | undefined;
  /** Nobody gets further by starting with TLS. */
  isFinal?: boolean;
  /** A block takes no credentials of this kind, whoever shows them. */
  refusesScheme?: boolean;
}

/** A class of users that gets through. */
export interface Pass {
  who: IdentityClass;
  needsTls: boolean;
  answer: CellResult;
}

export type UserFilter = (who: IdentityClass) => boolean;

export const ALL_USERS: UserFilter = () => true;

/** Who gets through, of some users. */
export interface Passing {
  /** Those who need the least, and none who has more to show than another of them. */
  passes: Pass[];
  /** The least that somebody needs if all that is unknown falls their way. */
  possibly: AuthLevel;
}

export type DecideForUser = (who: IdentityClass, tls: boolean) => CellResult;

const NOBODY: Passing = { passes: [], possibly: "impossible" };

/** The answers to one class of clients, for each class of users. They are worked out when asked for. */
export class Row {
  private toStranger: CellResult | undefined;
  private passing: Map<UserFilter, Passing> | undefined;

  /** `isClosed`: the listeners or the first Location let nobody get further. */
  constructor(
    readonly users: () => readonly IdentityClass[],
    private readonly ask: DecideForUser,
    readonly isClosed = false,
  ) {}

  answerTo(who: IdentityClass, tls: boolean): CellResult {
    if (who !== ANONYMOUS || tls) return this.ask(who, tls);
    this.toStranger ??= this.ask(who, tls);
    return this.toStranger;
  }

  /** Over a plain connection if that will do, and else over TLS. */
  bestAnswerTo(who: IdentityClass): Pass {
    const plain = this.answerTo(who, false);
    if (plain.decision === "allow" || plain.isFinal) return { who, needsTls: false, answer: plain };
    return { who, needsTls: true, answer: this.answerTo(who, true) };
  }

  passOf(who: IdentityClass): Pass | undefined {
    const best = this.bestAnswerTo(who);
    return best.answer.decision === "allow" ? best : undefined;
  }

  easiest(counts: UserFilter = ALL_USERS): Passing {
    if (this.isClosed) return NOBODY;
    this.passing ??= new Map();
    return getOrInsert(this.passing, counts, () => this.findEasiest(counts));
  }

  private findEasiest(counts: UserFilter): Passing {
    const anonymous = counts(ANONYMOUS) && this.passOf(ANONYMOUS);
    if (anonymous) return { passes: [anonymous], possibly: "nothing" };
    const passes: Pass[] = [];
    let possibly: AuthLevel = "impossible";
    let refusedScheme: AuthScheme | undefined;
    for (const who of this.users()) {
      const { auth } = who.identity;
      const isHarder = (pass: Pass): boolean => pass.who.identity.auth !== auth || outranks(who, pass.who);
      if ((auth && auth === refusedScheme) || passes.some(isHarder) || !counts(who)) continue;
      const best = this.bestAnswerTo(who);
      const { decision, refusesScheme } = best.answer;
      if (refusesScheme) refusedScheme = auth;
      if (decision === "allow") passes.push(best);
      if (mayPass(best.answer) && isEasier(authLevelOf(who), possibly)) possibly = authLevelOf(who);
    }
    return { passes, possibly };
  }
}

export function mayPass({ decision }: CellResult): boolean {
  return decision === "allow" || decision === "unknown";
}

function closedRow(decision: CellResult["decision"]): Row {
  const answer: CellResult = { decision, isFinal: true, refusesScheme: true };
  return new Row(
    () => [],
    () => answer,
    true,
  );
}

export const UNREACHABLE: Row = closedRow("unreachable");
export const DENIED: Row = closedRow("deny");
