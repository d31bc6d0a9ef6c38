import { limitIn } from "../access/decide/server/server.js";
import type { Place } from "../config/catalog/facts.js";
import {
  ANY_OPERATION,
  LIMIT_METHODS,
  operationCode,
  operationName,
  operationNamesIn,
} from "../config/catalog/operations/operations.js";
import { SUPPORTED_OPERATIONS, type TaskName } from "../config/catalog/operations/supported-operations.js";
import { ADMINISTRATIVE_TASKS, operationsToEditFor, readTaskName, TASKS } from "../config/catalog/operations/tasks.js";
import { isLimitExcept, type Model, type Policy, type Section } from "../config/model/model.js";
import { defaultPolicyOf } from "../config/model/read/default-policy.js";
import { limitMethodMask, methodsOf } from "../config/model/read/location-block.js";
import { operationsOf } from "../config/model/read/policy-block.js";
import { createInterner, groupBy, unique } from "../util/collections.js";
import { joinList } from "../util/english.js";
import { badOption } from "../util/error.js";
import { quote, truncate } from "../util/escape.js";
import { closestMatch, didYouMean } from "../util/typos.js";
import { asciiLower, wordsOf } from "../util/words.js";
import type { DeferredNote, Draft, NoteContent } from "./draft.js";
import { editableSections } from "./lines/placement.js";

/** The block that an edit or a lookup is about. With nothing given, the top level. */
export interface Scope {
  location?: string;
  policy?: string;
  /**
   * An HTTP method in a Location, or an IPP operation in a Policy; several with spaces between. Alone, it means the
   * default policy.
   */
  limit?: string;
  /**
   * A task, which stands for the Limit or Location that decides who may do it. It replaces `limit` and `location`.
   * "administer" stands for several blocks, so only set, add and unset take it.
   */
  task?: TaskName | "administer";
}

export function isAdministerTask({ task }: Scope): boolean {
  return asciiLower(task ?? "") === "administer";
}

export function refuseBlockWithTask({ location, limit }: Scope): void {
  if ((location ?? limit) !== undefined)
    throw badOption("A task chooses its own Location or Limit, so do not give one with it.");
}

function methodCode(word: string): number {
  const mask = limitMethodMask(word.toUpperCase());
  if (mask !== undefined) return mask;
  throw badOption(
    `${quote(word)} is not a method that a Limit can name.${didYouMean(closestMatch(word, LIMIT_METHODS))}`,
  );
}

function knownOperationCode(word: string, { release }: Model): number {
  const code = operationCode(word, release);
  if (code !== undefined) return code;
  const hint = didYouMean(closestMatch(word, operationNamesIn(release)));
  throw badOption(`${quote(word)} is not an IPP operation of CUPS ${release.name}.${hint}`);
}

/**
 * The code of each word of a scope's Limit: a method mask in a Location, or an operation code. Throws at an unknown
 * word.
 */
export function limitCodes(model: Model, { location, limit = "" }: Scope): number[] {
  const words = wordsOf(limit).map(({ text }) => text);
  if (words.length === 0) throw badOption("A Limit needs a method or an operation.");
  return unique(words.map((word) => (location === undefined ? knownOperationCode(word, model) : methodCode(word))));
}

/**
 * The words for a Limit that covers these operations. An existing Limit's words are used if it only adds operations
 * that cupsd does not implement. The stock Limit for printing has Print-URI, and need not be split because of that.
 */
function limitWords({ limits }: Policy, codes: readonly number[]): string {
  const targets = limits.get(codes[0] ?? 0)?.section.targets ?? [];
  const unimplemented = targets.filter(
    ({ code }) => code !== undefined && code !== ANY_OPERATION && !SUPPORTED_OPERATIONS.has(code),
  );
  const coversAll = codes.every((code) => targets.some((target) => target.code === code));
  const coversNoOthers = targets.length === codes.length + unimplemented.length;
  const words = coversAll && coversNoOthers ? targets.map(({ word }) => word.text) : codes.map(operationName);
  return words.join(" ");
}

/** Replaces the `task` of the options with the Limit or Location that decides it. */
export function resolveTask<T extends Scope>(model: Model, options: T): T {
  if (options.task === undefined) return options;
  if (isAdministerTask(options)) {
    const tasks = joinList(ADMINISTRATIVE_TASKS, "or");
    throw badOption(`administer stands for several blocks, so it is only for editing a directive. Give ${tasks}.`);
  }
  const task = readTaskName(options.task);
  const { files } = TASKS[task];
  refuseBlockWithTask(options);
  if (!files) {
    const policy = model.policies.get(asciiLower(options.policy ?? "")) ?? defaultPolicyOf(model);
    return { ...options, task: undefined, limit: limitWords(policy, operationsToEditFor(task)) };
  }
  if (options.policy !== undefined) throw badOption(`No policy applies to ${task}.`);
  return { ...options, task: undefined, location: files.location };
}

/** Validates a scope and resolves it: a task becomes its block, and a Limit without a block gets the default Policy. */
export function resolveScope(model: Model, given: Scope): Scope {
  const { location, policy, limit } = resolveTask(model, given);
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

/**
 * The scope's Location or Policy, once for each time that the file has it. The top level if the scope names neither.
 */
export function outerSections(draft: Draft, { location, policy }: Scope): Section[] {
  if (location === undefined && policy === undefined) return [draft.model.top];
  return editableSections(draft, draft.model.top).filter(({ place, open }) =>
    place === "location"
      ? open?.value === location
      : policy !== undefined && asciiLower(open?.value ?? "") === asciiLower(policy),
  );
}

/**
 * The Limit that covers the scope's first method or operation. It is `exact` if it covers all of them and no others.
 */
export function findLimit(draft: Draft, scope: Scope): { limit: Section; exact: boolean } | undefined {
  const codes = limitCodes(draft.model, scope);
  const limits = outerSections(draft, scope).flatMap(({ sections }) => sections);
  if (scope.location !== undefined) {
    const limit = limits.find((each) => (methodsOf(each) & (codes[0] ?? 0)) !== 0);
    const wantedMethods = codes.reduce((mask, code) => mask | code, 0);
    return limit && { limit, exact: methodsOf(limit) === wantedMethods };
  }
  const operationsIn = (limit: Section): number[] => unique(operationsOf(limit, draft.model.release.traits));
  const limit = limits.find((each) => operationsIn(each).includes(codes[0] ?? ANY_OPERATION));
  if (!limit) return undefined;
  const covered = operationsIn(limit);
  return { limit, exact: covered.length === codes.length && codes.every((code) => covered.includes(code)) };
}

/**
 * Splits a scope with several methods or operations into those that can be edited as one Limit. It stays whole if a
 * Limit has exactly its words. Otherwise only the operations that share a Limit now stay together.
 */
export function splitScope(draft: Draft, scope: Scope): Scope[] {
  const words = wordsOf(scope.limit ?? "").map(({ text }) => text);
  if (words.length < 2 || findLimit(draft, scope)?.exact) return [scope];
  const policy = draft.model.policies.get(asciiLower(scope.policy ?? ""));
  const idOf = createInterner<unknown>();
  const groupKeyOf = (word: string): string => {
    const single = { ...scope, limit: word };
    const code = limitCodes(draft.model, single)[0] ?? ANY_OPERATION;
    if (!policy || code === ANY_OPERATION) return word;
    const listedIn = findLimit(draft, single)?.limit;
    const rulesInForce = limitIn(policy, code);
    return `${idOf(listedIn)} ${idOf(rulesInForce)}`;
  };
  return [...groupBy(words, groupKeyOf).values()].map((group) => ({ ...scope, limit: group.join(" ") }));
}

/** A note that is shown only if the scope's block was missing before all the edits, and exists after them. */
export function noteIfCreated(scope: Scope, note: NoteContent): DeferredNote {
  return (first, last) => (sectionsOf(last, scope).length > 0 && sectionsOf(first, scope).length === 0 ? [note] : []);
}

/** The blocks that are exactly this scope. A Limit that also covers other methods or operations does not count. */
export function sectionsOf(draft: Draft, scope: Scope): Section[] {
  if (scope.limit === undefined) return outerSections(draft, scope);
  const found = findLimit(draft, scope);
  return found?.exact ? [found.limit] : [];
}

/** The blocks that apply to a scope, including a Limit that it shares with other methods or operations. */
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
