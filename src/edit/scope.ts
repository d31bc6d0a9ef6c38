import { limitIn } from "../access/decide/server/server.js";
import type { Place } from "../config/catalog/directives/facts.js";
import { GUARDS, type TaskName } from "../config/catalog/operations/guards.js";
import {
  ANY_OPERATION,
  LIMIT_METHODS,
  operationCode,
  operationName,
  operationNamesIn,
} from "../config/catalog/operations/operations.js";
import { operationsSetFor, readTaskName, TASKS } from "../config/catalog/operations/tasks.js";
import { isLimitExcept, type Model, type Policy, type Section } from "../config/model/model.js";
import { defaultPolicyOf } from "../config/model/read/default-policy.js";
import { limitMethodMask, methodsOf } from "../config/model/read/location-block.js";
import { operationsOf } from "../config/model/read/policy-block.js";
import { createInterner, groupBy, unique } from "../util/collections.js";
import { badOption } from "../util/error.js";
import { asciiLower, closestMatch, didYouMean, quote, truncate, wordsOf } from "../util/words.js";
import type { Draft, LateNote } from "./draft.js";
import { ownSections } from "./lines/placement.js";

/** Where in a file. With nothing given, the top level. */
export interface Scope {
  location?: string;
  policy?: string;
  /** An HTTP method in a Location, or an IPP operation in a Policy; several with spaces between. Alone, it means the default policy. */
  limit?: string;
  /** The Limit or Location that decides who may do this, in place of `limit` and `location`. */
  task?: TaskName;
}

/** The code of each word: a method mask or an operation. */
export function limitCodes({ release }: Model, { location, limit = "" }: Scope): number[] {
  const words = wordsOf(limit).map(({ text }) => text);
  if (words.length === 0) throw badOption("A Limit needs a method or an operation.");
  return unique(
    words.map((word) => {
      const code = location === undefined ? operationCode(word, release) : limitMethodMask(word.toUpperCase());
      if (code !== undefined) return code;
      const [what, known] =
        location === undefined
          ? [`an IPP operation of CUPS ${release.name}`, operationNamesIn(release)]
          : ["a method that a Limit can name", LIMIT_METHODS];
      throw badOption(`${quote(word)} is not ${what}.${didYouMean(closestMatch(word, known))}`);
    }),
  );
}

/**
 * The words of a Limit for some operations. The stock Limit for printing also has Print-URI, which cupsd does not carry
 * out, and need not be split for that.
 */
export function limitWords({ limits }: Policy, codes: readonly number[]): string {
  const targets = limits.get(codes[0] ?? 0)?.section.targets ?? [];
  const isIdle = (code: number | undefined): boolean =>
    code !== undefined && code !== ANY_OPERATION && !GUARDS.has(code);
  const idle = targets.filter(({ code }) => isIdle(code));
  const isWhole =
    targets.length === codes.length + idle.length && codes.every((code) => targets.some((one) => one.code === code));
  return (isWhole ? targets.map(({ word }) => word.text) : codes.map(operationName)).join(" ");
}

/** The same options, with a task spelt as its Limit or Location. */
export function withoutTask<T extends Scope>(model: Model, options: T): T {
  if (options.task === undefined) return options;
  const task = readTaskName(options.task);
  const { files } = TASKS[task];
  if ((options.location ?? options.limit) !== undefined)
    throw badOption("A task chooses its own Location or Limit, so do not give one with it.");
  if (!files) {
    const policy = model.policies.get(asciiLower(options.policy ?? "")) ?? defaultPolicyOf(model);
    return { ...options, task: undefined, limit: limitWords(policy, operationsSetFor(task)) };
  }
  if (options.policy !== undefined) throw badOption(`No policy applies to ${task}.`);
  return { ...options, task: undefined, location: files.location };
}

export function checkScope(model: Model, given: Scope): Scope {
  const { location, policy, limit } = withoutTask(model, given);
  if (location !== undefined && policy !== undefined) throw badOption("Give a location or a policy, not both.");
  if ((location ?? policy ?? limit) !== undefined && model.kind !== "cupsd.conf")
    throw badOption("cups-files.conf has no blocks.");
  const policyName = limit !== undefined && location === undefined ? (policy ?? defaultPolicyOf(model).name) : policy;
  const scope = { location, limit, policy: policyName };
  if (limit !== undefined) limitCodes(model, scope);
  return scope;
}

export function placeOf({ location, policy, limit }: Scope): Place {
  if (location !== undefined) return limit === undefined ? "location" : "location-limit";
  if (policy === undefined) return "top";
  return limit === undefined ? "policy" : "policy-limit";
}

/** The Location or Policy of a scope, each time that it appears. */
export function outerSections(draft: Draft, { location, policy }: Scope): Section[] {
  if (location === undefined && policy === undefined) return [draft.model.top];
  return ownSections(draft, draft.model.top).filter(({ place, open }) =>
    place === "location"
      ? open?.value === location
      : policy !== undefined && asciiLower(open?.value ?? "") === asciiLower(policy),
  );
}

/** The Limit that applies to the scope's first word, and whether it stands for the scope's words and no others. */
export function findLimit(draft: Draft, scope: Scope): { limit: Section; exact: boolean } | undefined {
  const codes = limitCodes(draft.model, scope);
  const limits = outerSections(draft, scope).flatMap(({ sections }) => sections);
  if (scope.location !== undefined) {
    const limit = limits.find((each) => methodsOf(each) & (codes[0] ?? 0));
    return limit && { limit, exact: methodsOf(limit) === codes.reduce((mask, code) => mask | code, 0) };
  }
  const operations = (limit: Section): number[] => unique(operationsOf(limit, draft.model.release.traits));
  const limit = limits.find((each) => operations(each).includes(codes[0] ?? ANY_OPERATION));
  return (
    limit && {
      limit,
      exact: operations(limit).length === codes.length && codes.every((code) => operations(limit).includes(code)),
    }
  );
}

/** Several words are one scope if a Limit has exactly those. Otherwise operations that share a Limit stay together. */
export function splitScope(draft: Draft, scope: Scope): Scope[] {
  const words = wordsOf(scope.limit ?? "").map(({ text }) => text);
  if (words.length < 2 || findLimit(draft, scope)?.exact) return [scope];
  const policy = draft.model.policies.get(asciiLower(scope.policy ?? ""));
  const idOf = createInterner<unknown>();
  const groups = groupBy(words, (limit) => {
    const [code = ANY_OPERATION] = limitCodes(draft.model, { ...scope, limit });
    if (!policy || code === ANY_OPERATION) return limit;
    return `${idOf(findLimit(draft, { ...scope, limit })?.limit)} ${idOf(limitIn(policy, code))}`;
  });
  return [...groups.values()].map((group) => ({ ...scope, limit: group.join(" ") }));
}

/** Says something about a block only if the edits leave it new. */
export function whileNew(scope: Scope, text: string): LateNote {
  return (first, last) => (sectionsOf(last, scope).length > 0 && sectionsOf(first, scope).length === 0 ? [text] : []);
}

export function sectionsOf(draft: Draft, scope: Scope): Section[] {
  if (scope.limit === undefined) return outerSections(draft, scope);
  const found = findLimit(draft, scope);
  return found?.exact ? [found.limit] : [];
}

/** With a Limit that the scope shares with other operations, if it has none of its own. */
export function sectionsInForce(draft: Draft, scope: Scope): Section[] {
  if (scope.limit === undefined) return outerSections(draft, scope);
  const found = findLimit(draft, scope);
  return found ? [found.limit] : [];
}

/** The scope that stands for all of a block. */
export function scopeOfBlock(section: Section): Omit<Scope, "task"> {
  const { place, open, parent, targets } = section;
  if (place === "location") return { location: open?.value ?? "" };
  if (place === "policy") return { policy: open?.value ?? "" };
  const outer = parent?.open?.value ?? "";
  const words = targets.filter(({ code }) => code !== undefined).map(({ word }) => word.text);
  if (place === "policy-limit") return { policy: outer, limit: words.join(" ") };
  const methods = LIMIT_METHODS.filter((name) => name !== "ALL" && methodsOf(section) & (limitMethodMask(name) ?? 0));
  return { location: outer, limit: (isLimitExcept(section) ? methods : words).join(" ") };
}

export function describeTag({ location, policy, limit }: Scope): string {
  if (limit !== undefined) return `<Limit ${truncate(limit)}> in ${describeTag({ location, policy })}`;
  return location === undefined ? `<Policy ${truncate(policy ?? "")}>` : `<Location ${truncate(location)}>`;
}
