// Prepares a file for another release. The file is read as the target release reads it, and each line that no longer works
// is rewritten, moved to cups-files.conf, commented out, or left for the user to decide. No change may widen access.
//
// For example, "ErrorLog syslog" in cupsd.conf is commented out there and added to cups-files.conf.

import { describeRequest } from "../../access/decide/request/request.js";
import { compareModels } from "../../access/diff/diff.js";
import { findDirective } from "../../config/catalog/directives/definitions.js";
import { ANY_OPERATION } from "../../config/catalog/operations/operations.js";
import { findRelease, type ReleaseName } from "../../config/catalog/releases/releases.js";
import { loadModelUnchecked } from "../../config/model/load/load.js";
import { READ_OPTION_TYPES, type ReadOptions } from "../../config/model/load/read-options.js";
import { isAccepted, type Model } from "../../config/model/model.js";
import { builtInPolicy, defaultPolicyOf } from "../../config/model/read/default-policy.js";
import { insertBlock, outlineOf } from "../../edit/blocks/block-edits.js";
import { Draft } from "../../edit/draft.js";
import { LintContext } from "../../lint/engine/context.js";
import { keywordComplaints } from "../../lint/engine/keywords.js";
import { FILE_RULES } from "../../lint/rules/file-rules.js";
import { runRules } from "../../lint/run-rules.js";
import { checkArgument, STRING_TYPE, validateOptions } from "../../util/arguments.js";
import { joinList } from "../../util/english.js";
import { escapeControls, quote } from "../../util/escape.js";
import { encode, type SameTypeAs, type Source, withReadableStrings } from "../../util/source.js";
import { readingProblems } from "../reading-problems.js";
import { widens } from "../verify.js";
import { inlineIncludes } from "./includes.js";
import { type MigrationNote, MigrationPlan, type PlanNote } from "./plan.js";
import { planLines } from "./plan-lines.js";
import { planMoves } from "./plan-moves.js";

export interface MigrateOptions extends ReadOptions {
  to: ReleaseName | (string & {});
  /** The release that runs the file now. Without it, lines that belong in cups-files.conf count as ignored so far. */
  cups?: NonNullable<ReadOptions["cups"]>;
}

export interface Migration<S extends Source> {
  output: SameTypeAs<S>;
  /** Set when cups-files.conf changes or must be created. Write both files or neither. */
  cupsFiles?: SameTypeAs<S>;
  /** True if the target release starts with the result. */
  accepted: boolean;
  changes: MigrationNote[];
  /** The questions that a person has to settle. */
  decisions: MigrationNote[];
  /** Values that the target reads as something else than they say. They were left as they are. */
  misreadings: MigrationNote[];
}

/** A migration whose decisions also say, as data, why a whole file failed. */
export interface DetailedMigration<S extends Source> extends Migration<S> {
  decisions: PlanNote[];
}

/** Stray characters come first: until they are gone, a line is not what it looks like. */
function planCharacters(plan: MigrationPlan, context: LintContext): void {
  const rules = FILE_RULES.filter(({ group }) => group === "characters" || group === "reading");
  const findings = runRules(context, rules).filter(({ rule }) => rule.group === "characters");
  for (const { line, fix, fatal, severity, problem, message } of findings) {
    const node = context.document.lines[line - 1];
    if (node && fix) plan.change(node, problem, fix.edits);
    else if (node && (fatal || severity === "error")) plan.leaveToUser(node, message);
  }
}

/** Writes the built-in policy into a file that relies on it, if the target release's own leaves administration open. */
function planBuiltInPolicy(plan: MigrationPlan, baseline: Model): void {
  const { draft } = plan;
  const { release, kind, top } = draft.model;
  const startsToLeak = release.traits.builtInPolicyLeaks && !baseline.release.traits.builtInPolicyLeaks;
  const canAddPolicy = kind === "cupsd.conf" && draft.document.blockErrors.length === 0;
  if (!startsToLeak || !canAddPolicy || !defaultPolicyOf(baseline).builtIn) return;
  const [section] = builtInPolicy(release, true).sections;
  if (!section) return;
  const message = `Added the built-in policy to the file, since that of CUPS ${release.name} leaves printer administration open.`;
  plan.change(undefined, message, [insertBlock(draft, top, outlineOf(section), "end")]);
}

function noteMisreadings(plan: MigrationPlan): void {
  for (const { line, message, rule } of readingProblems(plan.draft)) {
    const node = plan.draft.document.lines[line - 1];
    if (rule.name === "misread-value" && node && plan.isUnhandled(node))
      plan.misreadings.push(plan.note(node, message));
  }
}

/** Tells the user why the target release refuses the file even with the plan's edits. */
function noteFatalLines(plan: MigrationPlan, context: LintContext): void {
  for (const { line, fatal, message } of runRules(context, FILE_RULES)) {
    const node = context.document.lines[line - 1];
    if (fatal && (!node || plan.isUnhandled(node))) plan.leaveToUser(node, message);
  }
  if (plan.decisions.length === 0) plan.fail("still-refused");
}

/** Fills the plan and applies it. `baseline` is the file as it is read today, and `files` its cups-files.conf. */
function migrateFile(
  plan: MigrationPlan,
  baseline: Model,
  files: Draft | undefined,
): { draft: Draft; files: Draft | undefined } {
  const { draft } = plan;
  const context = new LintContext(draft.model);
  // An edit widens access only if it lets through a request that is refused both today and on the new release.
  const isWider = (edited: Model): boolean => [baseline, draft.model].every((model) => widens(model, edited));
  planCharacters(plan, context);
  const inWrongFile = keywordComplaints(context, "wrong-file").filter(({ section }) => section.place === "top");
  const newFiles = files && planMoves(plan, inWrongFile, files);
  planLines(plan, context, (edits) => isWider(draft.with(edits).model));
  planBuiltInPolicy(plan, baseline);
  // Each edit is harmless alone, but their sum may not be, among broken blocks or with the lines that moved.
  const cupsFiles =
    newFiles && newFiles !== files ? encode(newFiles.decoded.text, newFiles.decoded) : draft.options.cupsFiles;
  const widensTogether =
    plan.edits.length > 0 &&
    isWider(loadModelUnchecked(draft.with(plan.edits).document, { ...draft.options, cupsFiles }));
  if (widensTogether) {
    plan.discardChanges();
    plan.fail("would-widen");
  }
  noteMisreadings(plan);
  const result = draft.with(plan.edits);
  if (!isAccepted(result.model)) noteFatalLines(plan, context);
  return { draft: result, files: widensTogether ? files : newFiles };
}

/** Reports the access that the new release itself adds, with no edit of ours. */
function noteReleaseWidening(plan: MigrationPlan, baseline: Model, result: Model): void {
  const gains = compareModels([baseline, result]).diff.access.filter(({ direction }) => direction === "gained");
  for (const { from, who, actions, example } of gains) {
    const message = `CUPS ${result.release.name} allows more: ${joinList(actions, "and", 3)} from ${joinList(from, "and", 3)}, ${who}. For example, ${escapeControls(describeRequest(example))}.`;
    plan.leaveToUser(undefined, message);
  }
  // If the present release is known, the comparison above has found this change already.
  if (plan.from || !result.release.traits.unlistedOperationIsAllowed) return;
  for (const { name, limits } of result.policies.values()) {
    if (limits.has(ANY_OPERATION)) continue;
    const message = `The policy ${quote(name)} has no <Limit All>. Up to 2.4.2 unlisted operations were refused; now they are open to everybody.`;
    plan.leaveToUser(undefined, message);
  }
}

/** Sorts notes by line, with those about the whole file last. */
function byLine<N extends MigrationNote>(notes: N[]): N[] {
  const position = ({ line }: N): number => line ?? Number.MAX_SAFE_INTEGER;
  return notes.sort((a, b) => position(a) - position(b));
}

/** Readies a file, and the cups-files.conf that goes with it, for another release. Its edits never widen access. */
export function migrate<S extends Source>(source: S, given: MigrateOptions): Migration<S> {
  const migration = runMigration(source, given, true);
  return { ...migration, decisions: migration.decisions.map(({ file, line, message }) => ({ file, line, message })) };
}

/** Migrates for a caller that can write only this file. Lines that belong in cups-files.conf are left to the user. */
export function migrateAlone(text: string, options: MigrateOptions): DetailedMigration<string> {
  return runMigration(text, options, false);
}

function runMigration<S extends Source>(source: S, given: MigrateOptions, canMove: boolean): DetailedMigration<S> {
  const options = validateOptions("The options", given, READ_OPTION_TYPES);
  checkArgument("to, the release to migrate to,", options.to, STRING_TYPE);
  const to = findRelease(options.to);
  const from = options.cups === undefined ? undefined : findRelease(options.cups);
  const current = Draft.of(source, { ...options, cups: (from ?? to).name });
  const inlined =
    options.readInclude && current.model.settings.has("Include") && !findDirective("Include", to)?.available
      ? inlineIncludes(current, options.readInclude)
      : undefined;
  const start = new Draft(
    { ...current.decoded, ...inlined?.content },
    { ...options, cups: to.name, readInclude: undefined },
  );
  const plan = new MigrationPlan(start, from, canMove);
  const hasFiles = current.model.kind === "cupsd.conf" && to.traits.hasCupsFiles;
  const emptyFile = encode("", { encoding: "utf-8", binary: current.decoded.binary });
  const oldFiles = hasFiles
    ? Draft.of(options.cupsFiles ?? emptyFile, { cups: to.name, kind: "cups-files.conf" })
    : undefined;
  const filesPlan = oldFiles && canMove ? new MigrationPlan(oldFiles, from) : undefined;
  const migratedFiles = filesPlan ? migrateFile(filesPlan, filesPlan.draft.model, undefined).draft : oldFiles;

  const { draft, files } = migrateFile(plan, current.model, migratedFiles);
  noteReleaseWidening(plan, current.model, draft.model);
  const filesChanged = files && files.decoded.text !== oldFiles?.decoded.text;
  const hasLatin1 = [draft, files].some((one) => one?.decoded.encoding === "latin1");
  const forUser = <N extends MigrationNote>(notes: N[]): N[] =>
    withReadableStrings(notes, hasLatin1 ? "latin1" : "utf-8");
  return {
    output: encode(draft.decoded.text, draft.decoded),
    ...(filesChanged
      ? { cupsFiles: encode<S>(files.decoded.text, { ...files.decoded, binary: draft.decoded.binary }) }
      : {}),
    accepted: isAccepted(draft.model) && (!files || isAccepted(files.model)),
    changes: forUser([...(inlined?.changes ?? []), ...byLine(plan.changes), ...byLine(filesPlan?.changes ?? [])]),
    misreadings: forUser([...plan.misreadings, ...(filesPlan?.misreadings ?? [])]),
    decisions: forUser([...byLine(plan.decisions), ...byLine(filesPlan?.decisions ?? [])]),
  };
}
