// Removes values from parsed JSON, and remembers where the rest stood.
//
// For example, { "Allow": [1, "a"] } without the path ["Allow", 0] is { "Allow": ["a"] }, and the original path of
// ["Allow", 0] in that copy is ["Allow", 1].

import { isRecord } from "../util/arguments.js";
import { groupBy } from "../util/collections.js";
import type { JsonPath } from "../util/error.js";

export interface PrunedJson {
  value: unknown;
  /** Converts a path in `value` to the path of the same thing before pruning. */
  originalPath(path: JsonPath): JsonPath;
}

function memberOf(container: unknown, step: JsonPath[number]): unknown {
  return typeof container === "object" && container !== null ? Reflect.get(container, step) : undefined;
}

/** A copy of `original` without the values at `paths`. Parts that lose nothing are shared with the original. */
export function prune(original: unknown, paths: readonly JsonPath[]): PrunedJson {
  const originalIndexes = new Map<unknown, number[]>();

  function copy(value: unknown, removed: readonly JsonPath[], depth: number): unknown {
    if (removed.length === 0) return value;
    const byStep = groupBy(removed, (path) => String(path[depth]));
    const pathsAt = (step: JsonPath[number]): readonly JsonPath[] => byStep.get(String(step)) ?? [];
    const isKept = (step: JsonPath[number]): boolean => pathsAt(step).every((path) => path.length > depth + 1);
    const copyMember = (step: JsonPath[number]): unknown => copy(memberOf(value, step), pathsAt(step), depth + 1);
    if (isRecord(value)) {
      const keys = Object.keys(value).filter(isKept);
      return Object.fromEntries(keys.map((key) => [key, copyMember(key)]));
    }
    if (!Array.isArray(value)) return value;
    const indexes = [...value.keys()].filter(isKept);
    const items = indexes.map(copyMember);
    originalIndexes.set(items, indexes);
    return items;
  }

  const value = copy(original, paths, 0);
  function originalPath(path: JsonPath): JsonPath {
    let container = value;
    return path.map((step) => {
      const originalStep = originalIndexes.get(container)?.[Number(step)] ?? step;
      container = memberOf(container, step);
      return originalStep;
    });
  }
  return { value, originalPath };
}
