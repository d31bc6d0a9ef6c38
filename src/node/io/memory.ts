import { getHeapStatistics } from "node:v8";
import { CupsconfError } from "../../util/error.js";
import { decode } from "../../util/source.js";
import { type ConfigLocation, displayName, readConfigAt } from "./read-file.js";

/**
 * The measured heap use for each line of a file. A rewrite holds the file several times, and a comparison also holds
 * what differs.
 */
const BYTES_PER_LINE = 12_000;

/** A file with fewer bytes than this fits any heap, so its lines are not counted. */
const SMALL_FILE = 256 * 1024;

const MIB = 1024 * 1024;

function linesIn(source: Uint8Array): number {
  return source.length < SMALL_FILE ? 0 : (decode(source).text.match(/^[ \t]*[^#\s]/gm)?.length ?? 0);
}

/** Throws if the lines would not fit the heap. V8 would end the process, with no useful message. */
function assertHeapFits(subject: string, lines: number): void {
  const needed = lines * BYTES_PER_LINE;
  if (lines === 0 || needed < getHeapStatistics().heap_size_limit) return;
  const message = `${subject} ${lines} lines, too many for the memory that Node.js may use. Set NODE_OPTIONS=--max-old-space-size=${Math.ceil(needed / MIB)}.`;
  throw new CupsconfError("limit-exceeded", message);
}

/** Reads a file for work that needs far more memory than a lint, such as a rewrite. Throws if the heap is too small. */
export function readForHeavyWork(file: ConfigLocation): Uint8Array {
  const source = readConfigAt(file);
  assertHeapFits(`${displayName(file.path)} has`, linesIn(source));
  return source;
}

export function readForComparison(old: ConfigLocation, next: ConfigLocation): [Uint8Array, Uint8Array] {
  const before = readConfigAt(old);
  const after = readConfigAt(next);
  assertHeapFits("The two files have", linesIn(before) + linesIn(after));
  return [before, after];
}
