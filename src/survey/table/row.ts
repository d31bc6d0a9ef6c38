import type { Decision, Exchange, Verdict } from "../../access/index.js";
import { obtain } from "../../text/index.js";
import { ANONYMOUS, type IdentityClass, isEasier, type Need, needOf, outranks } from "../classes/identity-classes.js";

/**
 * What cupsd answers to one user. Rows are shared, so `verdict` may have been given to another client under like
 * blocks: its reasons hold for the whole row, but for its lines the request has to be decided again.
 */
export interface Answer {
  decision: Decision | "unreachable";
  verdict?: Verdict;
  /** For a task: the request at which its client gives up. */
  failure?: Exchange | undefined;
}

/** A class of users that gets through. */
export interface Pass {
  who: IdentityClass;
  needsTls: boolean;
  answer: Answer;
}

export type UserFilter = (who: IdentityClass) => boolean;

export const ALL_USERS: UserFilter = () => true;

/** Who gets through, of some users. */
export interface Passing {
  /** Those who need the least, and none who has more to show than another of them. */
  passes: Pass[];
  /** The least that somebody needs if all that is unknown falls their way. */
  possibly: Need;
}

export type Ask = (who: IdentityClass, tls: boolean) => Answer;

/** The answers to one class of clients, for each class of users. Each is worked out when it is first asked for. */
export class Row {
  private readonly answers = [new Map<IdentityClass, Answer>(), new Map<IdentityClass, Answer>()] as const;
  private readonly passing = new Map<UserFilter, Passing>();

  /** `isClosed`: the listeners or the first Location let nobody get further. */
  constructor(
    readonly users: () => readonly IdentityClass[],
    private readonly ask: Ask,
    readonly isClosed = false,
  ) {}

  answerTo(who: IdentityClass, tls: boolean): Answer {
    return obtain(this.answers[tls ? 1 : 0], who, () => this.ask(who, tls));
  }

  /** Over a plain connection if that will do, and else over TLS. */
  passOf(who: IdentityClass): Pass | undefined {
    const needsTls = this.answerTo(who, false).decision !== "allow";
    const answer = this.answerTo(who, needsTls);
    return answer.decision === "allow" ? { who, needsTls, answer } : undefined;
  }

  easiest(counts: UserFilter = ALL_USERS): Passing {
    return obtain(this.passing, counts, () => this.findEasiest(counts));
  }

  private findEasiest(counts: UserFilter): Passing {
    const anonymous = counts(ANONYMOUS) && this.passOf(ANONYMOUS);
    if (anonymous) return { passes: [anonymous], possibly: "nothing" };
    const passes: Pass[] = [];
    let possibly: Need = "impossible";
    for (const who of this.users().filter(counts)) {
      const isHarder = ({ who: other }: Pass): boolean =>
        other.identity.auth !== who.identity.auth || outranks(who, other);
      if (passes.some(isHarder)) continue;
      const pass = this.passOf(who);
      if (pass) passes.push(pass);
      const mayPass = pass !== undefined || this.answerTo(who, true).decision === "unknown";
      if (mayPass && isEasier(needOf(who), possibly)) possibly = needOf(who);
    }
    return { passes, possibly };
  }
}

function closedRow(decision: Answer["decision"]): Row {
  const answer: Answer = { decision };
  const row = new Row(
    () => [],
    () => answer,
    true,
  );
  // It is shared by all files, and so keeps nothing of theirs.
  return Object.assign(row, { answerTo: () => answer, easiest: () => NOBODY });
}

const NOBODY: Passing = { passes: [], possibly: "impossible" };

export const UNREACHABLE: Row = closedRow("unreachable");
export const DENIED: Row = closedRow("deny");
