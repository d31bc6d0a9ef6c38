// Plans the changes within one file: directives that were removed or deprecated, lines that cupsd does not read, and values.

import { directivesAt, findDirective } from "../../config/catalog/directives/definitions.js";
import { nearestDirective, whyUnavailable } from "../../config/catalog/directives/describe.js";
import { findRelease, type Release } from "../../config/catalog/releases/releases.js";
import { escapeValue } from "../../config/model/conf-line.js";
import { type Entry, isParsedEntry } from "../../config/model/model.js";
import { modernEquivalent } from "../../config/model/settings/successors.js";
import {
  lineText,
  rangeOfName,
  rangeOfStatement,
  rangeOfValue,
  type Statement,
} from "../../config/model/statements.js";
import { moveCommentAbove } from "../../config/syntax/line-edits.js";
import { describeValue, formatValue, sameValue, toPlain } from "../../config/values/plain.js";
import { readValue } from "../../config/values/read-value.js";
import type { Value } from "../../config/values/value.js";
import type { LintContext } from "../../lint/engine/context.js";
import { type KeywordComplaint, keywordComplaints } from "../../lint/engine/keywords.js";
import { bisect } from "../../util/bisect.js";
import { replace, type TextEdit } from "../../util/edit.js";
import { quote, truncate } from "../../util/escape.js";
import { closestMatch } from "../../util/typos.js";
import type { MigrationPlan } from "./plan.js";

/** Says whether edits would let through a request that does not pass now. */
export type WideningTest = (edits: readonly TextEdit[]) => boolean;

/** The release that a file is assumed to come from if the user names none. It takes units on counts, and times on MaxJobTime. */
const LENIENT_RELEASE = "2.2.7";

/** The candidates whose edits do not widen access, found by bisection. */
function withoutWidening<T>(
  plan: MigrationPlan,
  candidates: readonly T[],
  editsOf: (one: T) => readonly TextEdit[],
  widens: WideningTest,
): Set<T> {
  const { passed, untried } = bisect(candidates, (group) => !widens(group.flatMap(editsOf)));
  if (untried.length > 0)
    plan.leaveToUser(
      undefined,
      `So many changes would widen access that ${untried.length} more were not tried. They count as widening it.`,
    );
  return new Set(passed);
}

function planUnavailable(plan: MigrationPlan, context: LintContext, widens: WideningTest): void {
  const cupsdErrors = keywordComplaints(context, "unavailable").filter(({ statement }) =>
    plan.isUnhandled(statement.node),
  );
  const renamingOf = ({ statement, definition }: KeywordComplaint): TextEdit[] => {
    const successor = findDirective(definition?.renamedTo ?? "", context.release);
    return successor?.available ? [replace(rangeOfName(statement), successor.name)] : [];
  };
  const renamable = cupsdErrors.filter((cupsdError) => renamingOf(cupsdError).length > 0);
  const renamed = withoutWidening(plan, renamable, renamingOf, widens);
  for (const cupsdError of cupsdErrors) {
    const { statement, definition } = cupsdError;
    const { node } = statement;
    if (!definition || !plan.isUnhandled(node)) continue;
    const why = whyUnavailable(definition, context.release);
    const renaming = renamingOf(cupsdError);
    if (renamed.has(cupsdError)) plan.change(node, `Renamed ${definition.name} to ${definition.renamedTo}.`, renaming);
    else if (definition.name === "Include")
      plan.leaveToUser(node, `${why} Give the release that reads it with --cups, and migrate does that.`);
    else {
      plan.commentOut(node, why);
      if (definition.skippedAfterRemoval || renaming.length > 0) plan.leaveToUser(node, why);
    }
  }
}

/** With a broken block in the file, a line may be where its author meant it, and only look misplaced or stray. */
function hasBrokenBlock({ document }: LintContext): boolean {
  return document.blockErrors.some(({ kind }) => kind !== "stray");
}

/** Plans the opening tags that cupsd overlooks because something follows them. Returns their line numbers. */
function planHiddenTags(plan: MigrationPlan, context: LintContext, widens: WideningTest): Set<number> {
  const tags = keywordComplaints(context, "lost-argument").map(({ statement }) => statement);
  const editsOf = ({ node }: Statement): TextEdit[] => moveCommentAbove(node, plan.draft.eol);
  const fixable = withoutWidening(plan, tags, editsOf, widens);
  for (const statement of tags) {
    if (fixable.has(statement)) {
      const message = `Moved what followed ${truncate(lineText({ statement }))} to a new line, so that cupsd sees the block.`;
      plan.change(statement.node, message, editsOf(statement));
    } else {
      const message = "White space after this tag hides the block from cupsd, and removing it would widen access.";
      plan.leaveToUser(statement.node, message);
    }
  }
  return new Set(tags.map(({ node }) => node.line));
}

function describeUnread({ statement: { keyword }, problem }: KeywordComplaint, release: Release): string {
  if (problem !== "unknown") return `cupsd does not read ${truncate(keyword)} at this place.`;
  const near = nearestDirective(keyword, release);
  return `${quote(keyword)} is not a CUPS directive${near ? ` (${near} is)` : ""}.`;
}

/** True for a tag, a directive that belongs in a block, or a typo of one of `accessDirectives`. */
function mayRestrictAccess({ statement, definition }: KeywordComplaint, accessDirectives: readonly string[]): boolean {
  if (statement.node.type === "tag") return true;
  if (definition) return definition.places[0] !== "top";
  return closestMatch(statement.keyword.replace(/[=:].*/, ""), accessDirectives) !== undefined;
}

/** Comments out the lines that cupsd does not read, unless they may be meant to restrict access. */
function planUnread(plan: MigrationPlan, context: LintContext, widens: WideningTest): void {
  const { release } = context;
  const hasBrokenBlocks = hasBrokenBlock(context);
  const hiddenTagLines = planHiddenTags(plan, context, widens);
  const accessDirectives = directivesAt(release, "cupsd.conf", "location").map(({ name }) => name);
  const cupsdErrors = [
    ...keywordComplaints(context, "unknown"),
    ...keywordComplaints(context, "misplaced"),
    ...keywordComplaints(context, "wrong-file"),
  ];
  for (const cupsdError of cupsdErrors) {
    const { statement, section, other, problem, fatal } = cupsdError;
    const { node } = statement;
    const isInHiddenBlock = other !== undefined && hiddenTagLines.has(other.node.line);
    if (!plan.isUnhandled(node) || isInHiddenBlock || (problem === "misplaced" && hasBrokenBlocks)) continue;
    const reason = describeUnread(cupsdError, release);
    if (section.place !== "top" && mayRestrictAccess(cupsdError, accessDirectives))
      plan.leaveToUser(node, `${reason} It may be meant to restrict access, so it was left as it is.`);
    else if (node.type === "tag" && fatal)
      plan.leaveToUser(node, `${reason} What it encloses may be meant to restrict access, so it was left as it is.`);
    else plan.commentOut(node, section.place === "top" ? `${reason} It had no effect.` : reason);
  }
}

/** Basic accepts any system account, where Digest had its own list. So Basic replaces it only where Require names the users. */
function planDigest(plan: MigrationPlan, context: LintContext, entry: Entry): void {
  const { statement, section } = entry;
  const blocks = section.rules
    ? [section.rules]
    : context.model.sections.flatMap(({ rules }) => (rules?.authType === "Default" ? [rules] : []));
  if (blocks.some(({ names }) => names.length === 0)) {
    plan.leaveToUser(
      statement.node,
      "Digest was removed in CUPS 2.0.0. Basic would allow every system account here, so first name the users with Require.",
    );
    return;
  }
  const message = "Replaced Digest, removed in CUPS 2.0.0, with Basic. Passwords are now those of the system accounts.";
  plan.change(statement.node, message, [replace(rangeOfValue(statement), "Basic")]);
}

const NUMERIC_KINDS = ["integer", "size", "time", "mode"];

/** How the file's former release read a number. Without that release, only a number that the target cannot read is tried. */
function formerReading(
  { from }: MigrationPlan,
  { statement, definition, value }: Entry,
): { value: Value; isValid: boolean } | undefined {
  if (!definition || !NUMERIC_KINDS.includes(definition.kind)) return undefined;
  if (statement.valueStart === null || !statement.value || (value && !from)) return undefined;
  const release = from ?? findRelease(LENIENT_RELEASE);
  const formerDefinition = findDirective(definition.name, release);
  const reading = formerDefinition && readValue(statement.value, formerDefinition, release);
  return reading?.value ? { value: reading.value, isValid: reading.issues.length === 0 } : undefined;
}

function planValue(plan: MigrationPlan, context: LintContext, entry: Entry, fatal: boolean): void {
  const { statement, definition, issues, value } = entry;
  const { node } = statement;
  if (!definition) return;
  const rewrite = (text: string, why: string): void =>
    plan.change(node, `Rewrote ${truncate(lineText(entry))} as ${definition.name} ${truncate(text)}: ${why}`, [
      replace(rangeOfValue(statement), escapeValue(text, context.release.traits)),
    ]);
  const equivalent = issues.find((issue) => issue.equivalent);
  const isDigest = !value && /^(?:basic)?digest$/i.test(statement.value ?? "") && definition.keywords.includes("Basic");
  const former = formerReading(plan, entry);
  const changesMeaning = former !== undefined && !(value && sameValue(value, former.value, definition));
  const newSpelling = former?.isValid ? formatValue(toPlain(former.value, definition, ""), definition) : undefined;
  const isTopLevel = entry.section.place === "top" && context.model.kind === "cupsd.conf";
  const wasIgnored = isTopLevel && (definition.onBadValue !== "fatal" || statement.value === null);

  if (equivalent?.better && statement.valueStart !== null) {
    rewrite(equivalent.better, equivalent.message);
  } else if (isDigest) {
    planDigest(plan, context, entry);
  } else if (changesMeaning && newSpelling) {
    rewrite(newSpelling, "this release reads the old spelling differently.");
  } else if (changesMeaning && value) {
    const message = `${truncate(lineText(entry))} meant ${describeValue(former.value)}, and will mean ${describeValue(value)}.`;
    plan.leaveToUser(node, message);
  } else if (fatal && wasIgnored) {
    plan.commentOut(node, `${issues[0]?.message} Earlier releases ignored the line.`);
  }
}

function planDeprecated(plan: MigrationPlan, context: LintContext, widens: WideningTest): void {
  const rewrites: { entry: Entry; successor: string; edits: TextEdit[] }[] = [];
  for (const entry of context.model.entries.filter(isParsedEntry)) {
    const { statement, definition } = entry;
    if (!definition.deprecated || !plan.isUnhandled(statement.node)) continue;
    const isClassOfGroup =
      definition.name === "AuthClass" &&
      entry.section.entries.some((other) => other.definition?.name === "AuthGroupName");
    const successor =
      isClassOfGroup && entry.value.value === "System" ? "Require group @SYSTEM" : modernEquivalent(entry);
    if (successor) rewrites.push({ entry, successor, edits: [replace(rangeOfStatement(statement), successor)] });
    else if (isClassOfGroup)
      plan.commentOut(statement.node, "AuthClass is deprecated, and Require group says the same.");
  }
  for (const { entry, successor, edits } of withoutWidening(plan, rewrites, (one) => one.edits, widens))
    if (plan.isUnhandled(entry.statement.node))
      plan.change(entry.statement.node, `Rewrote ${truncate(lineText(entry))} as ${truncate(successor)}.`, edits);
}

function planStrayTags(plan: MigrationPlan, context: LintContext): void {
  if (hasBrokenBlock(context)) return;
  const { model, document } = context;
  for (const { kind, tag } of document.blockErrors) {
    const closesBlock = model.sections.some(({ close }) => close?.node === tag);
    if (kind === "stray" && !closesBlock && document.tree.children.includes(tag) && tag.args.length === 0)
      plan.commentOut(tag, "This closing tag closes nothing.");
  }
}

/** Plans every change but the moves between files. */
export function planLines(plan: MigrationPlan, context: LintContext, widens: WideningTest): void {
  const { model } = context;
  planStrayTags(plan, context);
  planUnavailable(plan, context, widens);
  planUnread(plan, context, widens);
  const fatal = new Set(model.cupsdErrors.filter((cupsdError) => cupsdError.fatal).map(({ statement }) => statement));
  for (const entry of model.entries) {
    if (plan.isUnhandled(entry.statement.node)) planValue(plan, context, entry, fatal.has(entry.statement));
  }
  planDeprecated(plan, context, widens);
}
