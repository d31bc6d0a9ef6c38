// A config that steps have built, as the text that lint and diff read.

import { findMarkup } from "../../config/syntax/template.js";
import { MappedText } from "../source/mapped-text.js";
import type { SourceFiles } from "../source/source-files.js";
import { type Condition, type Conditions, conditionsKey } from "./conditions.js";
import { type FileLine, linesWhere, UNKNOWN_COMMENT } from "./file-lines.js";
import type { FileVersion } from "./file-version.js";
import { containsPlaceholder, type Placeholders, startsWithPlaceholder } from "./placeholders.js";

export interface BuiltConfig {
  version: FileVersion;
  sources: SourceFiles;
  placeholders: Placeholders;
  /** The conditions that are taken to hold. In the branches that they rule out, the file's content is not known. */
  assumed: Conditions;
  /** Set where a step that was not worked out may have filled in what looks like a placeholder. */
  hasGaps: boolean;
  /** Set where the first version and the lines of each step are files that are linted by themselves. */
  isMerged?: boolean;
}

export interface ConfigText {
  mapped: MappedText;
  /** For each line of the text, the line of the file that it comes from. */
  lines: FileLine[];
  /** True if the text has a placeholder or a branch. */
  isTemplate: boolean;
}

function openingTag({ code, holds }: Condition): string {
  return `{% if ${code.replace(/%\}|\s+/g, " ")} %}${holds ? "" : "{% else %}"}`;
}

/**
 * Renders a config as text. Each condition becomes an `{% if %}` of a template, so that lint and diff try both
 * branches.
 */
export function renderConfig(config: BuiltConfig, version: FileVersion = config.version): ConfigText {
  const visibleLines = linesWhere(version.lines(), config.assumed).filter(
    ({ text }) => !text.text.includes(UNKNOWN_COMMENT),
  );
  const parts: MappedText[] = [];
  const lines: FileLine[] = [];
  let currentBranch: Conditions = [];
  for (const line of visibleLines) {
    const text = config.placeholders.revealMapped(line.text);
    const isSameBranch = conditionsKey(line.conditions) === conditionsKey(currentBranch);
    const tags = isSameBranch
      ? ""
      : "{% endif %}".repeat(currentBranch.length) + line.conditions.map(openingTag).join("");
    currentBranch = line.conditions;
    parts.push(tags === "" ? text : text.wrap(tags, ""));
    // Text without a line end, as `echo -n` writes, shares its line with the text that follows.
    const continuesLine = parts.length > 1 && !parts.at(-2)?.text.endsWith("\n");
    const newLineCount = text.text.replace(/\r?\n$/, "").split(/\r\n?|\n/).length - (continuesLine ? 1 : 0);
    for (let added = 0; added < newLineCount; added++) lines.push(line);
  }
  const mapped = MappedText.join(parts).wrap("", "{% endif %}".repeat(currentBranch.length));
  const hasUnknownValue = visibleLines.some(
    ({ text }) => containsPlaceholder(text.text.replace(/#.*/, "")) || startsWithPlaceholder(text.text.trimStart()),
  );
  const hasBranches = visibleLines.some(({ conditions }) => conditions.length > 0);
  const mayBeFilledIn = config.hasGaps && findMarkup(mapped.text).length > 0;
  return { mapped, lines, isTemplate: hasUnknownValue || hasBranches || mayBeFilledIn };
}
