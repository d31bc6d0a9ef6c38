import { type NonEmpty, unique } from "../../../util/collections.js";
import type { AssumeUnknown, Unknown } from "./verdict.js";

type Answers = Map<string, boolean>;

const NO_ANSWERS: Answers = new Map();

/** A result under one set of answers about the unknown. */
interface Possibility<T> {
  answers: Answers;
  result: T;
}

/** Runs `work` once for every way in which the questions that it asks can be answered. */
export function explore<T>(work: (ask: AssumeUnknown) => T, given?: Answers): NonEmpty<Possibility<T>> {
  let answers = given;
  let untried: Answers[] | undefined;
  const result = work((unknown, detail = "") => {
    const key = `${unknown}:${detail}`;
    answers ??= new Map();
    if (!answers.has(key)) {
      untried = [new Map(answers).set(key, true), ...(untried ?? [])];
      answers.set(key, false);
    }
    return answers.get(key) === true;
  });
  const first = { answers: answers ?? NO_ANSWERS, result };
  return untried ? [first, ...untried.flatMap((other) => explore(work, other))] : [first];
}

/** The unknowns on which two possibilities with a different gist disagree, and on nothing else. */
export function decisiveUnknowns<T>(all: readonly Possibility<T>[], gistOf: (result: T) => unknown): Unknown[] {
  const keys = all.flatMap((a) =>
    all.flatMap((b) => {
      const disputed = [...a.answers].filter(([key, answer]) => b.answers.get(key) === !answer);
      return gistOf(a.result) !== gistOf(b.result) && disputed.length === 1 ? disputed.map(([key]) => key) : [];
    }),
  );
  return unique(keys.map((key) => key.split(":", 1)[0] as Unknown));
}
