import type { Server } from "../../../access/decide/server/server.js";
import { routesFor } from "../../../access/matrix/core/all-requests.js";
import { type Expectations, expectationsIn } from "../../../access/matrix/expect/expectations.js";
import { policiesThatWouldBreak, type Unmet, unmetBy } from "../../../access/matrix/expect/unmet.js";
import { describeUnmet } from "../../../access/matrix/expect/unmet-text.js";
import { type OpenCellQuery, openCells } from "../../../access/matrix/tasks/open-cells.js";
import { requestsDoing } from "../../../access/matrix/tasks/task-operations.js";
import { usersDoing } from "../../../access/matrix/tasks/task-permission.js";
import {
  contradictionIn,
  type PartialSuggestion,
  suggestForExpectations,
} from "../../../advice/suggest/expectation-goals.js";
import { describeObstacle } from "../../../advice/suggest/obstacle-text.js";
import { TOO_MANY_STEPS } from "../../../advice/suggest/suggest.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import { unique, uniqueBy } from "../../../util/collections.js";
import { editBetween } from "../../../util/edit.js";
import { joinList } from "../../../util/english.js";
import { commandForMessage, escapeControls, truncate } from "../../../util/escape.js";
import type { Change } from "../../diagnostic.js";
import type { LintContext } from "../../engine/context.js";
import { type ExposureRecord, exposureRecordsOfCells } from "../../engine/exposure-records.js";
import { startOfFile } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

function describeGivenUp({ key, remaining, isTooLong }: PartialSuggestion["givenUp"][number]): string {
  if (isTooLong || !remaining) return `${key}: ${TOO_MANY_STEPS}`;
  return `No fix was found for ${key}. ${describeObstacle(remaining.server, remaining.obstacle, false)}`;
}

/** One change that meets as much of `expect` as can be met, and what is in the way of the rest. */
function cureFor(
  { server, document, model, exact }: LintContext,
  expect: Expectations,
): { suggestion?: Change; hindrances: string[] } {
  const contradiction = contradictionIn(server, expect);
  if (contradiction) return { hindrances: [contradiction] };
  if (document.blockErrors.length > 0 || model !== exact) return { hindrances: [] };
  const { cure, givenUp } = suggestForExpectations(server, expect);
  // cupsd owns the files of its queues.
  const commands = (cure?.remedies ?? []).flatMap(({ message, command }) =>
    command ? [`${message} Run: ${commandForMessage(...command)}`] : [],
  );
  const hindrances = unique([...givenUp.map(describeGivenUp), ...commands]);
  const edit = cure && editBetween(document.text, cure.draft.decoded.text);
  return { suggestion: edit && { title: "Make the file meet expect", edits: [edit] }, hindrances };
}

/** All who do the task with less than the clause allows. */
function openingsFor(server: Server, { expectation: { task }, clause }: Unmet): ExposureRecord[] {
  const query: OpenCellQuery = {
    below: clause === "password" ? "any-password" : "impossible",
    users: usersDoing(task),
  };
  return (clause === "from" ? [] : requestsDoing(server, task)).flatMap(({ action, operations }) => {
    const cells = openCells(server, routesFor(server, action), query);
    return exposureRecordsOfCells(server, cells, operations);
  });
}

export const unmetExpectation: Rule = {
  name: "unmet-expectation",
  severity: "error",
  group: "access",
  opensServer: true,
  // One line may open several tasks.
  groupKey: ({ expectation, line }) => expectation?.clause && `${expectation.clause} ${line}`,
  summary: "Something under `expect` in .cupsconfrc.json is not true.",
  details:
    "A directive is held against the value that takes effect, the default included. A task is proved for every IPv4 and IPv6 address, on every Policy that a queue uses, and the finding shows the widest class of clients for which it fails. What cannot be proved from the file counts as failed.",
  example: {
    text: "Port 631\n<Location />\n  Order allow,deny\n  Allow all\n</Location>",
    expect: { print: { onlyFrom: ["192.0.2.0/24"] } },
  },
  check(context: LintContext, report: Report): void {
    const { expect = {} } = context.options;
    const { server, model } = context;
    const unmet = expectationsIn(expect).flatMap((one) => uniqueBy(unmetBy(server, one), ({ clause }) => clause));
    if (unmet.length === 0) return;
    const { suggestion, hindrances } = cureFor(context, expect);
    for (const one of unmet) {
      const { task, reason = "" } = one.expectation;
      const { claim, details, statement, request } = describeUnmet(server, one, { startsSentence: true });
      const sentences = [claim, ...details, escapeControls(reason), ...(one === unmet[0] ? hindrances : [])];
      report({
        at:
          statement && model.documents.includes(statement.document)
            ? rangeOfStatement(statement)
            : startOfFile(context),
        message: sentences.filter(Boolean).join(" "),
        request,
        suggestion,
        expectation: { name: task, clause: one.clause, hasLine: true },
        exposureRecords: () => openingsFor(server, one),
      });
    }
  },
  unchecked({ server, options: surroundings }: LintContext): string[] {
    const names = policiesThatWouldBreak(server, surroundings.expect).map(({ name }) => truncate(name));
    const why = "since there is no printers.conf beside this file. expect does not hold there.";
    return names.length > 0 ? [`whether a queue uses the Policy ${joinList(names, "or", 5)}, ${why}`] : [];
  },
};
