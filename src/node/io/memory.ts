import { getHeapStatistics } from "node:v8";
import { CupsconfError } from "../../util/error.js";
import { decode } from "../../util/source.js";
import { displayName, type Located, readLocated } from "./read-file.js";

/** Measured: a rewrite holds the file several times over, and a comparison what differs besides. */
const BYTES_PER_LINE = 12_000;

/** Below this size any heap will do. */
const SMALL_FILE = 256 * 1024;

const MIB = 1024 * 1024;

function linesIn(source: Uint8Array): number {
  return source.length < SMALL_FILE ? 0 : (decode(source).text.match(/^[ \t]*[^#\s]/gm)?.length ?? 0);
}

/** V8 ends a process whose heap is full, so this stops before. */
function checkRoom(subject: string, lines: number): void {
  const needed = lines * BYTES_PER_LINE;
  if (lines === 0 || needed < getHeapStatistics().heap_size_limit) return;
  const message = `${subject} ${lines} lines, too many for the memory that Node.js may use. Set NODE_OPTIONS=--max-old-space-size=${Math.ceil(needed / MIB)}.`;
  throw new CupsconfError("limit-exceeded", message);
}

/** For work that needs far more memory than a lint. */
export function readForHeavyWork(file: Located): Uint8Array {
  const source = readLocated(file);
  checkRoom(`${displayName(file.path)} has`, linesIn(source));
  return source;
}

export function readForComparison(old: Located, next: Located): [Uint8Array, Uint8Array] {
  const [before, after] = [readLocated(old), readLocated(next)];
  checkRoom("The two files have", linesIn(before) + linesIn(after));
  return [before, after];
}
