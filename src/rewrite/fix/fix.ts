// Fixing is a loop: lint the text, apply the changes that the findings offer, and lint again until nothing changes.
// A fix is applied only once it is verified to keep the file's meaning. With `unsafe`, suggestions are applied too.
//
//   fix("MaxJobs 5\nMaxJobs 5\n").output                       // "MaxJobs 5\n"
//   fix("PreserveJobFiles 1month\n", { unsafe: true }).output  // "PreserveJobFiles 30d\n"

import { loadModelUnchecked } from "../../config/model/load/load.js";
import { withExplicitKind } from "../../config/model/load/read-options.js";
import type { Model } from "../../config/model/model.js";
import type { Change, Diagnostic, LintResult } from "../../lint/diagnostic.js";
import type { LintContext } from "../../lint/engine/context.js";
import { onlyCommentsOut } from "../../lint/engine/last-resort.js";
import { LINT_SHAPE, type LintOptions, lintContext, lintDecoded } from "../../lint/lint.js";
import { FILE_RULES } from "../../lint/rules/file-rules.js";
import { withStandards } from "../../lint/standards.js";
import { compatibleChanges, withChanges, withoutUnsafeFixes } from "../../lint/verified-fixes.js";
import { BOOLEAN_TYPE, validateOptions } from "../../util/arguments.js";
import { bisect } from "../../util/bisect.js";
import { decode, encode, type SameTypeAs, type Source } from "../../util/source.js";
import { newlyUnmet } from "../verify.js";
import { describeFix, placesChanged } from "./fix-notes.js";

export interface FixOptions extends LintOptions {
  /** Apply suggestions too, which change what the server does. */
  unsafe?: boolean;
}

export interface FixResult<S extends Source> extends LintResult {
  output: SameTypeAs<S>;
  /** How many changes were made. The diagnostics are those that remain. */
  applied: number;
  /** The settings that the suggestions changed, and what anybody gains or loses by them. */
  notes: string[];
}

/** The limit on passes. Several are needed, since a fix may reveal another finding. */
const MOST_PASSES = 20;

function fixesOf(findings: readonly Diagnostic[]): Change[] {
  return compatibleChanges(findings.flatMap(({ fix }) => fix ?? []));
}

function fixesOrSuggestionsOf(findings: readonly Diagnostic[]): Change[] {
  return compatibleChanges(findings.flatMap(({ fix, suggestion }) => fix ?? suggestion ?? []));
}

const ACCESS_RULE_NAMES: readonly string[] = FILE_RULES.filter(({ group }) => group === "access").map(
  ({ name }) => name,
);

function isErrorInLine({ rule, severity }: Diagnostic): boolean {
  return severity === "error" && !ACCESS_RULE_NAMES.includes(rule);
}

/** Leaves out the findings of included files. */
function ownFindingsOf({ diagnostics }: LintResult): Diagnostic[] {
  return diagnostics.filter(({ file }) => file === undefined);
}

/** The changes for lines that cupsd refuses or ignores. A line is commented out only if nothing better is on offer. */
function changesForErrors(findings: readonly Diagnostic[]): Change[] {
  const errors = findings.filter(isErrorInLine);
  const corrections = fixesOrSuggestionsOf(
    errors.filter(({ suggestion }) => !suggestion || !onlyCommentsOut(suggestion)),
  );
  return corrections.length > 0 ? corrections : fixesOrSuggestionsOf(errors);
}

function lintForFixes(context: LintContext, options: FixOptions): LintResult {
  return withoutUnsafeFixes(lintContext(context, options.rules), context.unrepairedModel, options);
}

/** Lints without some rules. A comment that suppresses only their findings would seem unused, so that is not checked. */
function lintWithout(ruleNames: readonly string[], context: LintContext, options: FixOptions): LintResult {
  const switchedOff = Object.fromEntries([...ruleNames, "unused-suppression"].map((name) => [name, "off" as const]));
  return lintForFixes(context, { ...options, rules: { ...options.rules, ...switchedOff } });
}

/**
 * A pass that corrects errors does nothing else, so it can skip the access rules, which are the costly ones. Returns
 * undefined if there is no error to correct.
 */
function lintForErrors(context: LintContext, options: FixOptions): LintResult | undefined {
  const result = lintWithout(ACCESS_RULE_NAMES, context, options);
  const { text } = context.document;
  return withChanges(text, changesForErrors(ownFindingsOf(result))) === text ? undefined : result;
}

/** The changes that a fix would make with no `expect`. */
function plainChanges(context: LintContext, options: FixOptions): Change[] {
  return fixesOrSuggestionsOf(ownFindingsOf(lintWithout(["unmet-expectation"], context, options)));
}

/**
 * The changes for one pass of an unsafe fix. Each stage may make the later ones needless, so a pass takes only the first
 * that has a change. `context` is undefined for a file that is no CUPS config.
 */
function nextUnsafeChanges(
  findings: readonly Diagnostic[],
  context: LintContext | undefined,
  options: FixOptions,
): Change[] {
  const unmet = findings.filter(({ expectation }) => expectation);
  const unmetValues = unmet.filter(({ expectation }) => !expectation?.clause);
  const others = findings.filter(({ expectation }) => !expectation);
  const safeForExpect = (changes: Change[]): Change[] =>
    context ? keepingExpectations(context.unrepairedModel, changes, options) : changes;
  // An exposure gets the same fix whether or not a standard asks for a password there. An expectation that names
  // clients or users comes first instead, since it says what to write, and may close the exposure in another way.
  const unmetClauses = unmet.flatMap(({ expectation }) => expectation?.clause ?? []);
  const lacksOnlyPasswords = unmetClauses.length > 0 && unmetClauses.every((clause) => clause === "password");
  const stages = [
    () => changesForErrors(findings),
    () => (context && lacksOnlyPasswords ? safeForExpect(plainChanges(context, options)) : []),
    () => safeForExpect(fixesOrSuggestionsOf(unmetValues)),
    () => fixesOrSuggestionsOf(unmet),
    () => safeForExpect(fixesOrSuggestionsOf(others)),
  ];
  for (const stage of stages) {
    const changes = stage();
    if (changes.length > 0) return changes;
  }
  return [];
}

/** Those of the changes that together break nothing under `expect`. */
function keepingExpectations(before: Model, changes: Change[], options: FixOptions): Change[] {
  if (Object.keys(options.expect ?? {}).length === 0) return changes;
  const [document] = before.documents;
  return bisect(changes, (group, passed) => {
    const after = loadModelUnchecked({ ...document, text: withChanges(document.text, passed.concat(group)) }, options);
    return !newlyUnmet(before, after, options.expect);
  }).passed;
}

/** Applies fixes until none is left. Without `unsafe`, one that would change what cupsd does is withheld. */
export function fix<S extends Source>(source: S, given: FixOptions = {}): FixResult<S> {
  const options = withStandards(validateOptions("The options", given, { ...LINT_SHAPE, unsafe: BOOLEAN_TYPE }));
  const { unsafe = false } = options;
  let current: Source = source;
  let applied = 0;
  // The models of the text as it was given, and as it was last linted.
  let original: Model | undefined;
  let latest: Model | undefined;
  let latestContext: LintContext | undefined;
  for (let pass = 0; ; pass++) {
    const check = (context: LintContext): LintResult => {
      latestContext = context;
      latest = context.unrepairedModel;
      original ??= latest;
      const withErrorsOnly = unsafe && pass < MOST_PASSES ? lintForErrors(context, options) : undefined;
      return withErrorsOnly ?? lintForFixes(context, options);
    };
    const decoded = decode(current);
    const result = lintDecoded(decoded, original ? withExplicitKind(options) : options, check);
    const ownFindings = ownFindingsOf(result);
    const changes = unsafe ? nextUnsafeChanges(ownFindings, latestContext, options) : fixesOf(ownFindings);
    const text = withChanges(decoded.text, changes);
    if (text === decoded.text || pass === MOST_PASSES) {
      const notes =
        unsafe && original && latest && latest !== original ? describeFix(original, latest, options.expect) : [];
      if (text !== decoded.text) notes.push(`Stopped after ${MOST_PASSES} rounds of fixes. Run it again for the rest.`);
      // One suggestion may change several blocks, and the count should match the diff.
      const places = unsafe && original && latest ? placesChanged(original, latest) : 0;
      return { ...result, output: current as SameTypeAs<S>, applied: Math.max(places, applied), notes };
    }
    applied += changes.length;
    current = encode(text, decoded);
  }
}
