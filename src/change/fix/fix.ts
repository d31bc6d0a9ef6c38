import type { Change, Diagnostic, LintResult } from "../../lint/diagnostic.js";
import { type LintOptions, lintDecoded } from "../../lint/lint.js";
import { applyEdits, type TextEdit } from "../../text/edit.js";
import { decode, encode, type SameKind, type Source } from "../../text/source.js";

export interface FixOptions extends LintOptions {
  /** Apply suggestions too, which change what the server does. */
  unsafe?: boolean;
}

export interface FixResult<S extends Source> extends LintResult {
  output: SameKind<S>;
  /** How many changes were made. The diagnostics are those that remain. */
  applied: number;
}

const MOST_PASSES = 20;

/** As many changes as can be made at once: no two touch the same text. */
function compatibleChanges(changes: readonly Change[]): Change[] {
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

function changesOf(diagnostics: readonly Diagnostic[], unsafe: boolean): Change[] {
  const own = diagnostics.filter(({ file }) => file === undefined);
  // Findings that rest on the whole file may be gone once the bad lines are read as meant, so errors go first.
  const pick = (some: readonly Diagnostic[]): Change[] =>
    some.flatMap(({ fix, suggestion }) => fix ?? (unsafe ? suggestion : undefined) ?? []);
  const first = pick(own.filter(({ severity }) => severity === "error"));
  return compatibleChanges(first.length > 0 ? first : pick(own));
}

/** Applies fixes until none is left. */
export function fix<S extends Source>(source: S, options: FixOptions = {}): FixResult<S> {
  let current: Source = source;
  let applied = 0;
  for (let pass = 0; ; pass++) {
    const decoded = decode(current);
    const result = lintDecoded(decoded, options);
    const changes = pass < MOST_PASSES ? changesOf(result.diagnostics, options.unsafe ?? false) : [];
    const edits: TextEdit[] = changes.flatMap((change) => change.edits);
    const text = applyEdits(decoded.text, edits);
    if (text === decoded.text) return { ...result, output: current as SameKind<S>, applied };
    applied += changes.length;
    current = encode(text, decoded);
  }
}
