import { type AccessRequest, describeRequest, toProbe } from "../../../access/decide/request/request.js";
import { listenerFor } from "../../../access/decide/server/listeners.js";
import type { Server } from "../../../access/decide/server/server.js";
import { type DiffReport, describeClearPasswords } from "../../../access/diff/diff.js";
import type { AccessChange } from "../../../access/diff/requests/access-change.js";
import { describeActions, describeSetting } from "../../../access/diff/requests/change-text.js";
import {
  type AccessRow,
  COLUMN_KEYS,
  COLUMNS,
  type Column,
  tableOn,
  usualRequest,
} from "../../../access/matrix/access-table/access-table.js";
import { cellOf, fullCellKey, notesOn } from "../../../access/matrix/access-table/access-table-text.js";
import { authLevelIn } from "../../../access/matrix/access-table/permission.js";
import type { ClientGroup } from "../../../access/matrix/classes/client-groups.js";
import { capitalised } from "../../../access/matrix/classes/client-text.js";
import { withAssumedFacts } from "../../../access/matrix/core/assumptions.js";
import { explainOn } from "../../../advice/explain/explain.js";
import { describeAnswer } from "../../../advice/explain/explanation.js";
import { stepAt } from "../../../advice/suggest/step.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { lineText } from "../../../config/model/statements.js";
import { formatNetwork } from "../../../config/values/address.js";
import { switchesOf } from "../../../rewrite/editor/switches/switches.js";
import { uniqueBy } from "../../../util/collections.js";
import { refused } from "../../../util/error.js";
import { listOf, plural } from "../../../util/words.js";
import type { CellName, CellView, ChangeView, MatrixView, PathView, Rewrite } from "../views.js";
import { inPageWords } from "./advice.js";
import { offersFor, outcomesFor, rowsOf } from "./cell-changes.js";

const MOST_ROWS = 40;

function gradeOf(row: AccessRow, column: Column): CellView["grade"] {
  const { allowed, auth, works } = row[column];
  const { everyday } = TASKS[COLUMNS[column].task];
  if (!row.reachable || !allowed || (everyday && works === false)) return "closed";
  if (allowed === "unknown") return "unknown";
  if (auth !== null && auth !== "none") return "guarded";
  // CUPS's own policy believes the name of a job's owner.
  const isStock = (column === "cancelJobs" || column === "changeJobs") && authLevelIn(row[column]) === "name";
  const isEveryday = everyday || isStock || (column === "readLogs" && row.kind === "this-machine");
  return isEveryday ? "open" : "exposed";
}

function cellsIn(server: Server, row: AccessRow, group: ClientGroup): CellView[] {
  return COLUMN_KEYS.map((column) => {
    const { example, roundabout } = row[column];
    const { task, title } = COLUMNS[column];
    const usual = usualRequest(server, group, task);
    const { user, auth, groups, owner } = example ?? usual;
    const grade = gradeOf(row, column);
    const request = roundabout && example && grade !== "closed" ? example : { ...usual, user, auth, groups, owner };
    return { column, activity: title, text: cellOf(row, column), grade, request };
  });
}

export function matrixOf(known: Server, networks: readonly string[]): MatrixView {
  const server = withAssumedFacts(known);
  const groups = rowsOf(server, networks);
  const table = tableOn(known, {}, groups);
  const rows = groups.map((group, index) => ({
    who: group.label,
    network: group.host?.type === "network" ? formatNetwork(group.host.network) : undefined,
    cells: cellsIn(server, table.rows[index] as AccessRow, group),
  }));
  const left = rows.length - MOST_ROWS;
  return {
    activities: COLUMN_KEYS.map((column) => COLUMNS[column].title),
    // The last row is everybody else.
    rows: left > 0 ? [...rows.slice(0, MOST_ROWS - 1), ...rows.slice(-1)] : rows,
    notes: [
      ...(left > 0 ? [`${plural(left, "more row")} left out.`] : []),
      ...fullCellKey(table),
      ...notesOn(table),
    ].map(inPageWords),
    switches: switchesOf(known.model),
  };
}

export function pathOf(known: Server, request: AccessRequest): PathView {
  const server = withAssumedFacts(known);
  const explanation = explainOn(server, request);
  const { client, tls, to, port } = toProbe(request);
  const listener = listenerFor(server, client, tls, { to, port });
  const chosen = listener ? [stepAt(server, listener.entry, `${lineText(listener.entry)} takes the connection.`)] : [];
  const { remedies } = explanation;
  const edits = remedies.flatMap(({ edit }) => edit ?? []);
  const rewrite: Rewrite | undefined = edits.length > 0 ? { type: "cure", edits } : undefined;
  return {
    title: describeRequest(request),
    answer: describeAnswer(explanation),
    passes: explanation.decision === "allow" && explanation.reachable,
    steps: [...chosen, ...explanation.steps].map((step) => ({ ...step, message: inPageWords(step.message) })),
    offers: remedies.length > 0 ? [{ title: "The smallest change that allows it", remedies, rewrite }] : [],
  };
}

/** The way of one request of the cell as it now stands, and what can be changed for its whole row. */
export function pathOfCell(known: Server, networks: readonly string[], cell: CellName): PathView {
  const server = withAssumedFacts(known);
  const groups = rowsOf(server, networks);
  const group = groups.find(({ label }) => label === cell.who);
  if (!group) throw refused(`No line names ${cell.who} any more.`);
  const row = tableOn(known, {}, [group]).rows[0] as AccessRow;
  const { request, grade } = cellsIn(server, row, group)[COLUMN_KEYS.indexOf(cell.column)] as CellView;
  const path = pathOf(known, request);
  const outcomes = outcomesFor(grade, row[cell.column].allowed === true);
  return group.host ? { ...path, offers: offersFor(server, groups, cell, outcomes) } : path;
}

/** For requests that belong to no task. */
function describeRequests(change: AccessChange): string {
  const { from, direction, example, paths } = change;
  const can = direction === "gained" ? "can now" : "can no longer";
  const what = example.operation ? `use ${describeActions(change)}` : `reach ${listOf(paths, "and", 4)}`;
  return `${capitalised(listOf(from, "and", 5))} ${can} ${what}.`;
}

/** What was widened comes first. */
export function changesOf({ diff, brief }: DiffReport): ChangeView[] {
  const { access, settings } = diff;
  const untold = access
    .filter(({ told }) => !told)
    .map((change) => ({ kind: change.direction, text: describeRequests(change), request: change.example }));
  const all: ChangeView[] = [
    ...brief.map(({ direction, message, example }) => ({ kind: direction, text: message, request: example })),
    ...describeClearPasswords(diff).map((text): ChangeView => ({ kind: "gained", text })),
    ...uniqueBy(untold, ({ text }) => text),
    ...settings.map(
      (change): ChangeView => ({ kind: change.loosens ? "gained" : "setting", text: describeSetting(change) }),
    ),
  ];
  return ["gained", "lost", "setting"].flatMap((kind) => all.filter((change) => change.kind === kind));
}
