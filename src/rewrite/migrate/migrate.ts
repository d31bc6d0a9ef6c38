import { describeRequest } from "../../access/decide/request/request.js";
import { compareModels } from "../../access/diff/diff.js";
import { findDirective } from "../../config/catalog/directives/definitions.js";
import { ANY_OPERATION } from "../../config/catalog/operations/operations.js";
import { findRelease, type ReleaseName } from "../../config/catalog/releases/releases.js";
import { modelOf } from "../../config/model/load/load.js";
import { READ_SHAPE, type ReadOptions } from "../../config/model/load/read-options.js";
import { isAccepted, type Model } from "../../config/model/model.js";
import { builtInPolicy, defaultPolicyOf } from "../../config/model/read/default-policy.js";
import { insertBlock, outlineOf } from "../../edit/blocks/block-edits.js";
import { Draft } from "../../edit/draft.js";
import { LintContext } from "../../lint/engine/context.js";
import { keywordComplaints } from "../../lint/engine/keywords.js";
import { runRules } from "../../lint/lint.js";
import { FILE_RULES } from "../../lint/rules/rules-in-order.js";
import { checkArgument, checked, TEXT } from "../../util/arguments.js";
import { encode, type SameKind, type Source } from "../../util/source.js";
import { escapeControls, listOf, quote } from "../../util/words.js";
import { readingProblems } from "../reading-problems.js";
import { widens } from "../verify.js";
import { inlineIncludes } from "./includes.js";
import { planLines } from "./plan-lines.js";
import { planMoves } from "./plan-moves.js";
import { type MigrationNote, Plan } from "./plan.js";

export interface MigrateOptions extends ReadOptions {
  to: ReleaseName | (string & {});
  /** The release that runs the file now. Without it, lines that belong in cups-files.conf count as ignored so far. */
  cups?: NonNullable<ReadOptions["cups"]>;
}

export interface Migration<S extends Source> {
  output: SameKind<S>;
  /** Set when cups-files.conf changes or must be created. Write both files or neither. */
  cupsFiles?: SameKind<S>;
  /** Whether the target release starts with the result. */
  accepted: boolean;
  changes: MigrationNote[];
  /** What a person has to settle. */
  decisions: MigrationNote[];
  /** Values that the target reads as something else than they say. They were left as they are. */
  misreadings: MigrationNote[];
}

/** Stray characters come first: until they are gone, a line is not what it looks like. */
function planCharacters(plan: Plan, context: LintContext): void {
  for (const { line, fix, fatal, severity, message } of runRules(
    context,
    FILE_RULES.filter(({ group }) => group === "characters" || group === "reading"),
  ).filter(({ rule }) => rule.group === "characters")) {
    const node = context.document.lines[line - 1];
    if (node && fix) plan.change(node, message.replace(/ As it is, .*/, ""), fix.edits);
    else if (node && (fatal || severity === "error")) plan.decide(node, message);
  }
}

/** A file that leans on a sound built-in policy gets it in writing before it meets a release whose own leaks. */
function planBuiltInPolicy(plan: Plan, baseline: Model): void {
  const { draft } = plan;
  const { release, kind, top } = draft.model;
  const [section] = defaultPolicyOf(baseline).builtIn ? builtInPolicy(release, true).sections : [];
  if (
    !section ||
    kind !== "cupsd.conf" ||
    draft.document.faults.length > 0 ||
    !release.traits.builtInPolicyLeaks ||
    baseline.release.traits.builtInPolicyLeaks
  )
    return;
  const message = `Added the built-in policy to the file, since that of CUPS ${release.name} leaves printer administration open.`;
  plan.change(undefined, message, [insertBlock(draft, top, outlineOf(section), "end")]);
}

function migrateFile(
  plan: Plan,
  baseline: Model,
  files: Draft | undefined,
): { draft: Draft; files: Draft | undefined } {
  const { draft } = plan;
  const context = new LintContext(draft.model);
  // An edit is to blame only for what passes neither today nor on the new release without it.
  const isWider = (edited: Model): boolean => [baseline, draft.model].every((model) => widens(model, edited));
  planCharacters(plan, context);
  const moved =
    files &&
    planMoves(
      plan,
      keywordComplaints(context, "wrong-file").filter(({ section }) => section.place === "top"),
      files,
    );
  planLines(plan, context, (edits) => isWider(draft.with(edits).model));
  planBuiltInPolicy(plan, baseline);
  // Each edit is harmless alone, but their sum may not be, among broken blocks or with the lines that moved.
  const cupsFiles = moved && moved !== files ? moved.decoded.text : draft.options.cupsFiles;
  const withdrawn =
    plan.edits.length > 0 && isWider(modelOf(draft.with(plan.edits).document, { ...draft.options, cupsFiles }));
  if (withdrawn)
    plan.withdraw(
      "Nothing was changed, since the changes together would widen access. Fix the errors that cupsconf lint reports first.",
    );
  for (const { line, message, rule } of readingProblems(draft)) {
    const node = context.document.lines[line - 1];
    if (rule.name === "misread-value" && node && plan.isOpen(node)) plan.misreadings.push(plan.note(node, message));
  }
  const result = draft.with(plan.edits);
  for (const { line, fatal, message } of isAccepted(result.model) ? [] : runRules(context, FILE_RULES)) {
    const node = context.document.lines[line - 1];
    if (fatal && (!node || plan.isOpen(node))) plan.decide(node, message);
  }
  if (!isAccepted(result.model) && plan.decisions.length === 0)
    plan.decide(undefined, "cupsd still refuses the file. Run migrate again, or cupsconf lint, to see why.");
  return { draft: result, files: withdrawn ? files : moved };
}

/** The file stays as it is, but the new release lets more through. */
function releaseWidening(plan: Plan, baseline: Model, result: Model): void {
  for (const { from, who, actions, example } of compareModels([baseline, result]).diff.access.filter(
    ({ direction }) => direction === "gained",
  )) {
    const message = `CUPS ${result.release.name} allows more: ${listOf(actions, "and", 3)} from ${listOf(from, "and", 3)}, ${who}. For example, ${escapeControls(describeRequest(example))}.`;
    plan.decide(undefined, message);
  }
  const unguarded =
    plan.from || !result.release.traits.unlistedOperationIsAllowed
      ? []
      : [...result.policies.values()].filter(({ limits }) => !limits.has(ANY_OPERATION));
  for (const { name } of unguarded)
    plan.decide(
      undefined,
      `The policy ${quote(name)} has no <Limit All>. Up to 2.4.2 unlisted operations were refused; now they are open to everybody.`,
    );
}

/** Readies a file, and the cups-files.conf that goes with it, for another release. Its edits never widen access. */
export function migrate<S extends Source>(source: S, given: MigrateOptions): Migration<S> {
  return migrated(source, given, true);
}

/** For a caller that can write only this file. What belongs in cups-files.conf is left to a person. */
export function migrateAlone(text: string, options: MigrateOptions): Migration<string> {
  return migrated(text, options, false);
}

function migrated<S extends Source>(source: S, given: MigrateOptions, canMove: boolean): Migration<S> {
  const options = checked("The options", given, READ_SHAPE);
  checkArgument("to, the release to migrate to,", options.to, TEXT);
  const to = findRelease(options.to);
  const from = options.cups === undefined ? undefined : findRelease(options.cups);
  const current = Draft.of(source, { ...options, cups: (from ?? to).name });
  const inlined =
    options.readInclude && current.model.settings.has("Include") && !findDirective("Include", to)?.available
      ? inlineIncludes(current, options.readInclude)
      : undefined;
  const start = new Draft(
    { ...current.decoded, text: inlined?.text ?? current.decoded.text },
    { ...options, cups: to.name, readInclude: undefined },
  );
  const plan = new Plan(start, from, canMove);
  const hasFiles = current.model.kind === "cupsd.conf" && to.traits.hasCupsFiles;
  const oldFiles = hasFiles ? Draft.of(options.cupsFiles ?? "", { cups: to.name, kind: "cups-files.conf" }) : undefined;
  const filesPlan = oldFiles && canMove ? new Plan(oldFiles, from) : undefined;
  const tidiedFiles = filesPlan ? migrateFile(filesPlan, filesPlan.draft.model, undefined).draft : oldFiles;

  const { draft, files } = migrateFile(plan, current.model, tidiedFiles);
  releaseWidening(plan, current.model, draft.model);
  const byLine = (notes: MigrationNote[]): MigrationNote[] =>
    notes.sort((a, b) => (a.line ?? 2 ** 31) - (b.line ?? 2 ** 31));
  const filesChanged = files && files.decoded.text !== oldFiles?.decoded.text;
  return {
    output: encode(draft.decoded.text, draft.decoded),
    ...(filesChanged
      ? { cupsFiles: encode<S>(files.decoded.text, { ...files.decoded, binary: draft.decoded.binary }) }
      : {}),
    accepted: isAccepted(draft.model) && (!files || isAccepted(files.model)),
    changes: [...(inlined?.changes ?? []), ...byLine(plan.changes), ...byLine(filesPlan?.changes ?? [])],
    misreadings: [...plan.misreadings, ...(filesPlan?.misreadings ?? [])],
    decisions: [...byLine(plan.decisions), ...byLine(filesPlan?.decisions ?? [])],
  };
}
