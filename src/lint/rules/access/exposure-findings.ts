// Turns an exposure into a finding of an open-* rule: its place, its words, its suggestion, and what supersedes it.

import type { Verdict } from "../../../access/decide/checks/verdict.js";
import { toRequest } from "../../../access/decide/request/request.js";
import type { Server } from "../../../access/decide/server/server.js";
import { describeAnyClientIn } from "../../../access/matrix/classes/client-text.js";
import { authLevelOf, isEasier, provesUser } from "../../../access/matrix/classes/identity-classes.js";
import { policyOfQueue, queueKinds, routesFor } from "../../../access/matrix/core/all-requests.js";
import { assumedServerOf } from "../../../access/matrix/core/assumptions.js";
import { probeOf, replay } from "../../../access/matrix/core/cells.js";
import { type Exposure, operationsIn } from "../../../access/matrix/tasks/exposures.js";
import { openCells, worstOpenCell } from "../../../access/matrix/tasks/open-cells.js";
import { guardEdits } from "../../../advice/suggest/ask-for-password.js";
import { GUARDS } from "../../../config/catalog/operations/guards.js";
import { ANY_OPERATION, codeOf } from "../../../config/catalog/operations/operations.js";
import { TASKS_BY_DANGER } from "../../../config/catalog/operations/tasks.js";
import { openDocument } from "../../../config/model/document.js";
import { isAccepted } from "../../../config/model/model.js";
import { buildModel } from "../../../config/model/read/build.js";
import { rangeOfStatement, type Statement } from "../../../config/model/statements.js";
import { getOrInsert, memoize } from "../../../util/collections.js";
import { applyEdits } from "../../../util/edit.js";
import type { Change, Diagnostic } from "../../diagnostic.js";
import type { LintContext } from "../../engine/context.js";
import { type ExposureRecord, exposureRecordsOfCells } from "../../engine/exposure-records.js";
import { withSuggestion } from "../../engine/findings.js";
import type { Finding, Reported } from "../../engine/rule.js";

export function listsDevicesOnly(exposure: Exposure): boolean {
  return exposure.policy !== undefined && operationsIn(exposure).every((code) => code === codeOf("CUPS-Get-Devices"));
}

/** Lower for the more dangerous exposure. Listing devices is part of add-printer, but does the least harm of all. */
function rankOf(exposure: Exposure): number {
  return listsDevicesOnly(exposure) ? TASKS_BY_DANGER.length : TASKS_BY_DANGER.indexOf(exposure.task);
}

/** Such as "Any network client can read the logs without a password." */
export function describeExposure({ worst: { clients, action, pass } }: Exposure, doing: string): string {
  const how = provesUser(pass.who) ? "with the password of any account" : "without a password";
  return `${describeAnyClientIn(clients)} can ${doing}${action.form ? " through the web interface" : ""} ${how}.`;
}

/** The lines that may be why a request passes, although the file seems to say otherwise. */
function suspectLines(
  context: LintContext,
  { policy, rules }: Exposure,
  { checks }: Verdict,
): Set<Statement["node"] | undefined> {
  const ofChecks = checks.flatMap(({ rules: own, admitted, reason }) => [
    ...(!admitted || reason === "address-suffices" ? [own?.setBy.satisfy?.statement] : []),
    ...(own && !context.isSound(own)
      ? [own.section.open, ...own.section.entries.map(({ statement }) => statement)]
      : []),
  ]);
  // An operation that was cut off or misspelt falls to <Limit All>, or to no Limit at all.
  const isUnlisted = policy !== undefined && (!rules || rules === policy.limits.get(ANY_OPERATION));
  const limits = isUnlisted ? policy.sections.flatMap(({ sections }) => sections) : [];
  const damaged = limits.filter(({ targets }) => targets.some(({ code }) => code === undefined));
  const tags = [...damaged, ...(policy && !rules ? policy.sections : [])].map(({ open }) => open);
  return new Set([...ofChecks, ...tags].map((statement) => statement?.node));
}

/** Whether an unmet expectation says the same of the same task. */
function isExpectedOtherwise(server: Server, exposure: Exposure, { expectation }: Reported): boolean {
  const { policy, task, worst } = exposure;
  const clauses = provesUser(worst.pass.who) ? ["users"] : ["users", "password"];
  if (!expectation?.clause || !clauses.includes(expectation.clause)) return false;
  const tasks = [task, ...operationsIn(exposure).flatMap((code) => GUARDS.get(code)?.tasks ?? [])];
  const isInUse =
    !policy ||
    policy === server.defaultPolicy ||
    queueKinds(server).some((queue) => policyOfQueue(server, queue) === policy);
  return isInUse && tasks.some((one) => one === expectation.name);
}

/** Whether the exposure is closed in the file with these edits, which cupsd still takes. */
function closes(context: LintContext, { actions, query, worst }: Exposure, { edits }: Change): boolean {
  const { document, model } = context;
  const changed = buildModel(openDocument({ ...document, text: applyEdits(document.text, edits) }), model.setup);
  const left = worstOpenCell(assumedServerOf(changed), actions, query);
  // A lesser exposure may come to light, which has its own cure.
  const isClosed = !left || isEasier(authLevelOf(worst.pass.who), authLevelOf(left.pass.who));
  return isClosed && (isAccepted(changed) || !isAccepted(model));
}

/** A baseline records only what is open to the network. */
export function exposureRecordsOf(server: Server, { actions, query }: Exposure): ExposureRecord[] {
  return actions.flatMap((action) => {
    const cells = openCells(server, routesFor(server, action), { ...query, local: false });
    return exposureRecordsOfCells(server, cells, action.operation === undefined ? [] : [action.operation]);
  });
}

const knownAdvice = (): Map<string, Pick<Finding, "message" | "suggestion">> => new Map();

/** The finding is at the tag of the block. The built-in policy has none, so there it is at the Location that allows the client. */
export function findingOf(context: LintContext, exposure: Exposure, problem: string): Finding[] {
  const { server } = context;
  const { policy, rules, worst } = exposure;
  const { probe, verdict } = replay(server, probeOf(worst));
  const section = policy?.builtIn ? verdict.checks[0]?.rules?.section : (rules?.section ?? policy?.sections[0]);
  if (!section?.open) return [];
  const edits = guardEdits(server, worst.action);
  const cure = policy?.builtIn ? "built-in" : JSON.stringify(edits);
  // Several rules may find what one change closes.
  const { message, suggestion } = getOrInsert(memoize(context, knownAdvice), `${cure} ${section.open.node.line}`, () =>
    withSuggestion(context, "", edits, section),
  );
  const isCured = !suggestion || closes(context, exposure, suggestion);
  const suspects = suspectLines(context, exposure, verdict);
  const isCause = ({ at, line, rule, fix, suggestion, fatal, exposure: other }: Reported): boolean =>
    !other && suspects.has(at.document.lines[line - 1]) && Boolean(fix ?? suggestion ?? (fatal || rule.opensServer));
  const rank = rankOf(exposure);
  const isGraver = ({ exposure: other }: Reported): boolean => other?.suggestionKey === cure && other.rank <= rank;
  return [
    {
      at: rangeOfStatement(section.open),
      request: toRequest(probe),
      message: isCured ? `${problem} ${message}`.trim() : problem,
      suggestion: isCured ? suggestion : undefined,
      exposure: { authLevel: authLevelOf(worst.pass.who), rank, suggestionKey: cure },
      exposureRecords: () => exposureRecordsOf(server, exposure),
      supersededBy: (other) => isGraver(other) || isCause(other) || isExpectedOtherwise(server, exposure, other),
    },
  ];
}

/** The open Limits of a file are one lesson. */
export function openLimitsKey({ request }: Diagnostic): string | undefined {
  const operation = request?.operation;
  return operation === undefined || operation === "CUPS-Get-Devices" ? undefined : `limits ${request?.auth}`;
}
