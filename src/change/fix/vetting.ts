import type { Context } from "../../lint/context.js";
import type { Change, Diagnostic, LintResult } from "../../lint/diagnostic.js";
import { LINT_SHAPE, type LintOptions, lintContext, lintDecoded } from "../../lint/lint.js";
import type { Rule } from "../../lint/rule.js";
import { modelOf } from "../../model/load.js";
import type { Model } from "../../model/model.js";
import type { ReadOptions } from "../../model/read-options.js";
import { checked } from "../../text/arguments.js";
import { applyEdits } from "../../text/edit.js";
import { decode, type Source } from "../../text/source.js";
import { changeOfMeaning } from "../gate.js";
import { passingByHalves } from "../halving.js";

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
  return applyEdits(
    text,
    changes.flatMap(({ edits }) => edits),
  );
}

/** The fixes that together keep the meaning, found by halving. No two may touch the same text. */
export function soundFixes(before: Model, fixes: readonly Change[], options: ReadOptions): Change[] {
  const [document] = before.documents;
  return passingByHalves(fixes, (group, sound) => {
    const after = modelOf({ ...document, text: withChanges(document.text, sound.concat(group)) }, options);
    return changeOfMeaning(before, after) === undefined;
  });
}

/** Takes the fixes that the gate does not pass off their findings. */
export function withholdUnsound(result: LintResult, before: Model, options: ReadOptions): LintResult {
  const offered = compatibleChanges(
    result.diagnostics.flatMap(({ fix, file }) => (fix && file === undefined ? [fix] : [])),
  );
  const sound = new Set(soundFixes(before, offered, options));
  const vetted = ({ fix, ...finding }: Diagnostic): Diagnostic =>
    fix && sound.has(fix) ? { ...finding, fix } : finding;
  return { ...result, diagnostics: result.diagnostics.map((finding) => (finding.fix ? vetted(finding) : finding)) };
}

/** The rules see broken blocks as they were meant, so there a fix is offered only once the gate has passed it. */
export function lintVetted(context: Context, options: LintOptions, rules?: readonly Rule[]): LintResult {
  const result = lintContext(context, options.rules, rules);
  return context.model === context.exact && !context.hasBrokenBlocks
    ? result
    : withholdUnsound(result, context.exact, options);
}

/** Reports everything that cupsd would refuse, ignore or misread in a file. */
export function lint(source: Source, given: LintOptions = {}): LintResult {
  const options = checked("The options", given, LINT_SHAPE);
  return lintDecoded(decode(source), options, (context) => lintVetted(context, options));
}
