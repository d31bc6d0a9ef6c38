import { modelOf } from "../../config/model/load/load.js";
import { declared } from "../../config/model/load/read-options.js";
import type { Model } from "../../config/model/model.js";
import type { Change, Diagnostic, LintResult } from "../../lint/diagnostic.js";
import type { LintContext } from "../../lint/engine/context.js";
import { LINT_SHAPE, type LintOptions, lintContext, lintDecoded } from "../../lint/lint.js";
import { FILE_RULES } from "../../lint/rules/rules-in-order.js";
import { compatibleChanges, withChanges, withholdUnsound } from "../../lint/sound-fixes.js";
import { checked, SWITCH } from "../../util/arguments.js";
import { bisect } from "../../util/bisect.js";
import { decode, encode, type SameKind, type Source } from "../../util/source.js";
import { newlyUnmet } from "../verify.js";
import { describeFix, placesChanged } from "./fix-notes.js";

export interface FixOptions extends LintOptions {
  /** Apply suggestions too, which change what the server does. */
  unsafe?: boolean;
}

export interface FixResult<S extends Source> extends LintResult {
  output: SameKind<S>;
  /** How many changes were made. The diagnostics are those that remain. */
  applied: number;
  /** The settings that the suggestions changed, and what anybody gains or loses by them. */
  notes: string[];
}

/** A fix may bring another finding to light. */
const MOST_PASSES = 20;

function changesOf(
  diagnostics: readonly Diagnostic[],
  unsafe: boolean,
  keep: (changes: Change[]) => Change[],
): Change[] {
  const own = diagnostics.filter(({ file }) => file === undefined);
  const pick = (some: readonly Diagnostic[]): Change[] =>
    compatibleChanges(some.flatMap(({ fix, suggestion }) => fix ?? (unsafe ? suggestion : undefined) ?? []));
  // Fixes were vetted together, so they are made together.
  if (!unsafe) return pick(own);
  const unmet = own.filter(({ expectation }) => expectation);
  const others = own.filter((one) => !unmet.includes(one));
  // Each step may make those after it needless: lines that cupsd misreads, values, tasks, and the rest.
  const steps = [
    () => pick(others.filter((one) => one.severity === "error" && isAboutReading(one))),
    () => keep(pick(unmet.filter(({ expectation }) => !expectation?.clause))),
    () => pick(unmet),
    () => keep(pick(others)),
  ];
  return steps.reduce<Change[]>((found, step) => (found.length > 0 ? found : step()), []);
}

function isAboutReading({ rule }: Diagnostic): boolean {
  return FILE_RULES.find(({ name }) => name === rule)?.group !== "access";
}

/** The changes that together break nothing that is expected. */
function keepingExpectations(before: Model, changes: Change[], options: FixOptions): Change[] {
  if (Object.keys(options.expect ?? {}).length === 0) return changes;
  const [document] = before.documents;
  return bisect(changes, (group, passed) => {
    const after = modelOf({ ...document, text: withChanges(document.text, passed.concat(group)) }, options);
    return !newlyUnmet(before, after, options.expect);
  }).passed;
}

/** Applies fixes until none is left. One that would change what cupsd makes of the file is withheld. */
export function fix<S extends Source>(source: S, given: FixOptions = {}): FixResult<S> {
  const options = checked("The options", given, { ...LINT_SHAPE, unsafe: SWITCH });
  const { unsafe = false } = options;
  let current: Source = source;
  let applied = 0;
  let first: Model | undefined;
  let last: Model | undefined;
  const check = (context: LintContext): LintResult => {
    last = context.exact;
    first ??= last;
    return withholdUnsound(lintContext(context, options.rules), last, options);
  };
  for (let pass = 0; ; pass++) {
    const decoded = decode(current);
    const result = lintDecoded(decoded, first ? declared(options) : options, check);
    const keep = (some: Change[]): Change[] => (last ? keepingExpectations(last, some, options) : some);
    const changes = changesOf(result.diagnostics, unsafe, keep);
    const text = withChanges(decoded.text, changes);
    if (text === decoded.text || pass === MOST_PASSES) {
      const notes = unsafe && first && last && last !== first ? describeFix(first, last, options.expect) : [];
      if (text !== decoded.text) notes.push(`Stopped after ${MOST_PASSES} rounds of fixes. Run it again for the rest.`);
      const places = unsafe && first && last ? placesChanged(first, last) : 0;
      return { ...result, output: current as SameKind<S>, applied: Math.max(places, applied), notes };
    }
    applied += changes.length;
    current = encode(text, decoded);
  }
}
