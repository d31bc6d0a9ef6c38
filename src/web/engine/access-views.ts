import { describeAnswer, explainOn } from "../../access/explain.js";
import { listenerFor } from "../../access/listeners.js";
import { type AccessRequest, describeRequest, toProbe } from "../../access/request.js";
import { type Server, withSystemGroup } from "../../access/server.js";
import { stepAt } from "../../access/steps.js";
import { switchesOf } from "../../change/edit/switches.js";
import { describeActions, describeClients, describeSetting } from "../../diff/change-text.js";
import type { Diff } from "../../diff/diff.js";
import { lineText } from "../../model/statements.js";
import {
  ACTIVITIES,
  ACTIVITY_TITLES,
  type AccessRow,
  type Activity,
  tableOn,
  usualRequests,
} from "../../survey/access-table.js";
import { cellOf, notesOn } from "../../survey/access-table-text.js";
import { LOCAL_ROW } from "../../survey/audiences.js";
import { plural } from "../../text/words.js";
import type { CellView, ChangeView, MatrixView, PathView } from "../views.js";

const MOST_ROWS = 40;

function gradeOf(row: AccessRow, activity: Activity): CellView["grade"] {
  const { allowed, auth } = row[activity];
  if (!row.reachable || !allowed) return "closed";
  if (allowed === "unknown") return "unknown";
  if (auth !== null && auth !== "none") return "guarded";
  const isEveryday =
    activity === "print" || activity === "seeJobs" || (activity === "readLogs" && row.who === LOCAL_ROW);
  return isEveryday ? "open" : "exposed";
}

export function matrixOf(known: Server): MatrixView {
  const table = tableOn(known, {});
  const requests = usualRequests(withSystemGroup(known));
  const rows = table.rows.map((row, index) => ({
    who: row.who,
    cells: ACTIVITIES.map((activity) => ({
      activity: ACTIVITY_TITLES[activity],
      text: cellOf(row, activity),
      grade: gradeOf(row, activity),
      request: row[activity].example ?? (requests[index]?.[activity] as AccessRequest),
    })),
  }));
  const left = rows.length - MOST_ROWS;
  return {
    activities: ACTIVITIES.map((activity) => ACTIVITY_TITLES[activity]),
    // The last row is everybody else.
    rows: left > 0 ? [...rows.slice(0, MOST_ROWS - 1), ...rows.slice(-1)] : rows,
    notes: [...(left > 0 ? [`${plural(left, "more row")} left out.`] : []), ...notesOn(table)].map(withoutFlags),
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
export function changesOf({ access, settings }: Diff): ChangeView[] {
  const all: ChangeView[] = [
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
