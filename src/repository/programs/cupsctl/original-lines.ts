import type { Release } from "../../../config/catalog/releases/releases.js";
import { groupBy } from "../../../util/collections.js";
import { operationsOf, readCupsctlLine } from "./directives.js";

export interface CupsctlOutputLine {
  text: string;
  /** The line of the old file that cupsctl was reading when it wrote this one. */
  index: number;
}

/** Equal keys mean the same directive with the same value. A comment or a blank line has no key. */
export function meaningKey(line: string, release: Release): string | undefined {
  const directive = readCupsctlLine(line, 0, release);
  if (!directive) return undefined;
  const value = directive.name === "<limit" ? operationsOf(directive).join(" ") : directive.value;
  return `${directive.name} ${value ?? ""}`;
}

/** For each item, the first defined one from there on, or `end`. */
function nextDefined(indexes: readonly (number | undefined)[], end: number): number[] {
  const reversed: number[] = [];
  for (const index of [...indexes].reverse()) reversed.push(index ?? reversed.at(-1) ?? end);
  return reversed.reverse();
}

/** For each output line, the index of the old line that it repeats, if there is one. The indexes ascend. */
function findOriginals(
  oldKeys: readonly (string | undefined)[],
  output: readonly CupsctlOutputLine[],
  release: Release,
): (number | undefined)[] {
  const keys = output.map(({ text }) => meaningKey(text, release));
  let lastCopied = -1;
  const copied = output.map(({ index }, position) => {
    if (index === lastCopied || keys[position] === undefined || keys[position] !== oldKeys[index]) return undefined;
    lastCopied = index;
    return index;
  });

  // cupsctl also removes a line and writes it again nearby, as it does with the Order of a Location.
  const indexesByKey = groupBy(oldKeys.keys(), (index) => oldKeys[index]);
  const nextCopied = nextDefined(copied, oldKeys.length);
  let previous = -1;
  return keys.map((key, position) => {
    const candidates = key === undefined ? undefined : indexesByKey.get(key);
    const end = nextCopied[position] ?? oldKeys.length;
    const original = copied[position] ?? candidates?.find((index) => index > previous && index < end);
    previous = original ?? previous;
    return original;
  });
}

/** cupsctl's output, with the old file's comments and blank lines, and its spelling of each line that stays. */
export function keepOriginalLines(
  lines: readonly string[],
  output: readonly CupsctlOutputLine[],
  release: Release,
): string[] {
  const oldKeys = lines.map((line) => meaningKey(line, release));
  const originals = findOriginals(oldKeys, output, release);
  const nextOriginals = nextDefined(originals, lines.length);

  const result: string[] = [];
  let next = 0;
  const keepCommentsBefore = (end: number): void => {
    for (; next < end; next++) if (oldKeys[next] === undefined) result.push(lines[next] ?? "");
  };
  for (const [position, { text, index }] of output.entries()) {
    const original = originals[position];
    keepCommentsBefore(original ?? Math.min(index, nextOriginals[position] ?? index));
    result.push(original === undefined ? text.trimEnd() : (lines[original] ?? text));
  }
  keepCommentsBefore(lines.length);
  return result;
}
