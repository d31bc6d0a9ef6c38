// cupsd has one complaint for every keyword that it does not accept. This file sorts those by cause, a rule for each.

import { blockKind } from "../../../grammar/block-kinds.js";
import { type Definition, findDirective } from "../../config/catalog/directives/definitions.js";
import type { CupsdError } from "../../config/model/model.js";
import { losesArgument, type Statement } from "../../config/model/statements.js";
import { isWellFormed } from "../../config/syntax/faults.js";
import { isClosing } from "../../config/syntax/tree.js";
import { groupBy, memoize } from "../../util/collections.js";
import type { LintContext } from "./context.js";

export type KeywordProblem = "unknown" | "unavailable" | "wrong-file" | "misplaced" | "lost-argument";

export interface KeywordComplaint extends Pick<CupsdError, "section" | "fatal" | "other"> {
  statement: Statement;
  definition: Definition | undefined;
  problem: KeywordProblem;
}

function problemOf({ model }: LintContext, statement: Statement, definition: Definition | undefined): KeywordProblem {
  const { node } = statement;
  if (node.type === "tag" && blockKind(node.name.text) && (statement.repaired || isWellFormed(node))) {
    if (model.kind !== "cupsd.conf") return "wrong-file";
    const hasLostArgument = !isClosing(node) && statement.value === null && losesArgument(node, model.release);
    return hasLostArgument ? "lost-argument" : "misplaced";
  }
  if (!definition || definition.patchedIn) return "unknown";
  const toleratedHere = definition.macOSOnly && definition.file !== model.kind;
  if (!definition.available && !toleratedHere) return "unavailable";
  return definition.file === model.kind ? "misplaced" : "wrong-file";
}

function sortByCause(context: LintContext): Map<KeywordProblem, KeywordComplaint[]> {
  const complaints = context.cupsdErrorsOf("keyword");
  const stopping = new Set(complaints.filter((complaint) => complaint.fatal).map(({ statement }) => statement));
  // `other` is the unrecognised tag that a line is under. If cupsd stops at that tag, it never reads the line.
  const reached = complaints.filter(({ other, statement }) => !other || !(stopping.has(other) || statement?.repaired));
  const classified = reached.map((complaint): KeywordComplaint => {
    const statement = complaint.statement as Statement;
    const { section, fatal, other } = complaint;
    const definition = findDirective(statement.keyword, context.release);
    return { statement, section, fatal, other, definition, problem: problemOf(context, statement, definition) };
  });
  return groupBy(classified, (complaint) => complaint.problem);
}

/** The lines whose keyword cupsd does not accept, for one cause. */
export function keywordComplaints(context: LintContext, problem: KeywordProblem): readonly KeywordComplaint[] {
  if (context.cupsdErrorsOf("keyword").length === 0) return [];
  return memoize(context, sortByCause).get(problem) ?? [];
}
