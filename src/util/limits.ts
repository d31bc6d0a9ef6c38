import { CupsconfError } from "./error.js";

export const LIMITS = {
  /** The size of a container image's archive, with its layers unpacked. */
  archiveBytes: 32 * 1024 ** 3,
  archiveEntries: 2_000_000,
  archiveBytesInMemory: 96 * 1024 ** 2,
  bytes: 8 * 1024 * 1024,
  lines: 250_000,
  /** Every word becomes a token of the tree. A comment counts as one word. */
  words: 1_000_000,
  /** The lexer's patterns need stack for each word of a line. */
  lineLength: 1024 * 1024,
  nesting: 32,
  includeDepth: 16,
  includes: 256,
  extendsDepth: 64,
  settingsLayers: 10_000,
  jsonBytes: 32 * 1024 * 1024,
  /** The next three limits bound the memory for JSON. An exported file of `jsonBytes` stays below them. */
  jsonValues: 1_500_000,
  /** The values in one array or object, and also the comments in a document. */
  jsonMembers: 250_000,
  /** The line ends and escapes in a JSON document. */
  jsonLinesAndEscapes: 3_000_000,
  /** The size of a deployment file: a script, or the YAML documents that may hold a config. */
  deploymentFileBytes: 512 * 1024,
  /** These three bound the work of following one deployment file, with the scripts that it runs. */
  deploymentCommands: 50_000,
  deploymentSedRuns: 2000,
  deploymentCharacters: 32 * 1024 * 1024,
  edits: 20_000,
  requests: 100_000,
  jsonNesting: 100,
  /** After this many errors, the check of a JSON document against its schema stops. */
  schemaErrors: 10_000,
} as const;

export function limitExceeded(what: string): CupsconfError {
  return new CupsconfError("limit-exceeded", `${what}, which is over cupsconf's limit.`);
}

export function checkSize(text: string, subject = "The input"): void {
  if (text.length > LIMITS.bytes) throw limitExceeded(`${subject} is larger than ${LIMITS.bytes / 1024 / 1024} MiB`);
  if (text.length <= LIMITS.lines) return;
  const lineEnd = /\r\n?|\n|$/g;
  for (let line = 1, start = 0; start < text.length; line++, start = lineEnd.lastIndex) {
    if (line > LIMITS.lines) throw limitExceeded(`${subject} has more than ${LIMITS.lines} lines`);
    lineEnd.test(text);
    if (lineEnd.lastIndex - start > LIMITS.lineLength) throw limitExceeded(`Line ${line} is longer than 1 MiB`);
  }
  const word = /#[^\r\n]*|[^\s#]+/g;
  for (let count = 1; text.length > LIMITS.words && word.test(text); count++)
    if (count > LIMITS.words) throw limitExceeded(`${subject} has more than ${LIMITS.words} words`);
}
