import { explainOn } from "../../access/explain.js";
import { describeAnswer } from "../../access/explanation.js";
import { listenerFor } from "../../access/listeners.js";
import { type AccessRequest, describeRequest, toProbe } from "../../access/request.js";
import { type Server, withSystemGroup } from "../../access/server.js";
import { stepAt } from "../../access/steps.js";
import { TASKS } from "../../catalog/tasks.js";
import { switchesOf } from "../../change/edit/switches.js";
import { describeActions, describeClients, describeSetting } from "../../diff/change-text.js";
import type { Diff } from "../../diff/diff.js";
import { lineText } from "../../model/statements.js";
import type { Column } from "../../survey/access-table.js";
import { type AccessRow, COLUMN_KEYS, COLUMNS, tableOn, usualRequests } from "../../survey/access-table.js";
import { cellOf, fullCellKey, notesOn } from "../../survey/access-table-text.js";
import { LOCAL_ROW } from "../../survey/audiences.js";
import { needOf } from "../../survey/permission.js";
import { plural } from "../../text/words.js";
import type { CellView, ChangeView, MatrixView, PathView } from "../views.js";

const MOST_ROWS = 40;

function gradeOf(row: AccessRow, column: Column): CellView["grade"] {
  const { allowed, auth, works } = row[column];
  const { everyday } = TASKS[COLUMNS[column].task];
  if (!row.reachable || !allowed || (everyday && works === false)) return "closed";
  if (allowed === "unknown") return "unknown";
  if (auth !== null && auth !== "none") return "guarded";
  // CUPS's own policy believes the name of a job's owner.
  const isStock = column === "cancelJobs" && needOf(row[column]) === "name";
  const isEveryday = everyday || isStock || (column === "readLogs" && row.who === LOCAL_ROW);
  return isEveryday ? "open" : "exposed";
}

export function matrixOf(known: Server): MatrixView {
  const table = tableOn(known, {});
  const requests = usualRequests(withSystemGroup(known));
  const rows = table.rows.map((row, index) => ({
    who: row.who,
    cells: COLUMN_KEYS.map((column) => {
      const { example, roundabout } = row[column];
      const usual = requests[index]?.[column] as AccessRequest;
      const { user, auth, groups, owner } = example ?? usual;
      const grade = gradeOf(row, column);
      return {
        activity: COLUMNS[column].title,
        text: cellOf(row, column),
        grade,
        request: roundabout && example && grade !== "closed" ? example : { ...usual, user, auth, groups, owner },
      };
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
  const server = withSystemGroup(known);
  const explanation = explainOn(server, request);
  const { client, tls, to, port } = toProbe(request);
  const listener = listenerFor(server, client, tls, { to, port });
  const entrance = listener
    ? [stepAt(server, listener.entry, `${lineText(listener.entry)} takes the connection.`)]
    : [];
  return {
    title: describeRequest(request),
    answer: describeAnswer(explanation),
    passes: explanation.decision === "allow" && explanation.reachable,
    steps: [...entrance, ...explanation.steps].map((step) => ({ ...step, message: withoutFlags(step.message) })),
    remedies: explanation.remedies,
  };
}

/** What was widened comes first. */
export function changesOf({ tasks, access, settings }: Diff): ChangeView[] {
  const all: ChangeView[] = [
    ...tasks.map(({ direction, message, example }) => ({ kind: direction, text: message, request: example })),
    ...access.map((change) => ({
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
