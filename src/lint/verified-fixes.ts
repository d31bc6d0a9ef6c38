import { describeFirstDifference } from "../access/diff/same-meaning.js";
import { loadModelUnchecked } from "../config/model/load/load.js";
import type { ReadOptions } from "../config/model/load/read-options.js";
import type { Model } from "../config/model/model.js";
import { type BisectResult, bisect } from "../util/bisect.js";
import { applyEdits, type Span } from "../util/edit.js";
import type { Change, Diagnostic, LintResult } from "./diagnostic.js";

/** The span from a change's first edit to its last. An insertion counts as one character, so two at one place overlap. */
function extentOf({ edits }: Change): Span {
  const start = edits.reduce((least, edit) => Math.min(least, edit.start), Infinity);
  const end = edits.reduce((most, edit) => Math.max(most, edit.end, edit.start + 1), 0);
  return { start, end };
}

/** The changes that can be made at once. Of two that overlap, the one that starts first is kept. */
export function compatibleChanges(changes: readonly Change[]): Change[] {
  const extents = changes.map((change) => ({ change, ...extentOf(change) }));
  extents.sort((a, b) => a.start - b.start);
  const kept: Change[] = [];
  let endOfKept = 0;
  for (const { change, start, end } of extents) {
    if (start < endOfKept) continue;
    kept.push(change);
    endOfKept = end;
  }
  return kept;
}

export function withChanges(text: string, changes: readonly Change[]): string {
  const edits = changes.flatMap(({ edits }) => edits);
  return applyEdits(text, edits);
}

/** Finds, by bisection, the fixes that together leave the file's meaning as it is. No two may overlap. */
export function verifyFixes(before: Model, fixes: readonly Change[], options: ReadOptions): BisectResult<Change> {
  const [document] = before.documents;
  return bisect(fixes, (candidates, passed) => {
    const after = loadModelUnchecked(
      { ...document, text: withChanges(document.text, passed.concat(candidates)) },
      options,
    );
    return describeFirstDifference(before, after) === undefined;
  });
}

/** Removes from its finding each fix that fails verification, overlaps another, or is for an included file. */
export function withoutUnsafeFixes(result: LintResult, before: Model, options: ReadOptions): LintResult {
  const ownFixes = result.diagnostics.flatMap(({ fix, file }) => (fix && file === undefined ? [fix] : []));
  const { passed, untried } = verifyFixes(before, compatibleChanges(ownFixes), options);
  const safe = new Set(passed);
  const withVerifiedFix = ({ fix, ...finding }: Diagnostic): Diagnostic =>
    fix && safe.has(fix) ? { ...finding, fix } : finding;
  const diagnostics = result.diagnostics.map((finding) => (finding.fix ? withVerifiedFix(finding) : finding));
  if (untried.length === 0) return { ...result, diagnostics };
  const note = `whether ${untried.length} more fixes are safe, since too many others were not. They are not offered.`;
  return { ...result, diagnostics, unchecked: [...(result.unchecked ?? []), note] };
}
