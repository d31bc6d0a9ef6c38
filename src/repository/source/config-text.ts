// Whether a text that stands inside another file is a config, and whether it is a whole one.

import { findRelease } from "../../config/catalog/releases/releases.js";
import { countLines, hasListener } from "../../config/model/load/line-counts.js";
import { findMarkup, maskMarkup, PLACEHOLDER_MARK } from "../../config/syntax/template.js";

const MIN_SHARE_OF_KNOWN_LINES = 0.75;

/** The lines of a text without its comments, and without those that markup writes whole. */
export function literalLines(text: string): string[] {
  const { lines } = countLines(maskMarkup(text), findRelease(undefined));
  return lines.filter((line) => !line.startsWith(PLACEHOLDER_MARK));
}

/** Whether a text that nothing names as a cupsd.conf reads so much like one that it can be nothing else. */
export function isClearlyConfig(text: string): boolean {
  const { lines, known, evidence, apache } = countLines(literalLines(text).join("\n"), findRelease(undefined));
  const hasCupsWord = evidence === "strong" || (evidence === "weak" && apache === 0);
  return hasCupsWord && known >= 2 && known >= lines.length * MIN_SHARE_OF_KNOWN_LINES;
}

/** Whether a text that nothing calls whole or a part has what a whole cupsd.conf has. */
export function seemsWhole(text: string): boolean {
  return hasListener(text) || (/^\s*<Location /im.test(text) && /^\s*<Policy /im.test(text));
}

/** Whether markup can change what cupsd reads. A placeholder in a comment cannot. */
export function hasPlaceholders(text: string): boolean {
  const isInComment = (offset: number): boolean => text.slice(text.lastIndexOf("\n", offset) + 1, offset).includes("#");
  return findMarkup(text).some(({ start, control }) => control || !isInComment(start));
}
