// What the open-* rules share. An exposure is a block that lets somebody do a task with less than the stock cupsd.conf
// asks for. A rule asks the access matrix for the exposures of its task, and words the problem. This file makes the
// finding: its place, a request that shows it, a suggestion that is known to close it, and what supersedes it.
//
// For example, "Allow all" in a <Location /admin> with no AuthType is an exposure of read-logs. The finding is at the
// Location's tag, says "Any network client can read the logs without a password.", and suggests asking for one.

import type { Verdict } from "../../../access/decide/checks/verdict.js";
import { toAccessRequest } from "../../../access/decide/request/request.js";
import type { Server } from "../../../access/decide/server/server.js";
import { describeAnyClientIn } from "../../../access/matrix/classes/client-text.js";
import { authLevelOf, isAuthenticated, requiresLess } from "../../../access/matrix/classes/identity-classes.js";
import { routesFor } from "../../../access/matrix/core/all-requests.js";
import { decideProbe, probeOf } from "../../../access/matrix/core/cells.js";
import { type Exposure, operationsIn } from "../../../access/matrix/tasks/exposures.js";
import { openCells, worstOpenCell } from "../../../access/matrix/tasks/open-cells.js";
import { defaultProtectionEdits } from "../../../advice/suggest/ask-for-password.js";
import { codeOf } from "../../../config/catalog/operations/operations.js";
import { TASKS_BY_DANGER } from "../../../config/catalog/operations/tasks.js";
import type { Section } from "../../../config/model/model.js";
import type { Statement } from "../../../config/model/statements.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import type { Edit } from "../../../edit/checked-edit.js";
import { getOrInsert, memoize } from "../../../util/collections.js";
import type { Change, Diagnostic } from "../../diagnostic.js";
import { serverAfter } from "../../engine/changed-server.js";
import type { LintContext } from "../../engine/context.js";
import { type ExposureRecord, exposureRecordsOfCells } from "../../engine/exposure-records.js";
import { withSuggestion } from "../../engine/findings.js";
import type { ExposureFacts, Finding } from "../../engine/rule.js";
import { createSupersededTest, NO_SUGGESTION_KEY } from "./exposure-overlaps.js";

const GET_DEVICES = codeOf("CUPS-Get-Devices");

type Advice = Pick<Finding, "message" | "suggestion">;

export function listsDevicesOnly(exposure: Exposure): boolean {
  return exposure.policy !== undefined && operationsIn(exposure).every((code) => code === GET_DEVICES);
}

/** Lower for the more dangerous exposure. Listing devices is part of add-printer, but does the least harm of all. */
function rankOf(exposure: Exposure): number {
  return listsDevicesOnly(exposure) ? TASKS_BY_DANGER.length : TASKS_BY_DANGER.indexOf(exposure.task);
}

/** The subject of an exposure's finding, such as "Any network client". */
export function describeExposedClients({ options }: LintContext, exposure: Exposure): string {
  return describeAnyClientIn(exposure.worstCell.clients, options.markupByValue);
}

/** Such as "Any network client can read the logs without a password." */
export function describeExposure(context: LintContext, exposure: Exposure, doing: string): string {
  const { worstCell } = exposure;
  const route = worstCell.action.form ? " through the web interface" : "";
  const how = isAuthenticated(worstCell.outcome.identityClass)
    ? "with the password of any account"
    : "without a password";
  return `${describeExposedClients(context, exposure)} can ${doing}${route} ${how}.`;
}

/** True if the exposure is gone after the change, and the change does not make cupsd refuse the file. */
function isClosedBy(context: LintContext, exposure: Exposure, change: Change): boolean {
  const changed = serverAfter(context, change);
  if (!changed) return false;
  const remaining = worstOpenCell(changed, exposure.actions, exposure.query);
  // The change may uncover an exposure at a stricter auth level. That one gets a suggestion of its own.
  return (
    !remaining ||
    requiresLess(authLevelOf(exposure.worstCell.outcome.identityClass), authLevelOf(remaining.outcome.identityClass))
  );
}

/** What a baseline records of an exposure. It leaves out what is open only to this machine. */
export function exposureRecordsOf(server: Server, { actions, query }: Exposure): ExposureRecord[] {
  return actions.flatMap((action) => {
    const cells = openCells(server, routesFor(server, action), { ...query, local: false });
    return exposureRecordsOfCells(server, cells, action.operation === undefined ? [] : [action.operation]);
  });
}

/** The block at whose tag an exposure is reported. The built-in policy has no tag, so the client's Location is used. */
function blockToReport({ policy, rules }: Exposure, verdict: Verdict): Section | undefined {
  if (policy?.builtIn) return verdict.checks[0]?.rules?.section;
  return rules?.section ?? policy?.sections[0];
}

/** All edits of the built-in policy come to one change, which is to write a Policy. */
function suggestionKeyOf({ policy }: Exposure, edits: readonly Edit[]): string {
  if (!policy?.builtIn) return JSON.stringify(edits);
  const outsidePolicy = edits.filter((edit) => edit.policy === undefined);
  return JSON.stringify({ outsidePolicy, writesPolicy: outsidePolicy.length < edits.length });
}

/** Several rules may report exposures that one change closes. The advice for that change is worked out once. */
const createAdviceCache = (): Map<string, Advice> => new Map();

interface ExposureOptions {
  /** The edits that close the exposure. By default, those that protect its request as the default cupsd.conf does. */
  edits?: readonly Edit[];
  /** A line that may cause the exposure, and that another rule reports. */
  suspectLine?: Statement | undefined;
}

/** The finding for an exposure, in a list that is empty if the file has no block to report it at. */
export function findingsForExposure(
  context: LintContext,
  exposure: Exposure,
  problem: string,
  options: ExposureOptions = {},
): Finding[] {
  const { server } = context;
  const { worstCell } = exposure;
  const example = decideProbe(server, probeOf(worstCell));
  const block = blockToReport(exposure, example.verdict);
  if (!block?.open) return [];

  const edits = options.edits ?? defaultProtectionEdits(server, worstCell.action);
  const suggestionKey = suggestionKeyOf(exposure, edits);
  const adviceKey = `${suggestionKey} ${block.open.node.line}`;
  const adviceCache = memoize(context, createAdviceCache);
  const advice = getOrInsert(adviceCache, adviceKey, () => withSuggestion(context, "", edits, block));
  const isAdviceGood = !advice.suggestion || isClosedBy(context, exposure, advice.suggestion);

  const facts: ExposureFacts = {
    authLevel: authLevelOf(worstCell.outcome.identityClass),
    rank: rankOf(exposure),
    suggestionKey: isAdviceGood && edits.length > 0 ? suggestionKey : NO_SUGGESTION_KEY,
  };
  return [
    {
      at: rangeOfStatement(block.open),
      request: toAccessRequest(example.parsedRequest),
      message: isAdviceGood ? `${problem} ${advice.message}`.trim() : problem,
      suggestion: isAdviceGood ? advice.suggestion : undefined,
      exposure: facts,
      exposureRecords: () => exposureRecordsOf(server, exposure),
      supersededBy: createSupersededTest(context, exposure, facts, example.verdict, options.suspectLine),
    },
  ];
}

/** The `groupKey` under which the text report folds all open Limits that need the same kind of credentials. */
export function openLimitsKey({ request }: Diagnostic): string | undefined {
  const operation = request?.operation;
  return operation === undefined || operation === "CUPS-Get-Devices" ? undefined : `limits ${request?.auth}`;
}
