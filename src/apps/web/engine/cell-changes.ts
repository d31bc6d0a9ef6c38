// The changes that a click on a cell of the access table suggests. Each is a goal for all the clients of the cell's row.

import { indexOfHosts, matchClient } from "../../../access/decide/server/host-index.js";
import type { Server } from "../../../access/decide/server/server.js";
import { COLUMNS } from "../../../access/matrix/access-table/access-table.js";
import { allHostLists, type ClientGroup, clientGroups } from "../../../access/matrix/classes/client-groups.js";
import { parseExpectedNetwork } from "../../../access/matrix/expect/expectations.js";
import { taskWorks } from "../../../access/matrix/tasks/task-permission.js";
import type { Goal } from "../../../advice/suggest/goal.js";
import { mergeDuplicateLimits } from "../../../advice/suggest/merge-limits.js";
import { describeObstacle } from "../../../advice/suggest/obstacle-text.js";
import { STEP_LIMIT_MESSAGE, type SuggestResult, suggest } from "../../../advice/suggest/suggest.js";
import type { TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { type HostMeaning, hostKey } from "../../../config/values/host-pattern.js";
import { refusalError } from "../../../util/error.js";
import type { CellName, CellView, SuggestionView } from "../views.js";
import { describeLosses } from "./change-views.js";

type CellOutcome = Goal["outcome"];

/** The outcomes that a cell can be changed to. If CUPS's own client fails and another gets through, it can go either way. */
export function outcomesFor(grade: CellView["grade"], isAllowed: boolean): CellOutcome[] {
  if (grade === "unknown") return [];
  if (grade === "exposed") return ["password", "cannot"];
  if (grade !== "closed") return ["cannot"];
  return isAllowed ? ["can", "cannot"] : ["can"];
}

/** The rows of the access table, with an extra one for each of `networks`. */
export function rowsOf(server: Server, networks: readonly string[]): ClientGroup[] {
  return clientGroups(server, [...allHostLists(server), indexOfHosts(server, networks.map(parseExpectedNetwork))]);
}

/** Identifies a row by the hosts that it stands for, so that it is found again after an edit. */
export function rowKeyOf({ kind, host }: ClientGroup): string {
  return host ? hostKey(host) : kind;
}

export function findRow(rows: readonly ClientGroup[], { rowKey }: CellName): ClientGroup | undefined {
  return rows.find((row) => rowKeyOf(row) === rowKey);
}

/** The hosts of the other rows whose clients this row's Allow line would match as well. */
function hostsWithin(server: Server, rows: readonly ClientGroup[], row: ClientGroup, host: HostMeaning): HostMeaning[] {
  const own = indexOfHosts(server, [host]);
  const isWithin = ({ kind, clients }: ClientGroup): boolean =>
    clients.some((client) => matchClient(own, client)) || (row.kind === "local-network" && kind !== "rest");
  return rows.flatMap((other) => (other !== row && other.host && isWithin(other) ? [other.host] : []));
}

function goalsOf(server: Server, rows: readonly ClientGroup[], cell: CellName, outcome: CellOutcome): Goal[] {
  const row = findRow(rows, cell);
  if (!row?.host) throw refusalError("That change no longer fits the file.");
  const { task } = COLUMNS[cell.column];
  const hosts = [row.host];
  const within = hostsWithin(server, rows, row, row.host);
  const deniedKeys = server.model.sections.flatMap(
    ({ rules }) => rules?.deny.map(({ pattern }) => hostKey(pattern)) ?? [],
  );
  const deniedWithin = within.filter((host) => deniedKeys.includes(hostKey(host)));
  // Letting a row in keeps the Deny lines inside it. Keeping a row out spares every row inside it.
  const goalFor = (one: TaskName, wanted: CellOutcome): Goal => ({
    outcome: wanted,
    subject: { task: one, target: {} },
    hosts,
    except: wanted === "can" ? deniedWithin : within,
  });
  // The column "Manage printers" stands for more than one task.
  const tasks: TaskName[] = task === "add-printer" && outcome !== "can" ? [task, "pause-queue"] : [task];
  const needsPassword = outcome === "can" && !TASKS[task].isForUsers;
  const keepsPrinting = outcome !== "can" && task !== "print" && taskWorks(server, "print", row.clients);
  return [
    ...(needsPassword ? [goalFor(task, "password")] : []),
    ...tasks.map((one) => goalFor(one, outcome)),
    ...(keepsPrinting ? [goalFor("print", "can")] : []),
  ];
}

function diagnose(server: Server, rows: readonly ClientGroup[], cell: CellName, outcome: CellOutcome): SuggestResult {
  return suggest(server, goalsOf(server, rows, cell, outcome), { allowsLosses: true });
}

function titleOf({ who, column }: CellName, outcome: CellOutcome): string {
  const { phrase } = TASKS[COLUMNS[column].task];
  if (outcome === "password") return `Ask for a password to ${phrase}`;
  return `${outcome === "can" ? "Let" : "Do not let"} ${who} ${phrase}`;
}

function describeFailure({ blockedBy, exceedsStepLimit }: SuggestResult): string {
  if (exceedsStepLimit) return STEP_LIMIT_MESSAGE;
  const obstacle = blockedBy ? ` ${describeObstacle(blockedBy.server, blockedBy.obstacle, false)}` : "";
  return `No safe change was found.${obstacle}`;
}

export function suggestionsForCell(
  server: Server,
  rows: readonly ClientGroup[],
  cell: CellName,
  outcomes: readonly CellOutcome[],
): SuggestionView[] {
  return outcomes.map((outcome) => {
    const diagnosis = diagnose(server, rows, cell, outcome);
    const remedies = diagnosis.suggestion?.remedies ?? [{ line: null, message: describeFailure(diagnosis) }];
    const hasEdits = remedies.some(({ edit }) => edit);
    return {
      title: titleOf(cell, outcome),
      remedies,
      losses: diagnosis.suggestion ? describeLosses(server.model, diagnosis.suggestion.draft.model) : [],
      rewrite: hasEdits ? { type: "cell", outcome, ...cell } : undefined,
    };
  });
}

/** The text of the file with a cell's suggestion applied. */
export function withCellChanged(
  server: Server,
  rows: readonly ClientGroup[],
  cell: CellName,
  outcome: CellOutcome,
): string {
  const suggestion = diagnose(server, rows, cell, outcome).suggestion;
  if (!suggestion) throw refusalError("That change no longer fits the file.");
  return mergeDuplicateLimits(server.model, suggestion.draft).decoded.text;
}
