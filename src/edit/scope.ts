import { LocationIndex } from "../access/locations.js";
import { limitIn } from "../access/server.js";
import { describeSection } from "../access/steps.js";
import type { Place } from "../catalog/facts.js";
import { ANY_OPERATION, LIMIT_METHODS, operationCode, operationNamesIn } from "../catalog/operations.js";
import { builtInPolicy, defaultPolicyOf } from "../model/default-policy.js";
import type { Model, Section } from "../model/model.js";
import { limitMethodMask, methodsOf } from "../model/read-location.js";
import { operationsOf } from "../model/read-policy.js";
import { unique } from "../text/collections.js";
import { CupsconfError } from "../text/error.js";
import { didYouMean, fold, nearest, quote, wordsOf } from "../text/words.js";
import { bodyOf, insertBlock, type Outline, removeBlock, retag, usualPlace } from "./block-edits.js";
import { codeOf } from "./directive-edits.js";
import type { Draft } from "./draft.js";
import { ownSections } from "./placement.js";
import { writeTag } from "./write-value.js";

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
function limitCodes({ release }: Model, { location, limit = "" }: Scope): number[] {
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
  return policy === undefined ? "top" : limit === undefined ? "policy" : "policy-limit";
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

export interface Created {
  draft: Draft;
  notes: string[];
}

/** A new block starts out with the rules that applied before, so that creating it changes nothing by itself. */
function createOuter(draft: Draft, { location, policy = "" }: Scope): Created {
  const { model } = draft;
  const open =
    location === undefined ? writeTag("Policy", policy, model.release) : writeTag("Location", location, model.release);
  let body: Outline["body"];
  let origin: string;
  if (location === undefined) {
    const fallback = defaultPolicyOf(model).builtIn ? builtInPolicy(model.release, true) : defaultPolicyOf(model);
    [body, origin] = [
      fallback.sections.flatMap(bodyOf),
      fallback.builtIn ? "the built-in policy" : `the policy ${quote(fallback.name)}`,
    ];
  } else {
    const section = new LocationIndex(model).forPrefix(location, "GET")?.section;
    const covering = section?.place === "location-limit" ? section.parent : section;
    const all = model.top.sections.filter(
      ({ place, open }) => place === "location" && open?.value === covering?.open?.value,
    );
    [body, origin] = covering
      ? [all.flatMap(bodyOf), describeSection(covering)]
      : [["Order allow,deny"], "a path with no Location"];
  }
  const edit = insertBlock(
    draft,
    model.top,
    { open, body },
    usualPlace(draft, model.top, location === undefined ? "policy" : "location"),
  );
  return { draft: draft.with([edit]), notes: [`Created ${open} with the rules of ${origin}.`] };
}

function wordOf(draft: Draft, scope: Scope): string {
  const word = scope.limit?.trim() ?? "";
  return scope.location === undefined
    ? (operationNamesIn(draft.model.release).find((name) => fold(name) === fold(word)) ?? word)
    : word.toUpperCase();
}

/** The tag's words once the scope's word no longer falls under it. */
function wordsWithout(draft: Draft, limit: Section, scope: Scope): string {
  const [code] = limitCodes(draft.model, scope);
  const words = limit.targets.map(({ word }) => word.text);
  if (fold(limit.open?.keyword ?? "") === "<limitexcept") return [...words, wordOf(draft, scope)].join(" ");
  const spelt = limit.targets.flatMap(({ word, code: own }) =>
    scope.location !== undefined && word.text === "ALL"
      ? LIMIT_METHODS.filter((method) => method !== "ALL" && limitMethodMask(method) !== code)
      : own === code
        ? []
        : [word.text],
  );
  return spelt.join(" ");
}

function createLimit(draft: Draft, scope: Scope): Created {
  const outer = outerSections(draft, scope);
  const parent = outer.at(-1) as Section;
  const word = wordOf(draft, scope);
  const open = writeTag("Limit", word, draft.model.release);
  const shared = findLimit(draft, scope)?.limit;
  if (shared) {
    const edits = [
      ...retag(draft, shared, wordsWithout(draft, shared, scope)),
      insertBlock(draft, shared.parent as Section, { open, body: bodyOf(shared) }, { after: shared }),
    ];
    return {
      draft: draft.with(edits),
      notes: [`Moved ${word} out of the Limit on line ${shared.open?.node.line} into one of its own.`],
    };
  }
  if (scope.location !== undefined) {
    // cupsd corrupts a list that a Limit inherits and adds to, so the Limit goes first and gets its own copy.
    const body = outer.flatMap(({ entries }) => entries.map(codeOf));
    return {
      draft: draft.with([insertBlock(draft, outer[0] as Section, { open, body }, "start")]),
      notes: [`Created ${open} with the rules of its Location.`],
    };
  }
  const policy = draft.model.policies.get(fold(scope.policy ?? ""));
  const before = policy && limitIn(policy, limitCodes(draft.model, scope)[0] ?? ANY_OPERATION)?.section;
  const body = before
    ? bodyOf(before)
    : [`Order ${draft.model.release.traits.unlistedOperationIsAllowed ? "deny,allow" : "allow,deny"}`];
  const edit = insertBlock(draft, parent, { open, body }, usualPlace(draft, parent, "policy-limit"));
  return {
    draft: draft.with([edit]),
    notes: [`Created ${open}${before ? " with the rules that applied to it before" : ""}.`],
  };
}

export function ensureScope(start: Draft, scope: Scope): Created {
  const outer = outerSections(start, scope).length > 0 ? { draft: start, notes: [] } : createOuter(start, scope);
  const reached = outerSections(outer.draft, scope).length > 0;
  const inner =
    !reached || sectionsOf(outer.draft, scope).length > 0
      ? { draft: outer.draft, notes: [] }
      : createLimit(outer.draft, scope);
  if (sectionsOf(inner.draft, scope).length > 0) return { draft: inner.draft, notes: [...outer.notes, ...inner.notes] };
  throw new CupsconfError(
    "broken-blocks",
    "cupsd would not see the new block, because the blocks around it are broken. cupsconf lint says how.",
  );
}

/** An operation that shares its Limit is only taken out of the tag. */
export function removeScope(draft: Draft, scope: Scope): Draft {
  if (placeOf(scope) === "top") throw invalid("Name a directive, or a block to remove.");
  const found = scope.limit === undefined ? undefined : findLimit(draft, scope);
  if (scope.limit === undefined)
    return outerSections(draft, scope).reduce(
      (current) => current.with(removeBlock(current, outerSections(current, scope)[0] as Section)),
      draft,
    );
  if (!found) return draft;
  const next = draft.with(
    found.exact ? removeBlock(draft, found.limit) : retag(draft, found.limit, wordsWithout(draft, found.limit, scope)),
  );
  return next === draft ? draft : removeScope(next, scope);
}
