import { blockKind } from "../../../grammar/block-kinds.js";
import {
  type Definition,
  findDirective,
  isDroppedSilently,
  isReadAt,
} from "../../config/catalog/directives/definitions.js";
import { findRelease, verdictOf } from "../../config/catalog/releases/releases.js";
import type { Complaint } from "../../config/model/model.js";
import { losesArgument, type Statement } from "../../config/model/statements.js";
import { isWellFormed } from "../../config/syntax/faults.js";
import { isClosing } from "../../config/syntax/tree.js";
import { groupBy, memoize } from "../../util/collections.js";
import type { LintContext } from "./context.js";
import { effectOf } from "./findings.js";

export type KeywordProblem = "unknown" | "unavailable" | "wrong-file" | "misplaced" | "lost-argument";

export interface KeywordComplaint extends Pick<Complaint, "section" | "fatal" | "other"> {
  statement: Statement;
  definition: Definition | undefined;
  problem: KeywordProblem;
}

function problemOf({ model }: LintContext, statement: Statement, definition: Definition | undefined): KeywordProblem {
  const { node } = statement;
  if (node.type === "tag" && blockKind(node.name.text) && (statement.repaired || isWellFormed(node))) {
    if (model.kind !== "cupsd.conf") return "wrong-file";
    return !isClosing(node) && statement.value === null && losesArgument(node, model.release)
      ? "lost-argument"
      : "misplaced";
  }
  if (!definition || definition.patchedIn) return "unknown";
  const toleratedHere = definition.macOSOnly && definition.file !== model.kind;
  if (!definition.available && !toleratedHere) return "unavailable";
  return definition.file === model.kind ? "misplaced" : "wrong-file";
}

/** What follows from a fatal tag is never reached, and left out. */
function sortByCause(context: LintContext): Map<KeywordProblem, KeywordComplaint[]> {
  const complaints = context.complaints("keyword");
  const stopping = new Set(complaints.filter((complaint) => complaint.fatal).map(({ statement }) => statement));
  const reached = complaints.filter(({ other, statement }) => !(other && (stopping.has(other) || statement?.repaired)));
  const classified = reached.map((complaint): KeywordComplaint => {
    const statement = complaint.statement as Statement;
    const { section, fatal, other } = complaint;
    const definition = findDirective(statement.keyword, context.release);
    return { statement, section, fatal, other, definition, problem: problemOf(context, statement, definition) };
  });
  return groupBy(classified, (complaint) => complaint.problem);
}

/** The lines whose keyword cupsd does not take, for one cause. */
export function keywordComplaints(context: LintContext, problem: KeywordProblem): readonly KeywordComplaint[] {
  if (context.complaints("keyword").length === 0) return [];
  return memoize(context, sortByCause).get(problem) ?? [];
}

/** What becomes of a line whose keyword cupsd does not take. */
export function keywordEffect(
  context: LintContext,
  { fatal, definition, section, statement }: KeywordComplaint,
): string {
  const { model, release } = context;
  if (fatal || section.place !== "top") return effectOf(context, fatal);
  if (definition && isDroppedSilently(definition, model.kind, release))
    return "cupsd ignores the line and shows no error.";
  const isMain = model.kind === "cupsd.conf";
  const strict = findRelease(isMain ? "debian-12" : "2.4.15");
  const there = findDirective(statement.keyword, strict);
  const isTaken = there && (isReadAt(there, model.kind, "top") || isDroppedSilently(there, model.kind, strict));
  const isLenient = !(isMain ? release.traits.unknownDirectiveIsFatal : release.traits.unknownFilesDirectiveIsFatal);
  if (isTaken || !isLenient) return effectOf(context, false);
  return `${verdictOf(release)} ignores the line, but it stops ${isMain ? "Debian 12's cupsd" : "releases up to 2.4.15"}.`;
}
