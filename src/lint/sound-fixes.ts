import { changeOfMeaning } from "../access/diff/same-meaning.js";
import { modelOf } from "../config/model/load/load.js";
import type { ReadOptions } from "../config/model/load/read-options.js";
import type { Model } from "../config/model/model.js";
import { type BisectResult, bisect } from "../util/bisect.js";
import { applyEdits } from "../util/edit.js";
import type { Change, Diagnostic, LintResult } from "./diagnostic.js";

/** As many changes as can be made at once: no two touch the same text. */
export function compatibleChanges(changes: readonly Change[]): Change[] {
  const extents = changes.map((change) => ({
    change,
    start: change.edits.reduce((least, edit) => Math.min(least, edit.start), Infinity),
    end: change.edits.reduce((most, edit) => Math.max(most, edit.end, edit.start + 1), 0),
  }));
  let reached = 0;
  return extents
    .sort((a, b) => a.start - b.start)
    .flatMap(({ change, start, end }) => {
      if (start < reached) return [];
      reached = end;
      return [change];
    });
}

export function withChanges(text: string, changes: readonly Change[]): string {
  const edits = changes.flatMap(({ edits }) => edits);
  return applyEdits(text, edits);
}

/** The fixes that together keep the meaning, found by halving. No two may touch the same text. */
export function soundFixes(before: Model, fixes: readonly Change[], options: ReadOptions): BisectResult<Change> {
  const [document] = before.documents;
  return bisect(fixes, (group, sound) => {
    const after = modelOf({ ...document, text: withChanges(document.text, sound.concat(group)) }, options);
    return changeOfMeaning(before, after) === undefined;
  });
}

/** Takes the fixes that the gate does not pass off their findings. */
export function withholdUnsound(result: LintResult, before: Model, options: ReadOptions): LintResult {
  const offered = compatibleChanges(
    result.diagnostics.flatMap(({ fix, file }) => (fix && file === undefined ? [fix] : [])),
  );
  const { passed, untried } = soundFixes(before, offered, options);
  const sound = new Set(passed);
  const vetted = ({ fix, ...finding }: Diagnostic): Diagnostic =>
    fix && sound.has(fix) ? { ...finding, fix } : finding;
  const diagnostics = result.diagnostics.map((finding) => (finding.fix ? vetted(finding) : finding));
  if (untried.length === 0) return { ...result, diagnostics };
  const left = `whether ${untried.length} more fixes are safe, since too many others were not. They are not offered.`;
  return { ...result, diagnostics, unchecked: [...(result.unchecked ?? []), left] };
}
