// `merge --base` replaces its file whole, so it first checks both that file and the result that takes its place.

import { hasCupsdName } from "../../config/catalog/file-names.js";
import { hasListener } from "../../config/model/load/line-counts.js";
import { isFragment } from "../../config/model/load/read-options.js";
import { printLine } from "../../config/syntax/print.js";
import { blocksByKey } from "../../edit/comments/counterparts.js";
import type { Draft } from "../../edit/draft.js";
import { CupsconfError, refusalError } from "../../util/error.js";
import { escapeControls } from "../../util/escape.js";
import { describeRefusal, newProblemIn, readingProblems } from "../reading-problems.js";

/** The names of a file's directives and blocks. */
function partsOf(draft: Draft): string[] {
  return [...draft.model.settings.keys(), ...blocksByKey(draft).keys()];
}

/**
 * Refuses to overwrite a fragment. If the user forgets FILE in `merge FILE conf.d/*`, the first fragment takes its place.
 * `isAmongFragments` says that the file is in the same folder as the fragments.
 */
export function refuseFragmentAsFile(file: Draft, base: Draft, isAmongFragments: boolean): void {
  const { options, decoded } = file;
  if (hasCupsdName(options.fileName ?? "cupsd.conf")) return;
  const own = new Set(partsOf(file));
  const baseParts = partsOf(base);
  const sharedParts = baseParts.filter((part) => own.has(part));
  const isBuiltFromBase = sharedParts.length > baseParts.length / 2;
  if (isBuiltFromBase || !(isAmongFragments || isFragment(options, decoded.text))) return;
  throw refusalError(
    "Refused: this looks like a fragment, and --base would replace it. Name the file to write first, or force the edit.",
  );
}

/** Blames any new problem on the base, since the fragments have been checked already. `file` is undefined if it is new. */
export function refuseBadBase(file: Draft | undefined, result: Draft, base: Draft, name: string): void {
  const problem = file ? newProblemIn(file, result) : readingProblems(result).find(({ fatal }) => fatal);
  const losesListeners =
    result.model.kind === "cupsd.conf" && file && hasListener(file.decoded.text) && result.model.listeners.length === 0;
  if (!problem && !losesListeners) return;
  const { message = "No listener would be left.", rule, line = 0 } = problem ?? {};
  const written = rule?.name === "missing-listener" ? undefined : result.document.lines[line - 1];
  const baseLine = written && base.document.lines.find((one) => printLine(one) === printLine(written));
  const ruleName = rule?.name ?? "missing-listener";
  const place = escapeControls(name) + (baseLine ? `, line ${baseLine.line}` : "");
  const refusal = describeRefusal(`${place}: ${message}`, ruleName);
  throw new CupsconfError("refused", refusal, { rule: ruleName, line });
}
