// What the open-* rules have in common: a hole is a part of the table in which somebody needs less than CUPS's own file asks for.

import {
  type Action,
  limitFor,
  limitIn,
  policyFor,
  type Server,
  toRequest,
  type Verdict,
} from "../../../access/index.js";
import {
  ANY_OPERATION,
  codeOf,
  completesJob,
  GUARDS,
  operationsDoing,
  TASKS,
  type TaskName,
} from "../../../catalog/index.js";
import { guardEdits } from "../../../cure/index.js";
import {
  buildModel,
  isAccepted,
  listensOnNetwork,
  openDocument,
  type Policy,
  type Statement,
  type Terms,
  whereIs,
} from "../../../model/index.js";
import {
  allPolicies,
  type Cell,
  type ClientClass,
  cellsOf,
  describeDomain,
  describeInterface,
  describeNetwork,
  isEasier,
  LOCAL_CLASSES,
  leastAskedBy,
  NEEDS,
  type Need,
  needingLessThan,
  needOf,
  type OperationClass,
  operationClasses,
  operationsUnder,
  policyOfQueue,
  probeOf,
  provesUser,
  queueKinds,
  replay,
  surveyed,
  usersDoing,
  waysToSend,
  widestCell,
} from "../../../survey/index.js";
import { applyEdits, groupBy, type NonEmpty, numbering, sentenceCase, unique } from "../../../text/index.js";
import type { Change, Diagnostic } from "../../diagnostic.js";
import {
  type Context,
  curedBy,
  type Finding,
  type Opening,
  openingsOfCells,
  type Reported,
} from "../../engine/index.js";

/** Requests that one block lets through, and that one change would guard. */
export interface Hole {
  task: TaskName;
  /** Undefined for the requests for a file. */
  policy: Policy | undefined;
  /** The Limit, or for a file its Location. */
  terms: Terms | undefined;
  parts: NonEmpty<{ operations: number[]; cells: Cell[] }>;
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

export function operationsIn({ parts }: Hole): number[] {
  return parts.flatMap(({ operations }) => operations);
}

export function listsDevicesOnly(hole: Hole): boolean {
  return hole.policy !== undefined && operationsIn(hole).every((code) => code === codeOf("CUPS-Get-Devices"));
}

/** Every Policy counts, since a queue may be given any of them. */
function requestsFor(server: Server, tasks: readonly TaskName[], need: Need): OperationClass[] {
  const mayBeOpen = (terms: Terms | undefined): boolean => isEasier(leastAskedBy(server, terms), need);
  const ofFiles = tasks
    .flatMap((task) => TASKS[task].files?.requests ?? [])
    .map((action) => ({ action, operations: [] }));
  // Cancel-My-Jobs takes a claimed name under any Limit without a password, as in CUPS's own file.
  const own = unique(tasks.flatMap(operationsDoing)).filter(
    (code) => code !== CANCEL_MY_JOBS && tasks.includes(GUARDS.get(code)?.tasks[0] as TaskName),
  );
  const ofPolicies = allPolicies(server).flatMap((policy) => {
    const { operations, target } = operationsUnder(server, policy);
    const open = own.filter((code) => mayBeOpen(limitIn(policy, code)) && operations.includes(code));
    return operationClasses([server], open, target);
  });
  return [...ofFiles.filter(({ action }) => mayBeOpen(locationOfFile(server, action))), ...ofPolicies];
}

function locationOfFile(server: Server, { path, method }: Action): Terms | undefined {
  return server.locations.forRequest(path, method);
}

function worstOf(cells: readonly Cell[]): Cell | undefined {
  const rank = ({ pass, action }: Cell): number =>
    NEEDS.indexOf(needOf(pass.who)) - (completesJob(action.operation ?? 0) ? NEEDS.length : 0);
  const highest = cells.reduce((most, cell) => Math.max(most, rank(cell)), -Infinity);
  return widestCell(cells.filter((cell) => rank(cell) === highest));
}

/** Where somebody on the network, or on this machine if that is asked for, does one of the tasks with less than `need`. */
export function holesIn(server: Server, tasks: Readonly<NonEmpty<TaskName>>, need: Need, local = false): Hole[] {
  if (!local && !listensOnNetwork(server.model)) return [];
  const find = needingLessThan(need, usersDoing(tasks[0]));
  const parts = requestsFor(server, tasks, need).flatMap(({ action, operations }) => {
    const ways = waysToSend(server, action).filter(({ form }) => !local || form === undefined);
    const cells = ways.flatMap((way) => cellsOf(server, way, find, local ? LOCAL_CLASSES : undefined));
    const policy = operations.length > 0 ? policyFor(server, action) : undefined;
    const terms = policy ? limitFor(server, action) : locationOfFile(server, action);
    return cells.length > 0
      ? [{ operations, cells, policy, terms, stock: GUARDS.get(action.operation ?? 0)?.stock }]
      : [];
  });
  const idOf = numbering<unknown>();
  const alike = groupBy(parts, ({ policy, terms, stock }) =>
    policy?.builtIn ? leastAskedBy(server, terms) : `${idOf(policy)} ${idOf(terms)} ${stock}`,
  );
  return [...alike.values()].map((group) => {
    const worst = worstOf(group.flatMap(({ cells }) => cells)) as Cell;
    const task = GUARDS.get(worst.action.operation ?? 0)?.tasks[0] ?? tasks[0];
    return { task, policy: group[0].policy, terms: group[0].terms, parts: group, worst };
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
export function describeHole({ worst: { clients, action, pass } }: Hole, doing: string): string {
  const how = provesUser(pass.who) ? "with the password of any account" : "without a password";
  return `${whoIs(clients)} can ${doing}${action.form ? " through the web interface" : ""} ${how}.`;
}

/** The lines that may be why a request passes, although the file seems to say otherwise. */
function suspectLines(
  context: Context,
  { policy, terms }: Hole,
  { checks }: Verdict,
): Set<Statement["node"] | undefined> {
  const ofChecks = checks.flatMap(({ terms: own, admitted, reason }) => [
    ...(!admitted || reason === "address-suffices" ? [own?.setBy.satisfy?.statement] : []),
    ...(own && !context.isSound(own)
      ? [own.section.open, ...own.section.entries.map(({ statement }) => statement)]
      : []),
  ]);
  // An operation that was cut off or misspelt falls to <Limit All>, or to no Limit at all.
  const isUnlisted = policy !== undefined && (!terms || terms === policy.limits.get(ANY_OPERATION));
  const limits = isUnlisted ? policy.sections.flatMap(({ sections }) => sections) : [];
  const damaged = limits.filter(({ targets }) => targets.some(({ code }) => code === undefined));
  const tags = [...damaged, ...(policy && !terms ? policy.sections : [])].map(({ open }) => open);
  return new Set([...ofChecks, ...tags].map((statement) => statement?.node));
}

/** Whether an unmet expectation says the same of the same task. */
function isExpectedOtherwise(server: Server, { parts, policy, task, worst }: Hole, { expectation }: Reported): boolean {
  const clauses = provesUser(worst.pass.who) ? ["users"] : ["users", "password"];
  if (!expectation?.clause || !clauses.includes(expectation.clause)) return false;
  const tasks = [
    task,
    ...parts.flatMap(({ operations }) => operations.flatMap((code) => GUARDS.get(code)?.tasks ?? [])),
  ];
  const isInUse =
    !policy ||
    policy === server.defaultPolicy ||
    queueKinds(server).some((queue) => policyOfQueue(server, queue) === policy);
  return isInUse && tasks.some((one) => one === expectation.name);
}

/** Whether the hole is closed in the file with these edits, which cupsd still takes. */
function closes(context: Context, { parts, worst }: Hole, { edits }: Change): boolean {
  const { document, model } = context;
  const changed = buildModel(openDocument({ ...document, text: applyEdits(document.text, edits) }), model.setup);
  const server = surveyed(changed);
  const isAsEasy = needingLessThan(NEEDS[NEEDS.indexOf(needOf(worst.pass.who)) - 1] as Need);
  const isOpen = ({ action, clients }: Cell): boolean => cellsOf(server, action, isAsEasy, [clients]).length > 0;
  return (isAccepted(changed) || !isAccepted(model)) && !parts.some(({ cells }) => isOpen(worstOf(cells) as Cell));
}

export function openingsOf(server: Server, { parts, worst }: Hole): Opening[] {
  if (worst.clients.client.local) return [];
  return parts.flatMap(({ cells, operations }) => openingsOfCells(server, cells, operations));
}

/** The finding is at the tag of the block. The built-in policy has none, so there it is at the Location that allows the client. */
export function findingOf(context: Context, hole: Hole, problem: string): Finding[] {
  const { server } = context;
  const { task, policy, terms, worst } = hole;
  const { probe, verdict } = replay(server, probeOf(worst));
  const section = policy?.builtIn ? verdict.checks[0]?.terms?.section : (terms?.section ?? policy?.sections[0]);
  if (!section?.open) return [];
  const edits = guardEdits(server, worst.action);
  const cure = policy?.builtIn ? "built-in" : JSON.stringify(edits);
  const advice = curedBy(context, problem, edits, section);
  const isCured = !advice.suggestion || closes(context, hole, advice.suggestion);
  const suspects = suspectLines(context, hole, verdict);
  const isCause = ({ at, line, rule, fix, suggestion, fatal, hole: other }: Reported): boolean =>
    !other && suspects.has(at.document.lines[line - 1]) && Boolean(fix ?? suggestion ?? (fatal || rule.opensServer));
  const rank = listsDevicesOnly(hole) ? GRAVITY.length : GRAVITY.indexOf(task);
  const isGraver = ({ hole: other }: Reported): boolean => other?.cure === cure && other.rank <= rank;
  return [
    {
      at: whereIs(section.open),
      request: toRequest(probe),
      ...(isCured ? advice : { message: problem }),
      hole: { need: needOf(worst.pass.who), rank, cure },
      openings: () => openingsOf(server, hole),
      yieldsTo: (other) => isGraver(other) || isCause(other) || isExpectedOtherwise(server, hole, other),
    },
  ];
}

/** The open Limits of a file are one lesson. */
export function gistOfLimits({ request }: Diagnostic): string | undefined {
  return request?.operation === undefined ? undefined : "limits";
}
