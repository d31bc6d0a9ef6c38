// The page's two views of access: the table, and the steps of one request.

import { type AccessRequest, describeRequest, parseRequest } from "../../../access/decide/request/request.js";
import { listenerFor } from "../../../access/decide/server/listeners.js";
import type { Server } from "../../../access/decide/server/server.js";
import {
  type AccessRow,
  COLUMN_KEYS,
  COLUMNS,
  type Column,
  tableOn,
  usualRequest,
} from "../../../access/matrix/access-table/access-table.js";
import { cellOf, fullCellLegend } from "../../../access/matrix/access-table/cell-text.js";
import { authLevelIn } from "../../../access/matrix/access-table/permission.js";
import { notesOn } from "../../../access/matrix/access-table/table-notes.js";
import type { ClientGroup } from "../../../access/matrix/classes/client-groups.js";
import { withAssumedFacts } from "../../../access/matrix/core/assumptions.js";
import { traceRequest } from "../../../advice/explain/explain.js";
import { describeAnswer, explanationOf } from "../../../advice/explain/explanation.js";
import { stepAt } from "../../../advice/suggest/step.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { lineText } from "../../../config/model/statements.js";
import { formatNetwork } from "../../../config/values/address.js";
import { switchesOf } from "../../../rewrite/editor/switches/switches.js";
import { plural } from "../../../util/english.js";
import { refusalError } from "../../../util/error.js";
import type { CellName, CellView, MatrixView, PathView, Rewrite } from "../views.js";
import { findRow, outcomesFor, rowKeyOf, rowsOf, suggestionsForCell } from "./cell-changes.js";

const MOST_ROWS = 40;

function gradeOf(row: AccessRow, column: Column): CellView["grade"] {
  const { allowed, auth, works } = row[column];
  const { isForUsers } = TASKS[COLUMNS[column].task];
  if (!row.reachable || !allowed || (isForUsers && works === false)) return "closed";
  if (allowed === "unknown") return "unknown";
  if (auth !== null && auth !== "none") return "guarded";
  // CUPS's own policy trusts the name of a job's owner without a password, so that is no exposure.
  const isAsShipped = (column === "cancelJobs" || column === "changeJobs") && authLevelIn(row[column]) === "name";
  const isExpected = isForUsers || isAsShipped || (column === "readLogs" && row.kind === "this-machine");
  return isExpected ? "open" : "exposed";
}

function cellsIn(server: Server, row: AccessRow, group: ClientGroup): CellView[] {
  return COLUMN_KEYS.map((column) => {
    const { example, roundabout } = row[column];
    const { task, title } = COLUMNS[column];
    const usual = usualRequest(server, group, task);
    const { user, auth, groups, owner } = example ?? usual;
    const grade = gradeOf(row, column);
    // Where only an unusual request gets through, a click shows that one.
    const request = roundabout && example && grade !== "closed" ? example : { ...usual, user, auth, groups, owner };
    return { column, activity: title, text: cellOf(row, column), grade, request };
  });
}

export function matrixOf(known: Server, networks: readonly string[]): MatrixView {
  const server = withAssumedFacts(known);
  const groups = rowsOf(server, networks);
  const table = tableOn(known, {}, groups);
  const rows = groups.map((group, index) => ({
    key: rowKeyOf(group),
    who: group.label,
    network: group.host?.type === "network" ? formatNetwork(group.host.network) : undefined,
    cells: cellsIn(server, table.rows[index] as AccessRow, group),
  }));
  const omitted = rows.length - MOST_ROWS;
  const omittedNotes = omitted > 0 ? [`${plural(omitted, "more row")} left out.`] : [];
  const tableNotes = notesOn(table);
  const footnotes = tableNotes.filter(({ mark }) => mark !== undefined);
  const otherNotes = tableNotes.filter(({ mark }) => mark === undefined);
  return {
    activities: COLUMN_KEYS.map((column) => COLUMNS[column].title),
    // The last row is everybody else, so it always stays.
    rows: omitted > 0 ? [...rows.slice(0, MOST_ROWS - 1), ...rows.slice(-1)] : rows,
    footnotes: footnotes.map(({ mark, text }) => `${mark} ${text}`),
    notes: [...omittedNotes, ...fullCellLegend(table), ...otherNotes.map(({ text }) => text)],
    switches: switchesOf(known.model),
  };
}

export function pathOf(known: Server, request: AccessRequest): PathView {
  const server = withAssumedFacts(known);
  const explanation = explanationOf(traceRequest(server, request), "page");
  const { client, tls, to, port } = parseRequest(request);
  const listener = listenerFor(server, client, tls, { to, port });
  const listenerSteps = listener
    ? [stepAt(server, listener.entry, `${lineText(listener.entry)} takes the connection.`)]
    : [];
  const { remedies } = explanation;
  const edits = remedies.flatMap(({ edit }) => edit ?? []);
  const rewrite: Rewrite | undefined = edits.length > 0 ? { type: "edits", edits } : undefined;
  return {
    title: describeRequest(request),
    answer: describeAnswer(explanation),
    passes: explanation.decision === "allow" && explanation.reachable,
    steps: [...listenerSteps, ...explanation.steps],
    suggestions: remedies.length > 0 ? [{ title: "The smallest change that allows it", remedies, rewrite }] : [],
  };
}

/** The steps of one request that stands for the cell, with suggestions for the cell's whole row. */
export function pathOfCell(known: Server, networks: readonly string[], cell: CellName): PathView {
  const server = withAssumedFacts(known);
  const groups = rowsOf(server, networks);
  const group = findRow(groups, cell);
  if (!group) throw refusalError(`No line names ${cell.who} any more.`);
  const row = tableOn(known, {}, [group]).rows[0] as AccessRow;
  const { request, grade } = cellsIn(server, row, group)[COLUMN_KEYS.indexOf(cell.column)] as CellView;
  const path = pathOf(known, request);
  const outcomes = outcomesFor(grade, row[cell.column].allowed === true);
  return group.host ? { ...path, suggestions: suggestionsForCell(server, groups, cell, outcomes) } : path;
}
