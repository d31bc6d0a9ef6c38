// `extends`, as far as it needs no file: the built-in standards, and how one set of expectations overrides another.

import type { Expectations } from "../access/matrix/expect/expectations.js";
import { DIRECTIVE_FACTS } from "../config/catalog/directives/definitions.js";
import { STANDARDS } from "../config/catalog/standards/standards.js";
import { type ArgumentType, isRecord, STRING_ARRAY_TYPE } from "../util/arguments.js";
import { joinList } from "../util/english.js";
import { badOption, type CupsconfError } from "../util/error.js";
import { quote } from "../util/escape.js";

export interface ExpectOptions {
  /** Who is meant to be able to do which task, and which values are to take effect. It wins over `extends`. */
  expect?: Expectations;
  /** Built-in standards to start from, such as "cupsconf:hardened". A later one wins. */
  extends?: string | readonly string[];
}

export const EXTENDS_TYPE: ArgumentType = {
  name: "a string or an array of strings",
  accepts: (value) => typeof value === "string" || STRING_ARRAY_TYPE.accepts(value),
};

export function noSuchStandard(name: string): CupsconfError {
  return badOption(`There is no standard ${quote(name)}. There are ${joinList(Object.keys(STANDARDS))}.`);
}

/** Later wins, key by key at every depth, and null takes a key away. A list is one value. */
function merged(earlier: unknown, later: unknown): unknown {
  if (!isRecord(later)) return later;
  const entries = new Map(Object.entries(isRecord(earlier) ? earlier : {}));
  for (const [key, value] of Object.entries(later)) {
    if (value === null) entries.delete(key);
    else entries.set(key, merged(entries.get(key), value));
  }
  return Object.fromEntries(entries);
}

/** A bare value stands for `{ value }`, and a new value or choice of values takes the place of the bounds before it. */
export function mergedExpectations(earlier: Expectations, later: Expectations = {}): Expectations {
  const all: Record<string, unknown> = { ...earlier };
  for (const [name, given] of Object.entries(later)) {
    const [known, clauses] = [all[name], given].map((one) =>
      isRecord(one) || one === undefined ? one : { value: one },
    );
    const isChosen = isRecord(clauses) && ("value" in clauses || "oneOf" in clauses);
    const kept = isChosen && isRecord(known) ? { reason: known.reason } : known;
    const result = merged(kept, clauses) as Record<string, unknown>;
    const saysNothing = Object.keys(result).every((key) => key === "reason");
    if (given === null || (saysNothing && name in DIRECTIVE_FACTS)) delete all[name];
    else all[name] = isRecord(given) ? result : given;
  }
  return all;
}

function expectationsOfStandard(name: string): Expectations {
  if (Object.hasOwn(STANDARDS, name)) return (STANDARDS[name] as { expect: Expectations }).expect;
  if (name.startsWith("cupsconf:")) throw noSuchStandard(name);
  const standards = joinList(Object.keys(STANDARDS), "or");
  throw badOption(
    `The option extends takes only ${standards}, not ${quote(name)}. To extend a file, name it in .cupsconfrc.json and call lintFiles.`,
  );
}

/** The expectations that the options ask for, from the weakest to the strongest. */
export function expectationLayers({ extends: standards = [], expect }: ExpectOptions): Expectations[] {
  const inherited = [standards].flat().map(expectationsOfStandard);
  return expect ? [...inherited, expect] : inherited;
}

/** The options with the standards of `extends` merged into `expect`. */
export function withStandards<O extends ExpectOptions>(options: O): O {
  if (options.extends === undefined) return options;
  return { ...options, extends: undefined, expect: expectationLayers(options).reduce(mergedExpectations, {}) };
}
