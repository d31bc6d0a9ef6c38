// Judges a text inside another file, such as a YAML string: is it a config, and is it a whole one?

import { findRelease } from "../../config/catalog/releases/releases.js";
import { countLines, hasListener } from "../../config/model/load/line-counts.js";
import { findMarkup, maskMarkup, PLACEHOLDER_MARK } from "../../config/syntax/template.js";

const MIN_SHARE_OF_KNOWN_LINES = 0.75;

/** The lines of a text without its comments, and without those that markup writes whole. */
export function literalLines(text: string): string[] {
  const { lines } = countLines(maskMarkup(text), findRelease(undefined));
  return lines.filter((line) => !line.startsWith(PLACEHOLDER_MARK));
}

/** True if a text reads so much like a cupsd.conf that it is one, whatever its name. */
export function isClearlyConfig(text: string): boolean {
  const { lines, known, evidence, apache } = countLines(literalLines(text).join("\n"), findRelease(undefined));
  const hasCupsWord = evidence === "strong" || (evidence === "weak" && apache === 0);
  return hasCupsWord && known >= 2 && known >= lines.length * MIN_SHARE_OF_KNOWN_LINES;
}

/** True if a text has the marks of a whole cupsd.conf: a listener, or both a Location and a Policy. */
export function seemsWhole(text: string): boolean {
  return hasListener(text) || (/^\s*<Location /im.test(text) && /^\s*<Policy /im.test(text));
}

/** True if a text has markup that can change what cupsd reads. A placeholder in a comment cannot. */
export function hasPlaceholders(text: string): boolean {
  const isInComment = (offset: number): boolean => text.slice(text.lastIndexOf("\n", offset) + 1, offset).includes("#");
  return findMarkup(text).some(({ start, control }) => control || !isInComment(start));
}
