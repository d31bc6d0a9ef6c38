// Keeps a Policy short: operations that have the same access rules share one Limit.

import { settingChanges } from "../../access/diff/diff.js";
import { ANY_OPERATION } from "../../config/catalog/operations/operations.js";
import { operationsInSameStockLimit } from "../../config/catalog/operations/stock-limits.js";
import type { Model, Section } from "../../config/model/model.js";
import { MAX_LIMIT_OPERATIONS } from "../../config/model/read/policy-block.js";
import { type BlockOutline, bodyOf, removeBlock, replaceTagArgument } from "../../edit/blocks/block-edits.js";
import type { Draft } from "../../edit/draft.js";
import type { TextEdit } from "../../util/edit.js";
import { tryOrUndefined } from "../../util/error.js";
import { asciiLower } from "../../util/words.js";

/** `Order deny,allow` is the default of a Limit, so that line changes nothing. */
export function isDefaultOrder(line: BlockOutline["body"][number]): boolean {
  return typeof line === "string" && /^Order\s+deny,\s*allow$/i.test(line);
}

/**
 * A key for comparing the lines of two Limits. It ignores their order, their spacing and the case of directive names.
 */
function bodyKey(body: BlockOutline["body"]): string {
  const lines = body.filter((line) => !isDefaultOrder(line)).map(String);
  const normalised = lines.map((line) => line.replace(/^\S+/, asciiLower).replace(/\s+/g, " "));
  return normalised.sort().join("\n");
}

function operationsListed({ targets }: Section): number[] {
  return targets.flatMap(({ code }) => code ?? []);
}

/**
 * Finds a Limit that has the lines of `body` and room for the operations. Of several, it takes the one that lists most
 * of the operations that are listed beside them in the default cupsd.conf.
 */
export function findLimitWithBody(
  limits: readonly Section[],
  body: BlockOutline["body"],
  operations: readonly number[],
): Section | undefined {
  const neighbours = operations.flatMap(operationsInSameStockLimit);
  const closeness = (limit: Section): number =>
    operationsListed(limit).filter((code) => neighbours.includes(code)).length;
  const canJoin = (limit: Section): boolean => {
    const listed = operationsListed(limit);
    const hasRoom = listed.length + operations.length <= MAX_LIMIT_OPERATIONS;
    // A tag with an unknown word may have been cut off, and has to be restored first.
    const isWhole = listed.length === limit.targets.length;
    return listed.length > 0 && !listed.includes(ANY_OPERATION) && hasRoom && isWhole;
  };
  const key = bodyKey(body);
  // Comparing AuthType first rules out most Limits without reading their lines.
  const hasAuthType = key.includes("authtype ");
  const hasSameBody = (limit: Section): boolean =>
    hasAuthType === (limit.rules?.setBy.authType !== undefined) && key === bodyKey(bodyOf(limit));
  return limits
    .filter(hasSameBody)
    .filter(canJoin)
    .sort((a, b) => closeness(b) - closeness(a))[0];
}

export function addToLimit(draft: Draft, limit: Section, operations: string): TextEdit[] {
  return replaceTagArgument(draft, limit, `${limit.open?.value} ${operations}`);
}

function isPolicyLimit({ place }: Section): boolean {
  return place === "policy-limit";
}

/**
 * The Limit among `limits` that an original one has become. Operations may have moved out of it, so that is the one
 * with some of its operations that still has its lines, or else the one with most of its operations.
 */
function successorOf(original: Section, limits: readonly Section[]): Section | undefined {
  const operations = operationsListed(original);
  const sharedCount = (limit: Section): number =>
    operationsListed(limit).filter((code) => operations.includes(code)).length;
  const inSamePolicy = limits.filter(({ parent }) => parent?.open?.value === original.parent?.open?.value);
  const candidates = inSamePolicy
    .filter((limit) => sharedCount(limit) > 0)
    .sort((a, b) => sharedCount(b) - sharedCount(a));
  const key = bodyKey(bodyOf(original));
  return candidates.find((limit) => bodyKey(bodyOf(limit)) === key) ?? candidates[0];
}

/** Identifies a Limit across two versions of a file, by its Policy's name and its operations. */
function limitKey({ open, parent }: Section): string {
  return `${parent?.open?.value} ${open?.value}`;
}

/** The Limits of `draft` that edits have created. What is left of a Limit that was split is not among them. */
function createdLimits(original: Model, draft: Draft): Section[] {
  const originals = original.sections.filter(isPolicyLimit);
  const limits = draft.model.sections.filter(isPolicyLimit);
  const originalKeys = new Set(originals.map(limitKey));
  const currentKeys = new Set(limits.map(limitKey));
  const withNewTag = limits.filter((limit) => !originalKeys.has(limitKey(limit)));
  const retagged = originals.filter((limit) => !currentKeys.has(limitKey(limit)));
  const successors = retagged.map((limit) => successorOf(limit, withNewTag));
  return withNewTag.filter((limit) => !successors.includes(limit));
}

/** Looks for a comment inside the block, or on the line above it. */
function hasComment(draft: Draft, { open, close }: Section): boolean {
  const openIndex = (open?.node.line ?? 1) - 1;
  return draft.document.lines.slice(openIndex - 1, close?.node.line).some(({ comment }) => comment);
}

/**
 * Moves a Limit's operations to one with the same lines. Undefined if there is none, or if the meaning would change.
 */
function joinLimit(draft: Draft, limit: Section): Draft | undefined {
  const others = limit.parent?.sections.filter((other) => other !== limit) ?? [];
  const target = findLimitWithBody(others, bodyOf(limit), operationsListed(limit));
  if (!target) return undefined;
  const edits = tryOrUndefined(() => [
    ...addToLimit(draft, target, limit.open?.value ?? ""),
    ...removeBlock(draft, limit),
  ]);
  if (!edits) return undefined;
  const joined = draft.with(edits);
  return settingChanges([draft.model, joined.model]).length === 0 ? joined : undefined;
}

/** Merges each Limit that is new in `draft` into another with the same lines, where there is one. */
export function mergeDuplicateLimits(original: Model, draft: Draft): Draft {
  // A whole new Policy is the one that CUPS ships, and keeps its Limits.
  const isInOriginalPolicy = ({ parent }: Section): boolean =>
    original.policies.has(asciiLower(parent?.open?.value ?? ""));
  const newLimits = createdLimits(original, draft).filter(
    (limit) => isInOriginalPolicy(limit) && !hasComment(draft, limit),
  );
  for (const limit of newLimits.reverse()) {
    const joined = joinLimit(draft, limit);
    if (joined) return mergeDuplicateLimits(original, joined);
  }
  return draft;
}
