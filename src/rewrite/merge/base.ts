// A merge from a base replaces its file whole, so what that file is, and what takes its place, are checked first.

import { hasOwnName } from "../../config/catalog/file-names.js";
import { hasListener } from "../../config/model/load/line-counts.js";
import { isFragment } from "../../config/model/load/read-options.js";
import { printLine } from "../../config/syntax/print.js";
import { blocksIn } from "../../edit/comments/counterparts.js";
import type { Draft } from "../../edit/draft.js";
import { CupsconfError, refused } from "../../util/error.js";
import { escapeControls } from "../../util/words.js";
import { newProblemIn, readingProblems } from "../reading-problems.js";

function partsOf(draft: Draft): string[] {
  return [...draft.model.settings.keys(), ...blocksIn(draft).keys()];
}

/** Where FILE is left out, the shell puts the first fragment in its place. `isAmongFragments`: it lies beside the others. */
export function refuseFragmentAsFile(file: Draft, base: Draft, isAmongFragments: boolean): void {
  const { options, decoded } = file;
  if (hasOwnName(options.fileName ?? "cupsd.conf")) return;
  const own = new Set(partsOf(file));
  const isBuiltFromBase = 2 * partsOf(base).filter((part) => own.has(part)).length > partsOf(base).length;
  if (isBuiltFromBase || !(isAmongFragments || isFragment(options, decoded.text))) return;
  throw refused(
    "Refused: this looks like a fragment, and --base would replace it. Name the file to write first, or force the edit.",
  );
}

/** What the fragments bring has been checked, so what is left is the base's. `file` is undefined if it is new. */
export function refuseBadBase(file: Draft | undefined, result: Draft, base: Draft, name: string): void {
  const problem = file ? newProblemIn(file, result) : readingProblems(result).find(({ fatal }) => fatal);
  const losesListeners =
    result.model.kind === "cupsd.conf" && file && hasListener(file.decoded.text) && result.model.listeners.length === 0;
  if (!problem && !losesListeners) return;
  const { message = "No listener would be left.", rule, line = 0 } = problem ?? {};
  const written = rule?.name === "missing-listener" ? undefined : result.document.lines[line - 1];
  const own = written && base.document.lines.find((one) => printLine(one) === printLine(written));
  const ruleName = rule?.name ?? "missing-listener";
  const refusal = `Refused: ${escapeControls(name)}${own ? `, line ${own.line}` : ""}: ${message} (${ruleName}; force the edit to make it anyway.)`;
  throw new CupsconfError("refused", refusal, { rule: ruleName, line });
}
