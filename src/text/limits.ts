import { CupsconfError } from "./error.js";

export const LIMITS = {
  bytes: 8 * 1024 * 1024,
  lines: 250_000,
  nesting: 32,
  includeDepth: 16,
  includes: 256,
  jsonBytes: 32 * 1024 * 1024,
  jsonNesting: 100,
} as const;

export function limitExceeded(what: string): CupsconfError {
  return new CupsconfError("limit-exceeded", `${what}, which is past cupsconf's limit.`);
}

export const TOO_LARGE: string = `The input is larger than ${LIMITS.bytes / 1024 / 1024} MiB`;

export function checkSize(text: string): void {
  if (text.length > LIMITS.bytes) throw limitExceeded(TOO_LARGE);
  if (text.length <= LIMITS.lines) return;
  const lineEnd = /\r\n?|\n/g;
  let count = 0;
  while (lineEnd.test(text)) {
    if (++count > LIMITS.lines) throw limitExceeded(`The input has more than ${LIMITS.lines} lines`);
  }
}
