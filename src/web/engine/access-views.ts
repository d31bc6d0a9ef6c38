import type { AccessRequest, Server } from "../../access/index.js";
import { describeRequest, listenerFor, toProbe } from "../../access/index.js";
import { TASKS } from "../../catalog/index.js";
import { switchesOf } from "../../change/index.js";
import { stepAt } from "../../cure/index.js";
import { type Diff, describeActions, describeClients, describeSetting } from "../../diff/index.js";
import { describeAnswer, explainOn } from "../../explain/index.js";
import { lineText } from "../../model/index.js";
import type { AccessRow, Column } from "../../survey/index.js";
import {
  COLUMN_KEYS,
  COLUMNS,
  cellOf,
  fullCellKey,
  needIn,
  notesOn,
  tableOn,
  usualRequests,
  withStandIns,
} from "../../survey/index.js";
import { plural } from "../../text/index.js";
import type { CellView, ChangeView, MatrixView, PathView } from "../views.js";

const MOST_ROWS = 40;

function gradeOf(row: AccessRow, column: Column): CellView["grade"] {
  const { allowed, auth, works } = row[column];
  const { everyday } = TASKS[COLUMNS[column].task];
  if (!row.reachable || !allowed || (everyday && works === false)) return "closed";
  if (allowed === "unknown") return "unknown";
  if (auth !== null && auth !== "none") return "guarded";
  // CUPS's own policy believes the name of a job's owner.
  const isStock = (column === "cancelJobs" || column === "changeJobs") && needIn(row[column]) === "name";
  const isEveryday = everyday || isStock || (column === "readLogs" && row.kind === "this-machine");
  return isEveryday ? "open" : "exposed";
}

export function matrixOf(known: Server): MatrixView {
  const table = tableOn(known, {});
  const requests = usualRequests(withStandIns(known));
  const rows = table.rows.map((row, index) => ({
    who: row.who,
    cells: COLUMN_KEYS.map((column) => {
      const { example, roundabout } = row[column];
      const usual = requests[index]?.[column] as AccessRequest;
      const { user, auth, groups, owner } = example ?? usual;
      const grade = gradeOf(row, column);
      const request = roundabout && example && grade !== "closed" ? example : { ...usual, user, auth, groups, owner };
      return { activity: COLUMNS[column].title, text: cellOf(row, column), grade, request };
    }),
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
    ].map(withoutFlags),
    switches: switchesOf(known.model),
  };
}

/** The command's advice to give a flag, or to run another command, is no use on a page. */
function withoutFlags(message: string): string {
  return message.replace(/ (?:Give|Name the queue with) --.*$|: (?:see|try) --.*(?=\.$)| \(see cupsconf lint\)/, "");
}

export function pathOf(known: Server, request: AccessRequest): PathView {
  const server = withStandIns(known);
  const explanation = explainOn(server, request);
  const { client, tls, to, port } = toProbe(request);
  const listener = listenerFor(server, client, tls, { to, port });
  const chosen = listener ? [stepAt(server, listener.entry, `${lineText(listener.entry)} takes the connection.`)] : [];
  return {
    title: describeRequest(request),
    answer: describeAnswer(explanation),
    passes: explanation.decision === "allow" && explanation.reachable,
    steps: [...chosen, ...explanation.steps].map((step) => ({ ...step, message: withoutFlags(step.message) })),
    remedies: explanation.remedies,
  };
}

/** What was widened comes first. */
export function changesOf({ tasks, access, settings }: Diff): ChangeView[] {
  const all: ChangeView[] = [
    ...tasks.map(({ direction, message, example }) => ({ kind: direction, text: message, request: example })),
    ...access
      .filter(({ told }) => !told)
      .map((change) => ({
        kind: change.direction,
        text: `From ${describeClients(change)}: ${describeActions(change)}`,
        request: change.example,
      })),
    ...settings.map(
      (change): ChangeView => ({ kind: change.loosens ? "gained" : "setting", text: describeSetting(change) }),
    ),
  ];
  return ["gained", "lost", "setting"].flatMap((kind) => all.filter((change) => change.kind === kind));
}
