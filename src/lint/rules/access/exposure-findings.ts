// What the open-* rules have in common: a hole is a part of the table in which somebody needs less than CUPS's own file asks for.

import type { Verdict } from "../../../access/decide/checks/verdict.js";
import { type Action, toRequest } from "../../../access/decide/request/request.js";
import { limitIn, type Server } from "../../../access/decide/server/server.js";
import { type ClientClass, LOCAL_CLASSES } from "../../../access/matrix/classes/client-classes.js";
import { describeDomain, describeInterface, describeNetwork } from "../../../access/matrix/classes/client-text.js";
import {
  ANONYMOUS,
  type AuthLevel,
  authLevelOf,
  isEasier,
  provesUser,
} from "../../../access/matrix/classes/identity-classes.js";
import { assumedServerOf } from "../../../access/matrix/core/assumptions.js";
import { allPolicies, choiceOf, isCheckedBy } from "../../../access/matrix/core/block-requests.js";
import { type Cell, cellsOf, type Find, needingLessThan, probeOf, replay } from "../../../access/matrix/core/cells.js";
import { minAuthLevelOf } from "../../../access/matrix/core/matrix.js";
import { policyOfQueue, queueKinds, routesFor } from "../../../access/matrix/core/requests.js";
import { usersDoing } from "../../../access/matrix/tasks/task-permission.js";
import { guardEdits } from "../../../advice/suggest/ask-for-password.js";
import { GUARDS, type TaskName } from "../../../config/catalog/operations/guards.js";
import { ANY_OPERATION, codeOf } from "../../../config/catalog/operations/operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { openDocument } from "../../../config/model/document.js";
import { type AccessRules, isAccepted, type Policy } from "../../../config/model/model.js";
import { buildModel } from "../../../config/model/read/build.js";
import { listensOnNetwork } from "../../../config/model/settings/binding.js";
import { type Statement, whereIs } from "../../../config/model/statements.js";
import { getOrInsert, groupBy, memoize, type NonEmpty } from "../../../util/collections.js";
import { applyEdits } from "../../../util/edit.js";
import { sentenceCase } from "../../../util/words.js";
import type { Change, Diagnostic } from "../../diagnostic.js";
import type { LintContext } from "../../engine/context.js";
import { type ExposureRecord, exposureRecordsOfCells } from "../../engine/exposure-records.js";
import { withSuggestion } from "../../engine/findings.js";
import type { Finding, Reported } from "../../engine/rule.js";

/** Requests that one block lets through, and that one change would guard. */
export interface Exposure {
  task: TaskName;
  /** Undefined for the requests for a file. */
  policy: Policy | undefined;
  /** The Limit, or for a file its Location. */
  rules: AccessRules | undefined;
  actions: readonly Action[];
  /** Which users make a hole. */
  find: Find;
  /** The cell that is open to the most clients, with the least to show. */
  worst: Cell;
}

const CANCEL_MY_JOBS = codeOf("Cancel-My-Jobs");

const GRAVITY: readonly TaskName[] = [
  "change-config",
  "add-printer",
  "pause-queue",
  "read-logs",
  "read-document",
  "cancel-job",
  "change-job",
];

export function operationsIn({ actions }: Exposure): number[] {
  return actions.flatMap(({ operation }) => operation ?? []);
}

export function listsDevicesOnly(hole: Exposure): boolean {
  return hole.policy !== undefined && operationsIn(hole).every((code) => code === codeOf("CUPS-Get-Devices"));
}

/** Cancel-My-Jobs takes a claimed name under any Limit without a password, as in CUPS's own file. */
const OWN_OPERATIONS = groupBy(
  [...GUARDS.keys()].filter((code) => code !== CANCEL_MY_JOBS),
  (code) => GUARDS.get(code)?.tasks[0],
);

export interface ExposureFilter {
  /** On this machine, and not on the network. */
  local?: boolean;
  /** Which Limits to look at, or for a file which Location. */
  isWanted?: (rules: AccessRules | undefined) => boolean;
}

/** Requests that meet one block, and that CUPS's own file gives to the same people. */
type Suspect = Pick<Exposure, "policy" | "rules" | "actions">;

function suspectFiles(server: Server, task: TaskName): Suspect[] {
  const byLocation = groupBy(TASKS[task].files?.requests ?? [], (action) => locationOfFile(server, action));
  return [...byLocation].map(([rules, actions]) => ({ policy: undefined, rules, actions }));
}

/** Every Policy counts, since a queue may be given any of them. */
function suspectLimits(
  server: Server,
  tasks: readonly TaskName[],
  mayBeOpen: (rules: AccessRules | undefined) => boolean,
): Suspect[] {
  const own = tasks.flatMap((task) => OWN_OPERATIONS.get(task) ?? []);
  return allPolicies(server).flatMap((policy) => {
    const open = own.filter((code) => mayBeOpen(limitIn(policy, code)) && isCheckedBy(server, policy, code));
    // The built-in policy is replaced as a whole.
    const byLimit = groupBy(open, (code) =>
      policy.builtIn ? minAuthLevelOf(server, limitIn(policy, code)) : limitIn(policy, code),
    );
    const alike = [...byLimit.values()].flatMap((codes) => [
      ...groupBy(codes, (code) => GUARDS.get(code)?.stock).values(),
    ]);
    const { policy: name } = choiceOf(server, policy);
    return alike.map((codes) => ({
      policy,
      rules: limitIn(policy, codes[0]),
      actions: codes.map((operation): Action => ({ method: "POST", path: "/", operation, policy: name })),
    }));
  });
}

function locationOfFile(server: Server, { path, method }: Action): AccessRules | undefined {
  return server.locations.forRequest(path, method);
}

function isWorse(cell: Cell, than: Cell | undefined): boolean {
  if (!than) return true;
  const [need, other] = [authLevelOf(cell.pass.who), authLevelOf(than.pass.who)];
  return need === other ? cell.clients.narrowness < than.clients.narrowness : isEasier(need, other);
}

/** Of requests that meet one block, a cell that is open to the most clients with the least to show. */
export function worstCell(server: Server, actions: readonly Action[], find: Find, local: boolean): Cell | undefined {
  let worst: Cell | undefined;
  for (const action of actions) {
    for (const way of routesFor(server, action)) {
      for (const cell of local && way.form ? [] : cellsOf(server, way, find, local ? LOCAL_CLASSES : undefined))
        if (isWorse(cell, worst)) worst = cell;
      if (worst?.pass.who === ANONYMOUS && (local || worst.clients.narrowness === 0)) return worst;
    }
    // One example is enough. A baseline asks for all.
    if (worst) return worst;
  }
  return undefined;
}

/** Where somebody does one of the tasks with less than `need`. */
export function findExposures(
  server: Server,
  tasks: Readonly<NonEmpty<TaskName>>,
  need: AuthLevel,
  { local = false, isWanted }: ExposureFilter = {},
): Exposure[] {
  if (!local && !listensOnNetwork(server.model)) return [];
  const find = needingLessThan(need, usersDoing(tasks[0]));
  const mayBeOpen = (rules: AccessRules | undefined): boolean =>
    isEasier(minAuthLevelOf(server, rules), need) && isWanted?.(rules) !== false;
  const suspects = TASKS[tasks[0]].files
    ? suspectFiles(server, tasks[0]).filter(({ rules }) => mayBeOpen(rules))
    : suspectLimits(server, tasks, mayBeOpen);
  return suspects.flatMap(({ policy, rules, actions }) => {
    const worst = worstCell(server, actions, find, local);
    const task = GUARDS.get(worst?.action.operation ?? 0)?.tasks[0] ?? tasks[0];
    return worst ? [{ task, policy, rules, actions, find, worst }] : [];
  });
}

export function whoIs({ client, networks, interfaces, names }: ClientClass): string {
  if (client.local) return "Any user of this machine";
  if (interfaces[0]) return sentenceCase(describeInterface(interfaces[0]));
  const [label] = [...networks.map(describeNetwork), ...names.map(describeDomain)];
  if (label) return label.includes("/") ? `Any client in ${label}` : `The client ${label}`;
  return client.address?.family === 6 ? "Any IPv6 client" : "Any network client";
}

/** Such as "Any network client can read the logs without a password." */
export function describeExposure({ worst: { clients, action, pass } }: Exposure, doing: string): string {
  const how = provesUser(pass.who) ? "with the password of any account" : "without a password";
  return `${whoIs(clients)} can ${doing}${action.form ? " through the web interface" : ""} ${how}.`;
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
function isExpectedOtherwise(server: Server, hole: Exposure, { expectation }: Reported): boolean {
  const { policy, task, worst } = hole;
  const clauses = provesUser(worst.pass.who) ? ["users"] : ["users", "password"];
  if (!expectation?.clause || !clauses.includes(expectation.clause)) return false;
  const tasks = [task, ...operationsIn(hole).flatMap((code) => GUARDS.get(code)?.tasks ?? [])];
  const isInUse =
    !policy ||
    policy === server.defaultPolicy ||
    queueKinds(server).some((queue) => policyOfQueue(server, queue) === policy);
  return isInUse && tasks.some((one) => one === expectation.name);
}

/** Whether the hole is closed in the file with these edits, which cupsd still takes. */
function closes(context: LintContext, { actions, find, worst }: Exposure, { edits }: Change): boolean {
  const { document, model } = context;
  const changed = buildModel(openDocument({ ...document, text: applyEdits(document.text, edits) }), model.setup);
  const left = worstCell(assumedServerOf(changed), actions, find, worst.clients.client.local);
  // A lesser hole may come to light, which has its own cure.
  const isClosed = !left || isEasier(authLevelOf(worst.pass.who), authLevelOf(left.pass.who));
  return isClosed && (isAccepted(changed) || !isAccepted(model));
}

export function exposureRecordsOf(server: Server, { actions, find }: Exposure): ExposureRecord[] {
  return actions.flatMap((action) => {
    const cells = [...routesFor(server, action)].flatMap((way) => cellsOf(server, way, find));
    return exposureRecordsOfCells(server, cells, action.operation === undefined ? [] : [action.operation]);
  });
}

const knownAdvice = (): Map<string, Pick<Finding, "message" | "suggestion">> => new Map();

/** The finding is at the tag of the block. The built-in policy has none, so there it is at the Location that allows the client. */
export function findingOf(context: LintContext, hole: Exposure, problem: string): Finding[] {
  const { server } = context;
  const { task, policy, rules, worst } = hole;
  const { probe, verdict } = replay(server, probeOf(worst));
  const section = policy?.builtIn ? verdict.checks[0]?.rules?.section : (rules?.section ?? policy?.sections[0]);
  if (!section?.open) return [];
  const edits = guardEdits(server, worst.action);
  const cure = policy?.builtIn ? "built-in" : JSON.stringify(edits);
  // Several rules may find what one change closes.
  const { message, suggestion } = getOrInsert(memoize(context, knownAdvice), `${cure} ${section.open.node.line}`, () =>
    withSuggestion(context, "", edits, section),
  );
  const isCured = !suggestion || closes(context, hole, suggestion);
  const suspects = suspectLines(context, hole, verdict);
  const isCause = ({ at, line, rule, fix, suggestion, fatal, exposure: other }: Reported): boolean =>
    !other && suspects.has(at.document.lines[line - 1]) && Boolean(fix ?? suggestion ?? (fatal || rule.opensServer));
  const rank = listsDevicesOnly(hole) ? GRAVITY.length : GRAVITY.indexOf(task);
  const isGraver = ({ exposure: other }: Reported): boolean => other?.cure === cure && other.rank <= rank;
  return [
    {
      at: whereIs(section.open),
      request: toRequest(probe),
      message: isCured ? `${problem} ${message}`.trim() : problem,
      suggestion: isCured ? suggestion : undefined,
      exposure: { need: authLevelOf(worst.pass.who), rank, cure },
      exposureRecords: () => exposureRecordsOf(server, hole),
      supersededBy: (other) => isGraver(other) || isCause(other) || isExpectedOtherwise(server, hole, other),
    },
  ];
}

/** The open Limits of a file are one lesson. */
export function openLimitsKey({ request }: Diagnostic): string | undefined {
  const operation = request?.operation;
  return operation === undefined || operation === "CUPS-Get-Devices" ? undefined : `limits ${request?.auth}`;
}
