// What a text that was taken out of a holder is: a whole config, a fragment, or nothing that can be checked.

import type { FileKind } from "../config/catalog/facts.js";
import { baseName, hasCupsdName, kindOfFileName } from "../config/catalog/file-names.js";
import { findRelease } from "../config/catalog/releases/releases.js";
import { countLines, hasListener } from "../config/model/load/line-counts.js";
import { maskMarkup, PLACEHOLDER_MARK } from "../config/syntax/template.js";
import type { Embedded, EmbeddedContents } from "./embedded.js";
import type { MappedText } from "./mapped-text.js";

/** Undefined for a path that is not one of our files, a backup of one included. */
export function kindOfPath(path: string): FileKind | undefined {
  const name = baseName(path.trim());
  return hasCupsdName(name) && /^\S+\.conf$/.test(name) && !isAboutCupsd(path) ? kindOfFileName(name) : undefined;
}

/** tmpfiles.d, supervisor and their like name a file after the service that it is for. */
function isAboutCupsd(path: string): boolean {
  return /(?:\.d|\/init|\/supervisor\w*)\/cupsd\.conf$/.test(path) && !/\/cups\//.test(path);
}

/** Without comments, and without the lines that markup writes whole. */
export function literalLines(text: string): string[] {
  const { lines } = countLines(maskMarkup(text), findRelease(undefined));
  return lines.filter((line) => !line.startsWith(PLACEHOLDER_MARK));
}

/** For a text that nothing names as ours. */
export function leavesNoDoubt(text: string): boolean {
  const { lines, known, evidence, apache } = countLines(literalLines(text).join("\n"), findRelease(undefined));
  const isSigned = evidence === "strong" || (evidence === "weak" && apache === 0);
  return isSigned && known >= 2 && known >= lines.length * 0.75;
}

/** For a text that nothing calls whole or a part. */
export function seemsWhole(text: string): boolean {
  return hasListener(text) || (/^\s*<Location /im.test(text) && /^\s*<Policy /im.test(text));
}

/** A text that has only placeholders is named as not checked, and one with only comments is nothing. */
export function contentsOf(source: MappedText, facts: Omit<Embedded, "text" | "locate">): EmbeddedContents {
  const { text } = source;
  if (literalLines(text).length > 0)
    return { configs: [{ ...facts, text, locate: (span) => source.locate(span) }], changes: [] };
  const start = text.search(/(?<=^[ \t]*)[^#\s]/m);
  return { configs: [], changes: start < 0 ? [] : [{ offset: source.originOf(start), by: "placeholder" }] };
}
