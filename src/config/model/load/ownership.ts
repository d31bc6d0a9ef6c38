// Decides whether a file with an unusual name belongs to cupsd, so that no command rewrites another program's file.

import { CupsconfError } from "../../../util/error.js";
import type { Decoded } from "../../../util/source.js";
import { nearestDirective } from "../../catalog/directives/describe.js";
import { hasCupsdName, isInCupsdFolder } from "../../catalog/file-names.js";
import { findRelease } from "../../catalog/releases/releases.js";
import { maskMarkup, PLACEHOLDER_MARK } from "../../syntax/template.js";
import { countLines, firstWord, isCupsLine, type LineCounts } from "./line-counts.js";
import { isTemplate, type ReadOptions } from "./read-options.js";

/**
 * How a command came to a file. chosen: the user named the file for an edit. swept: a command such as fmt rewrites
 * whatever it is given, and a shell glob may have named the file.
 */
export type FileSelection = "chosen" | "swept";

const SAMPLE_LENGTH = 65_536;

function countedLines({ text }: Decoded, options: ReadOptions): LineCounts {
  const sample = text.slice(0, SAMPLE_LENGTH);
  // Without its NULs and byte-order mark, UTF-16 reads well enough.
  const plain = sample.replace(/^(?:\xff\xfe|\xfe\xff|\xef\xbb\xbf|\ufeff)|\0/g, "");
  const literal = isTemplate(options) ? maskMarkup(plain).replaceAll(PLACEHOLDER_MARK, "") : plain;
  return countLines(literal, findRelease(options.cups));
}

/** Whether a file that was found in a folder under another name is worth reading as a cupsd.conf. */
export function looksLikeCupsConfig(decoded: Decoded, options: ReadOptions): boolean {
  const { lines, known, evidence, apache } = countedLines(decoded, options);
  return (evidence === "strong" || (evidence === "weak" && apache === 0)) && known * 2 >= lines.length;
}

/** Whether a file has little or nothing of a CUPS configuration in it. */
export function looksUnrelatedToCups(decoded: Decoded, options: ReadOptions): boolean {
  const { lines, known, evidence } = countedLines(decoded, options);
  return evidence === "none" && known * 2 <= lines.length;
}

function isCertainlyCupsFile(
  decoded: Decoded,
  options: ReadOptions,
  fileName: string,
  approach: FileSelection,
): boolean {
  const release = findRelease(options.cups);
  const { lines, known, evidence, apache } = countedLines(decoded, options);
  if (apache > 0 && evidence !== "strong" && !hasCupsdName(fileName)) return false;
  if (approach === "chosen" && (hasCupsdName(fileName) || evidence !== "none")) return true;
  if (hasCupsdName(fileName)) {
    const resemblesCupsLine = (line: string): boolean =>
      isCupsLine(line, release) || nearestDirective(firstWord(line), release) !== undefined;
    return evidence !== "none" || lines.filter(resemblesCupsLine).length * 2 >= lines.length;
  }
  if (evidence !== "none") return known >= lines.length * (evidence === "strong" ? 0.5 : 0.75);
  // The Browse directives live on in cups-browsed.
  const hasOnlyCupsdLines = known === lines.length && !lines.some((line) => /^Browse/i.test(line));
  return hasOnlyCupsdLines && (approach === "chosen" || isInCupsdFolder(fileName));
}

/** Throws unless the file certainly belongs to cupsd, or the user gave its kind. Call it before writing a file. */
export function assertSafeToRewrite(decoded: Decoded, options: ReadOptions, approach: FileSelection): void {
  const { kind, fileName } = options;
  if (kind !== undefined || fileName === undefined || isCertainlyCupsFile(decoded, options, fileName, approach)) return;
  throw new CupsconfError(
    "not-a-config",
    "Neither its name nor its content shows for certain that this file belongs to cupsd, so it was not changed. If it is, give --kind cupsd.conf.",
  );
}
