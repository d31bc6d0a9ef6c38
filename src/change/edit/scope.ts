import type { Place } from "../../catalog/facts.js";
import { ANY_OPERATION, LIMIT_METHODS, operationCode, operationNamesIn } from "../../catalog/operations.js";
import { defaultPolicyOf } from "../../model/default-policy.js";
import { limitMethodMask, methodsOf } from "../../model/location-block.js";
import type { Model, Section } from "../../model/model.js";
import { operationsOf } from "../../model/policy-block.js";
import { unique } from "../../text/collections.js";
import { CupsconfError } from "../../text/error.js";
import { didYouMean, fold, nearest, quote, wordsOf } from "../../text/words.js";
import type { Draft } from "../draft.js";
import { ownSections } from "./placement.js";

/** Where in a file. With nothing given, the top level. */
export interface Scope {
  location?: string;
  policy?: string;
  /** An HTTP method in a Location, or an IPP operation in a Policy; several with spaces between. Alone, it means the default policy. */
  limit?: string;
}

function invalid(message: string): CupsconfError {
  return new CupsconfError("invalid-option", message);
}

/** The code of each word: a method mask or an operation. */
export function limitCodes({ release }: Model, { location, limit = "" }: Scope): number[] {
  const words = wordsOf(limit).map(({ text }) => text);
  if (words.length === 0) throw invalid("A Limit needs a method or an operation.");
  return unique(
    words.map((word) => {
      const code = location === undefined ? operationCode(word, release) : limitMethodMask(word.toUpperCase());
      if (code !== undefined) return code;
      const [what, known] =
        location === undefined
          ? [`an IPP operation of CUPS ${release.name}`, operationNamesIn(release)]
          : ["a method that a Limit can name", LIMIT_METHODS];
      throw invalid(`${quote(word)} is not ${what}.${didYouMean(nearest(word, known))}`);
    }),
  );
}

export function checkScope(model: Model, { location, policy, limit }: Scope): Scope {
  if (location !== undefined && policy !== undefined) throw invalid("Give a location or a policy, not both.");
  if ((location ?? policy ?? limit) !== undefined && model.kind !== "cupsd.conf")
    throw invalid("cups-files.conf has no blocks.");
  const scope = {
    location,
    limit,
    policy: limit !== undefined && location === undefined ? (policy ?? defaultPolicyOf(model).name) : policy,
  };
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
    place === "location" ? open?.value === location : policy !== undefined && fold(open?.value ?? "") === fold(policy),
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

/** Several words are one scope if a Limit has exactly those. Otherwise each is edited on its own. */
export function splitScope(draft: Draft, scope: Scope): Scope[] {
  const words = wordsOf(scope.limit ?? "");
  return words.length < 2 || findLimit(draft, scope)?.exact
    ? [scope]
    : words.map(({ text }) => ({ ...scope, limit: text }));
}

export function sectionsOf(draft: Draft, scope: Scope): Section[] {
  if (scope.limit === undefined) return outerSections(draft, scope);
  const found = findLimit(draft, scope);
  return found?.exact ? [found.limit] : [];
}
