// What a click on a cell of the table can change. A cell's goal is that of all the clients of its row.

import { indexOfHosts, matchClient } from "../../../access/decide/server/host-index.js";
import type { Server } from "../../../access/decide/server/server.js";
import { COLUMNS } from "../../../access/matrix/access-table/access-table.js";
import { allLists, type ClientGroup, clientGroups } from "../../../access/matrix/classes/client-groups.js";
import { readNetwork } from "../../../access/matrix/expect/expectations.js";
import { works } from "../../../access/matrix/tasks/task-permission.js";
import type { Goal } from "../../../advice/suggest/goal.js";
import { joinLikeLimits } from "../../../advice/suggest/like-limits.js";
import { describeObstacle } from "../../../advice/suggest/obstacle-text.js";
import { type Diagnosis, suggest, TOO_MANY_STEPS } from "../../../advice/suggest/suggest.js";
import type { TaskName } from "../../../config/catalog/operations/guards.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { type HostMeaning, hostKey } from "../../../config/values/host-pattern.js";
import { refused } from "../../../util/error.js";
import type { CellName, CellView, OfferView } from "../views.js";

type CellOutcome = Goal["outcome"];

/** Where CUPS's own client fails and another program gets through, the cell can go either way. */
export function outcomesFor(grade: CellView["grade"], isAllowed: boolean): CellOutcome[] {
  if (grade === "unknown") return [];
  if (grade === "exposed") return ["password", "cannot"];
  if (grade !== "closed") return ["cannot"];
  return isAllowed ? ["can", "cannot"] : ["can"];
}

/** The rows of the table, with one for each of these networks too. */
export function rowsOf(server: Server, networks: readonly string[]): ClientGroup[] {
  return clientGroups(server, [...allLists(server), indexOfHosts(server, networks.map(readNetwork))]);
}

/** The other rows whose clients this row's Allow line would match as well. */
function rowsWithin(server: Server, rows: readonly ClientGroup[], row: ClientGroup, host: HostMeaning): HostMeaning[] {
  const own = indexOfHosts(server, [host]);
  const isWithin = ({ kind, clients }: ClientGroup): boolean =>
    clients.some((client) => matchClient(own, client)) || (row.kind === "local-network" && kind !== "rest");
  return rows.flatMap((other) => (other !== row && other.host && isWithin(other) ? [other.host] : []));
}

function goalsOf(
  server: Server,
  rows: readonly ClientGroup[],
  { who, column }: CellName,
  outcome: CellOutcome,
): Goal[] {
  const row = rows.find(({ label }) => label === who);
  if (!row?.host) throw refused("That change no longer fits the file.");
  const { task } = COLUMNS[column];
  const hosts = [row.host];
  const within = rowsWithin(server, rows, row, row.host);
  const denied = server.model.sections.flatMap(({ rules }) => rules?.deny.map(({ pattern }) => hostKey(pattern)) ?? []);
  const keptOut = within.filter((host) => denied.includes(hostKey(host)));
  const goalFor = (one: TaskName, wanted: CellOutcome): Goal => ({
    outcome: wanted,
    subject: { task: one, target: {} },
    hosts,
    except: wanted === "can" ? keptOut : within,
  });
  // The column "Manage printers" stands for more than one task.
  const tasks: TaskName[] = task === "add-printer" && outcome !== "can" ? [task, "pause-queue"] : [task];
  const needsPassword = outcome === "can" && !TASKS[task].everyday;
  const keepsPrinting = outcome !== "can" && task !== "print" && works(server, "print", row.clients);
  return [
    ...(needsPassword ? [goalFor(task, "password")] : []),
    ...tasks.map((one) => goalFor(one, outcome)),
    ...(keepsPrinting ? [goalFor("print", "can")] : []),
  ];
}

function diagnose(server: Server, rows: readonly ClientGroup[], cell: CellName, outcome: CellOutcome): Diagnosis {
  return suggest(server, goalsOf(server, rows, cell, outcome), { mayTakeAway: true });
}

function titleOf({ who, column }: CellName, outcome: CellOutcome): string {
  const { phrase } = TASKS[COLUMNS[column].task];
  if (outcome === "password") return `Ask for a password to ${phrase}`;
  return `${outcome === "can" ? "Let" : "Do not let"} ${who} ${phrase}`;
}

function whyNot({ remaining, isTooLong }: Diagnosis): string {
  if (isTooLong) return TOO_MANY_STEPS;
  const obstacle = remaining ? ` ${describeObstacle(remaining.server, remaining.obstacle, false)}` : "";
  return `No safe change was found.${obstacle}`;
}

export function offersFor(
  server: Server,
  rows: readonly ClientGroup[],
  cell: CellName,
  outcomes: readonly CellOutcome[],
): OfferView[] {
  return outcomes.map((outcome) => {
    const diagnosis = diagnose(server, rows, cell, outcome);
    const remedies = diagnosis.cure?.remedies ?? [{ line: null, message: whyNot(diagnosis) }];
    const hasEdits = remedies.some(({ edit }) => edit);
    return {
      title: titleOf(cell, outcome),
      remedies,
      rewrite: hasEdits ? { type: "cell", outcome, ...cell } : undefined,
    };
  });
}

/** The text of the file with one of the offers made. */
export function withCellChanged(
  server: Server,
  rows: readonly ClientGroup[],
  cell: CellName,
  outcome: CellOutcome,
): string {
  const { cure } = diagnose(server, rows, cell, outcome);
  if (!cure) throw refused("That change no longer fits the file.");
  return joinLikeLimits(server.model, cure.draft).decoded.text;
}
