// Which other findings make the finding of an exposure needless: those whose suggestion closes the exposure. Trying a
// suggestion takes a new parse of the file, so only those of findings that may be the cause are tried.

import type { BlockCheck, Verdict } from "../../../access/decide/checks/verdict.js";
import type { Server } from "../../../access/decide/server/server.js";
import { isAuthenticated } from "../../../access/matrix/classes/identity-classes.js";
import { distinctQueues, policyOfQueue } from "../../../access/matrix/core/all-requests.js";
import { type Exposure, operationsIn } from "../../../access/matrix/tasks/exposures.js";
import { worstOpenCell } from "../../../access/matrix/tasks/open-cells.js";
import { ANY_OPERATION } from "../../../config/catalog/operations/operations.js";
import { SUPPORTED_OPERATIONS } from "../../../config/catalog/operations/supported-operations.js";
import type { Policy, Section } from "../../../config/model/model.js";
import type { Statement } from "../../../config/model/statements.js";
import { serverAfter } from "../../engine/changed-server.js";
import type { LintContext } from "../../engine/context.js";
import type { ExposureFacts, Reported } from "../../engine/rule.js";

/** The suggestion key of an exposure that no known change closes. */
export const NO_SUGGESTION_KEY = "";

/** The lines that may have let a request pass a check: a `Satisfy any`, or any line of a block that cupsd misreads. */
function suspectLinesOfCheck(context: LintContext, { rules, admitted, reason }: BlockCheck): Statement[] {
  if (!rules) return [];
  const lines: Statement[] = [];
  const passedBySatisfyAny = !admitted || reason === "address-suffices";
  if (passedBySatisfyAny && rules.setBy.satisfy) lines.push(rules.setBy.satisfy.statement);
  if (context.isReadAsWritten(rules)) return lines;
  const { open, entries } = rules.section;
  if (open) lines.push(open);
  return lines.concat(entries.map(({ statement }) => statement));
}

/** An operation that was cut off or misspelt falls to <Limit All>, or to no Limit. These blocks may be to blame. */
function suspectBlocks({ policy, rules }: Exposure): Section[] {
  if (!policy) return [];
  const hasOwnLimit = rules !== undefined && rules !== policy.limits.get(ANY_OPERATION);
  if (hasOwnLimit) return [];
  const limits = policy.sections.flatMap(({ sections }) => sections);
  const withUnknownOperation = limits.filter(({ targets }) => targets.some(({ code }) => code === undefined));
  return rules ? withUnknownOperation : [...withUnknownOperation, ...policy.sections];
}

/** The lines that may be why a request passes, although the file seems to say otherwise. */
function suspectLines(context: LintContext, exposure: Exposure, verdict: Verdict): Set<Statement["node"] | undefined> {
  const lines = verdict.checks.flatMap((check) => suspectLinesOfCheck(context, check));
  const tags = suspectBlocks(exposure).map(({ open }) => open);
  return new Set([...lines, ...tags].map((statement) => statement?.node));
}

/** True if nothing of the exposure is left once a finding's suggestion is applied. A fix never changes access. */
function isClosedBySuggestionOf(context: LintContext, exposure: Exposure, { at, fix, suggestion }: Reported): boolean {
  if (fix || !suggestion || at.document !== context.document) return false;
  const changed = serverAfter(context, suggestion);
  return changed !== undefined && !worstOpenCell(changed, exposure.actions, exposure.query);
}

function isInUse(server: Server, policy: Policy): boolean {
  return (
    policy === server.defaultPolicy || distinctQueues(server).some((queue) => policyOfQueue(server, queue) === policy)
  );
}

/** True for an unmet expectation that already says that the exposure's task is open to too many users. */
function isSameUnmetExpectation(server: Server, exposure: Exposure, { expectation }: Reported): boolean {
  const { policy, task, worstCell } = exposure;
  const brokenClauses = isAuthenticated(worstCell.outcome.identityClass) ? ["users"] : ["users", "password"];
  if (!expectation?.clause || !brokenClauses.includes(expectation.clause)) return false;
  // `expect` says nothing about a Policy that no queue uses.
  if (policy && !isInUse(server, policy)) return false;
  const exposedTasks = [task, ...operationsIn(exposure).flatMap((code) => SUPPORTED_OPERATIONS.get(code)?.tasks ?? [])];
  return exposedTasks.some((exposed) => exposed === expectation.name);
}

/**
 * The `supersededBy` of an exposure's finding. It is superseded by an exposure at least as dangerous that the same
 * change closes. It is also superseded by a finding on a line that may cause it, and by an unmet expectation about the
 * same task, if the suggestion of that finding closes it.
 */
export function createSupersededTest(
  context: LintContext,
  exposure: Exposure,
  { suggestionKey, rank }: ExposureFacts,
  verdict: Verdict,
  suspectLine: Statement | undefined,
): (other: Reported) => boolean {
  const suspects = suspectLines(context, exposure, verdict);
  if (suspectLine) suspects.add(suspectLine.node);
  return (other) => {
    if (other.exposure) {
      const hasSameChange = suggestionKey !== NO_SUGGESTION_KEY && other.exposure.suggestionKey === suggestionKey;
      return hasSameChange && other.exposure.rank <= rank;
    }
    const isOnSuspectLine = suspects.has(other.at.document.lines[other.line - 1]);
    const mayBeCause = isOnSuspectLine || isSameUnmetExpectation(context.server, exposure, other);
    return mayBeCause && isClosedBySuggestionOf(context, exposure, other);
  };
}
