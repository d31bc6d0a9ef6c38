import type { Release } from "../../../config/catalog/releases/releases.js";
import { type KeywordAndValue, readConfLine } from "../../../config/model/conf-line.js";
import { asciiLower, wordsOf } from "../../../util/words.js";

/** A directive or a tag, as cupsFileGetConf hands it to cupsctl. */
export interface CupsctlLine extends KeywordAndValue {
  /** The keyword in lower case, such as "listen", "<location" or "</location>". */
  name: string;
  indent: string;
  index: number;
}

/** Gives undefined for a comment or a blank line. */
export function readCupsctlLine(line: string, index: number, release: Release): CupsctlLine | undefined {
  const read = readConfLine(line, release.traits);
  return read && { ...read, name: asciiLower(read.keyword), indent: /^[ \t]*/.exec(line)?.[0] ?? "", index };
}

/** An opening tag without its value or its ">". cupsd does not start on one, so cupsctl has no server to write to. */
export function isBrokenTag({ name, value }: CupsctlLine): boolean {
  return value === null && ["<location", "<policy", "<limit"].includes(name);
}

export function operationsOf(limit: CupsctlLine): string[] {
  return wordsOf(limit.value ?? "").map((word) => word.text);
}

/** The line as cupsctl copies it. It does not escape the value again, so "a\#b" becomes "a#b". */
export function copyOf({ indent, keyword, value }: CupsctlLine): string {
  if (value === null) return indent + keyword;
  return `${indent}${keyword} ${value}${keyword.startsWith("<") ? ">" : ""}`;
}
