// Runs a computation once for each way that the unknown facts could be.
//
// For example, a check asks if the client is in @LOCAL and, if it is not, if its name matches. That takes three runs:
// (no, no), (no, yes) and (yes).

import type { HostRule, NameRule } from "../../../config/model/model.js";
import { type NonEmpty, unique } from "../../../util/collections.js";
import type { AssumeUnknown, UnknownFact } from "./verdict.js";

interface Assumption {
  unknown: UnknownFact;
  answer: boolean;
}

/** By questionKey. */
type Assumptions = ReadonlyMap<string, Assumption>;

const NO_ASSUMPTIONS: Assumptions = new Map();

/** The result of one run, and what was assumed in it. */
interface Possibility<T> {
  assumptions: Assumptions;
  result: T;
}

function questionKey(unknown: UnknownFact, detail: string): string {
  return `${unknown}:${detail}`;
}

/**
 * Runs `compute` once for every way in which the questions that it asks can be answered. The first run answers no to
 * all of them. `given` holds the answers that are fixed already.
 */
export function runForEachAssumption<T>(
  compute: (assume: AssumeUnknown) => T,
  given = NO_ASSUMPTIONS,
): NonEmpty<Possibility<T>> {
  let assumptions = given;
  const untried: Assumptions[] = [];
  const result = compute((unknown, detail = "") => {
    const key = questionKey(unknown, detail);
    const earlier = assumptions.get(key);
    if (earlier) return earlier.answer;
    // This run goes on with no. A later one takes the same answers up to here, and then yes.
    untried.unshift(new Map(assumptions).set(key, { unknown, answer: true }));
    assumptions = new Map(assumptions).set(key, { unknown, answer: false });
    return false;
  });
  const possibilities: NonEmpty<Possibility<T>> = [{ assumptions, result }];
  for (const other of untried) possibilities.push(...runForEachAssumption(compute, other));
  return possibilities;
}

/** The unknown of each question that two runs both asked, and answered differently. */
function disagreements(a: Assumptions, b: Assumptions): UnknownFact[] {
  return [...a].flatMap(([key, { unknown, answer }]) => (b.get(key)?.answer === !answer ? [unknown] : []));
}

/** The unknowns that matter: two runs that disagree on just that one have different outcomes. */
export function decisiveUnknowns<T>(all: readonly Possibility<T>[], outcomeOf: (result: T) => unknown): UnknownFact[] {
  const decisive: UnknownFact[] = [];
  for (const a of all) {
    for (const b of all) {
      if (outcomeOf(a.result) === outcomeOf(b.result)) continue;
      const unknowns = disagreements(a.assumptions, b.assumptions);
      if (unknowns.length === 1) decisive.push(...unknowns);
    }
  }
  return unique(decisive);
}

/** An entry that cupsd holds through a dangling pointer may match anybody. Returns the entry if it is assumed to match. */
export function assumeCorruptMatch<Rule extends HostRule | NameRule>(
  corrupt: Rule | undefined,
  assume: AssumeUnknown,
): Rule | undefined {
  if (!corrupt) return undefined;
  return assume("corrupt", String(corrupt.entry.statement.node.line)) ? corrupt : undefined;
}
