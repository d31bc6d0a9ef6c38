import { directivesAt, findDirective } from "../../config/catalog/directives/definitions.js";
import { nearestDirective, whyUnavailable } from "../../config/catalog/directives/describe.js";
import { findRelease } from "../../config/catalog/releases/releases.js";
import { escapeValue } from "../../config/model/conf-line.js";
import { type Entry, isRead } from "../../config/model/model.js";
import { successorOf } from "../../config/model/settings/successors.js";
import { lineText, type Statement, whereIs, whereIsName, whereIsValue } from "../../config/model/statements.js";
import { liftComment } from "../../config/syntax/line-edits.js";
import { describeValue, sameValue, spell, toPlain } from "../../config/values/plain.js";
import { readValue } from "../../config/values/read-value.js";
import type { LintContext } from "../../lint/engine/context.js";
import { type KeywordComplaint, keywordComplaints } from "../../lint/engine/keywords.js";
import { bisect } from "../../util/bisect.js";
import { replace, type TextEdit } from "../../util/edit.js";
import { closestMatch, quote, truncate } from "../../util/words.js";
import type { Plan } from "./plan.js";

/** Says whether edits would let through a request that does not pass now. */
export type Widens = (edits: readonly TextEdit[]) => boolean;

/** Stands for the file's past when the user names none: it still has units on counts, and times on MaxJobTime. */
const LENIENT_RELEASE = "2.2.7";

/** The candidates whose edits do not widen access, found by halving. */
function harmless<T>(
  plan: Plan,
  candidates: readonly T[],
  editsOf: (one: T) => readonly TextEdit[],
  widens: Widens,
): Set<T> {
  const { passed, untried } = bisect(candidates, (group) => !widens(group.flatMap(editsOf)));
  if (untried.length > 0)
    plan.decide(
      undefined,
      `So many changes would widen access that ${untried.length} more were not tried. They count as widening it.`,
    );
  return new Set(passed);
}

function planUnavailable(plan: Plan, context: LintContext, widens: Widens): void {
  const complaints = keywordComplaints(context, "unavailable").filter(({ statement }) => plan.isOpen(statement.node));
  const renamingOf = ({ statement, definition }: KeywordComplaint): TextEdit[] => {
    const successor = findDirective(definition?.renamedTo ?? "", context.release);
    return successor?.available ? [replace(whereIsName(statement), successor.name)] : [];
  };
  const renamable = complaints.filter((complaint) => renamingOf(complaint).length > 0);
  const renamed = harmless(plan, renamable, renamingOf, widens);
  for (const complaint of complaints) {
    const { statement, definition } = complaint;
    const { node } = statement;
    if (!definition || !plan.isOpen(node)) continue;
    const why = whyUnavailable(definition, context.release);
    const renaming = renamingOf(complaint);
    if (renamed.has(complaint)) plan.change(node, `Renamed ${definition.name} to ${definition.renamedTo}.`, renaming);
    else if (definition.name === "Include")
      plan.decide(node, `${why} Give the release that reads it with --cups, and migrate does that.`);
    else {
      plan.disable(node, why);
      if (definition.stillTolerated || renaming.length > 0) plan.decide(node, why);
    }
  }
}

/** A line may then be where its author meant it, and only look misplaced or stray. */
function hasBrokenBlock({ document }: LintContext): boolean {
  return document.faults.some(({ kind }) => kind !== "stray");
}

function planUnread(plan: Plan, context: LintContext, widens: Widens): void {
  const { release } = context;
  const unsure = hasBrokenBlock(context);
  const keptWhole = new Set<number>();
  const hidden = keywordComplaints(context, "lost-argument").map(({ statement }) => statement);
  const lifting = ({ node }: Statement): TextEdit[] => liftComment(node, plan.draft.eol);
  const shown = harmless(plan, hidden, lifting, widens);
  for (const statement of hidden) {
    keptWhole.add(statement.node.line);
    if (shown.has(statement))
      plan.change(
        statement.node,
        `Moved what followed ${truncate(lineText({ statement }))} to a new line, so that cupsd sees the block.`,
        lifting(statement),
      );
    else
      plan.decide(
        statement.node,
        "White space after this tag hides the block from cupsd, and removing it would widen access.",
      );
  }
  const termNames = directivesAt(release, "cupsd.conf", "location").map(({ name }) => name);
  for (const { statement, section, definition, other, problem, fatal } of [
    ...keywordComplaints(context, "unknown"),
    ...keywordComplaints(context, "misplaced"),
    ...keywordComplaints(context, "wrong-file"),
  ]) {
    const { node, keyword } = statement;
    if (!plan.isOpen(node) || keptWhole.has(other?.node.line ?? 0) || (problem === "misplaced" && unsure)) continue;
    const near = problem === "unknown" ? nearestDirective(keyword, release) : undefined;
    const reason =
      problem === "unknown"
        ? `${quote(keyword)} is not a CUPS directive${near ? ` (${near} is)` : ""}.`
        : `cupsd does not read ${truncate(keyword)} at this place.`;
    const mayGuard =
      node.type === "tag" ||
      (definition
        ? definition.places[0] !== "top"
        : closestMatch(keyword.replace(/[=:].*/, ""), termNames) !== undefined);
    if (section.place !== "top" && mayGuard)
      plan.decide(node, `${reason} It may be meant to restrict access, so it was left as it is.`);
    else if (node.type === "tag" && fatal)
      plan.decide(node, `${reason} What it encloses may be meant to restrict access, so it was left as it is.`);
    else plan.disable(node, section.place === "top" ? `${reason} It had no effect.` : reason);
  }
}

/** Basic checks system accounts, where Digest had a list of its own. Names in Require keep the circle as it was. */
function planDigest(plan: Plan, context: LintContext, entry: Entry): void {
  const { statement, section } = entry;
  const blocks = section.rules
    ? [section.rules]
    : context.model.sections.flatMap(({ rules }) => (rules?.authType === "Default" ? [rules] : []));
  if (blocks.some(({ names }) => names.length === 0)) {
    plan.decide(
      statement.node,
      "Digest was removed in CUPS 2.0.0. Basic would allow every system account here, so first name the users with Require.",
    );
    return;
  }
  const message = "Replaced Digest, removed in CUPS 2.0.0, with Basic. Passwords are now those of the system accounts.";
  plan.change(statement.node, message, [replace(whereIsValue(statement), "Basic")]);
}

function planValue(plan: Plan, context: LintContext, entry: Entry, fatal: boolean): void {
  const { statement, definition, issues, value } = entry;
  const { node } = statement;
  if (!definition) return;
  const rewrite = (text: string, why: string): void =>
    plan.change(node, `Rewrote ${truncate(lineText(entry))} as ${definition.name} ${truncate(text)}: ${why}`, [
      replace(whereIsValue(statement), escapeValue(text, context.release.traits)),
    ]);
  const equivalent = issues.find((issue) => issue.equivalent);
  const past = plan.from ?? findRelease(LENIENT_RELEASE);
  const old = findDirective(definition.name, past);
  const numeric = ["integer", "size", "time", "mode"].includes(definition.kind) && statement.valueStart !== null;
  const before =
    old && numeric && statement.value && (plan.from || !value) ? readValue(statement.value, old, past) : undefined;
  const meant =
    before?.value && before.issues.length === 0 ? spell(toPlain(before.value, definition, ""), definition) : undefined;

  if (equivalent?.better && statement.valueStart !== null) rewrite(equivalent.better, equivalent.message);
  else if (!value && /^(?:basic)?digest$/i.test(statement.value ?? "") && definition.keywords.includes("Basic"))
    planDigest(plan, context, entry);
  else if (before?.value && meant && !(value && sameValue(value, before.value, definition)))
    rewrite(meant, "this release reads the old spelling differently.");
  else if (before?.value && value && !sameValue(value, before.value, definition)) {
    const message = `${truncate(lineText(entry))} meant ${describeValue(before.value)}, and will mean ${describeValue(value)}.`;
    plan.decide(node, message);
  } else if (
    fatal &&
    entry.section.place === "top" &&
    context.model.kind === "cupsd.conf" &&
    (definition.onBadValue !== "fatal" || statement.value === null)
  ) {
    plan.disable(node, `${issues[0]?.message} Earlier releases ignored the line.`);
  }
}

function planDeprecated(plan: Plan, context: LintContext, widens: Widens): void {
  const rewrites: { entry: Entry; successor: string; edits: TextEdit[] }[] = [];
  for (const entry of context.model.entries.filter(isRead)) {
    const { statement, definition } = entry;
    if (!definition.deprecated || !plan.isOpen(statement.node)) continue;
    const isClassOfGroup =
      definition.name === "AuthClass" &&
      entry.section.entries.some((other) => other.definition?.name === "AuthGroupName");
    const successor = isClassOfGroup && entry.value.value === "System" ? "Require group @SYSTEM" : successorOf(entry);
    if (successor) rewrites.push({ entry, successor, edits: [replace(whereIs(statement), successor)] });
    else if (isClassOfGroup) plan.disable(statement.node, "AuthClass is deprecated, and Require group says the same.");
  }
  for (const { entry, successor, edits } of harmless(plan, rewrites, (one) => one.edits, widens))
    if (plan.isOpen(entry.statement.node))
      plan.change(entry.statement.node, `Rewrote ${truncate(lineText(entry))} as ${truncate(successor)}.`, edits);
}

/** Everything but the moves between files. */
export function planLines(plan: Plan, context: LintContext, widens: Widens): void {
  const { model, document } = context;
  for (const { kind, tag } of hasBrokenBlock(context) ? [] : document.faults) {
    const closesLines = model.sections.some(({ close }) => close?.node === tag);
    if (kind === "stray" && !closesLines && document.tree.children.includes(tag) && tag.args.length === 0)
      plan.disable(tag, "This closing tag closes nothing.");
  }
  planUnavailable(plan, context, widens);
  planUnread(plan, context, widens);
  const fatal = new Set(model.complaints.filter((complaint) => complaint.fatal).map(({ statement }) => statement));
  for (const entry of model.entries) {
    if (plan.isOpen(entry.statement.node)) planValue(plan, context, entry, fatal.has(entry.statement));
  }
  planDeprecated(plan, context, widens);
}
