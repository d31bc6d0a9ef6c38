import { getHeapStatistics } from "node:v8";
import { CupsconfError } from "../text/error.js";
import { decode } from "../text/source.js";
import type { Located } from "./read-file.js";
import { displayName, readLocated } from "./read-file.js";

/** Measured: a rewrite or a comparison holds the file several times over. */
const BYTES_PER_LINE = 8000;

/** Below this size any heap will do. */
const SMALL_FILE = 256 * 1024;

const MIB = 1024 * 1024;

/** For work that needs far more memory than a lint. V8 ends a process whose heap is full, so this stops before. */
export function readForHeavyWork(file: Located): Uint8Array {
  const source = readLocated(file);
  if (source.length < SMALL_FILE) return source;
  const lines = decode(source).text.match(/^[ \t]*[^#\s]/gm)?.length ?? 0;
  const needed = lines * BYTES_PER_LINE;
  if (needed < getHeapStatistics().heap_size_limit) return source;
  throw new CupsconfError(
    "limit-exceeded",
    `${displayName(file.path)} has ${lines} lines, too many for the memory that Node.js may use. Set NODE_OPTIONS=--max-old-space-size=${Math.ceil(needed / MIB)}.`,
  );
}
