// Merges the many RequestChanges of a comparison into a few AccessChanges. For example, GET and HEAD, each gained at
// /admin and at /jobs by the same clients, become one change with two actions and two paths.

import { operationName } from "../../../config/catalog/operations/operations.js";
import { groupBy, type NonEmpty, unique } from "../../../util/collections.js";
import { NEW_QUEUE } from "../../decide/server/server.js";
import { clientLabels } from "../../matrix/classes/client-text.js";
import type { AccessChange, AccessOutcome } from "./access-change.js";
import { type ChangeFacts, changeFacts, type RequestKind } from "./change-facts.js";
import type { RequestChange, RequestComparison } from "./request-comparison.js";
import { describeSender } from "./sender.js";

/** Key for changes that are the same but for their requests and paths. */
function mergeKey({ direction, clients, sender, isHarmless, example }: ChangeFacts): string {
  const { policy, queue, form } = example;
  // NEW_QUEUE is only a placeholder for an ordinary queue, so it merges with requests that have no queue.
  const knownQueue = queue === NEW_QUEUE ? undefined : queue;
  return JSON.stringify([direction, clients, sender, isHarmless, policy, knownQueue, form !== undefined]);
}

function mergeOutcomes(first: AccessOutcome, all: readonly AccessOutcome[]): AccessOutcome {
  const lines = unique(all.flatMap((outcome) => outcome.lines));
  return { ...first, lines: lines.sort((a, b) => a - b) };
}

function mergeChanges(changes: NonEmpty<ChangeFacts>): ChangeFacts {
  const [first] = changes;
  const oldOutcomes = changes.map((change) => change.old);
  const newOutcomes = changes.map((change) => change.new);
  return {
    ...first,
    requests: unique(changes.flatMap(({ requests }) => requests)),
    paths: unique(changes.flatMap(({ paths }) => paths)),
    old: mergeOutcomes(first.old, oldOutcomes),
    new: mergeOutcomes(first.new, newOutcomes),
    isReported: changes.every(({ isReported }) => isReported),
  };
}

/** Merges the changes that have the same `mergeKey` and the same value of `field`. */
function mergeWithSame(field: "paths" | "requests", changes: readonly ChangeFacts[]): ChangeFacts[] {
  const groups = groupBy(changes, (change) => mergeKey(change) + JSON.stringify(change[field]));
  return [...groups.values()].map(mergeChanges);
}

function describeRequestKind(kind: RequestKind): string {
  if (typeof kind === "number") return operationName(kind);
  if (kind === "read-config") return "reading cupsd.conf";
  return kind === "save-config" ? "saving cupsd.conf" : kind;
}

function toAccessChange(facts: ChangeFacts): AccessChange {
  return {
    direction: facts.direction,
    from: clientLabels(facts.clients),
    who: describeSender(facts.sender),
    actions: facts.requests.map(describeRequestKind),
    paths: facts.paths,
    example: facts.example,
    old: facts.old,
    new: facts.new,
    ...(facts.isHarmless && { harmless: true }),
    ...(facts.isReported && { told: true }),
  };
}

/**
 * Merges the requests that change at the same path, then the paths that have the same requests, and words the result.
 * `isReported` says if a task change already reports a request change, which then gets `told`.
 */
export function describeRequestChanges(
  comparison: RequestComparison,
  changes: readonly RequestChange[],
  isReported: (change: RequestChange) => boolean = () => false,
): AccessChange[] {
  const facts = changes.map((change) => changeFacts(comparison, change, isReported(change)));
  const byPath = mergeWithSame("paths", facts);
  return mergeWithSame("requests", byPath).map(toAccessChange);
}
