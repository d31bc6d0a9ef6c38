import type { Server } from "../../../access/decide/server/server.js";
import { routesFor } from "../../../access/matrix/core/all-requests.js";
import { type Expectations, taskExpectationsOf } from "../../../access/matrix/expect/expectations.js";
import {
  findUnmetClauses,
  policiesThatWouldBreak,
  type UnmetExpectation,
} from "../../../access/matrix/expect/unmet.js";
import { describeUnmet } from "../../../access/matrix/expect/unmet-text.js";
import { type OpenCellQuery, openCells } from "../../../access/matrix/tasks/open-cells.js";
import { requestsDoing } from "../../../access/matrix/tasks/task-operations.js";
import { usersCountedFor } from "../../../access/matrix/tasks/task-permission.js";
import {
  describeContradiction,
  type ExpectationResult,
  suggestForExpectations,
} from "../../../advice/suggest/expectation-goals.js";
import { taskOfGoal } from "../../../advice/suggest/goal.js";
import { describeObstacle } from "../../../advice/suggest/obstacle-text.js";
import type { Remedy } from "../../../advice/suggest/step.js";
import { STEP_LIMIT_MESSAGE } from "../../../advice/suggest/suggest.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import { uniqueBy } from "../../../util/collections.js";
import { editBetween } from "../../../util/edit.js";
import { joinList } from "../../../util/english.js";
import { commandForMessage, escapeControls, truncate } from "../../../util/escape.js";
import { restoreMarkup } from "../../../util/made-up-values.js";
import type { Change } from "../../diagnostic.js";
import type { LintContext } from "../../engine/context.js";
import { type ExposureRecord, exposureRecordsOfCells } from "../../engine/exposure-records.js";
import { startOfFile } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

/** A clause of `expect` for which no suggestion was found. */
type AbandonedClause = ExpectationResult["skippedClauses"][number];

/** A key such as "administer" stands for several tasks, which may all be abandoned because of one goal. */
function abandonedKey(clause: AbandonedClause): string {
  const goal = clause.exceedsStepLimit ? undefined : clause.blockedBy?.obstacle.goal;
  return JSON.stringify([clause.key, goal && taskOfGoal(goal), goal?.outcome]);
}

function describeAbandoned({ options }: LintContext, clause: AbandonedClause): string {
  const { key, blockedBy } = clause;
  if (clause.exceedsStepLimit || !blockedBy) return `${key}: ${STEP_LIMIT_MESSAGE}`;
  const reason = describeObstacle(blockedBy.server, blockedBy.obstacle, false);
  return `No fix was found for ${key}. ${restoreMarkup(reason, options.markupByValue)}`;
}

/** Words the steps that change a queue. cupsd owns the files of its queues, so these are commands and not edits. */
function describeCommands(remedies: readonly Remedy[]): string[] {
  const steps = remedies.flatMap(({ message, command }) => (command ? [{ message, command }] : []));
  const distinct = uniqueBy(steps, ({ command }) => JSON.stringify(command));
  return distinct.map(({ message, command }) => `${message} Run: ${commandForMessage(...command)}`);
}

/** One change that meets as much of `expect` as can be met, and sentences about what the change leaves undone. */
function adviceFor(context: LintContext, expect: Expectations): { suggestion?: Change; notes: string[] } {
  const { server, document, model } = context;
  const contradiction = describeContradiction(server, expect);
  if (contradiction) return { notes: [contradiction] };
  const hasBrokenTags = document.blockErrors.length > 0 || model !== context.unrepairedModel;
  if (hasBrokenTags) return { notes: [] };

  const partial = suggestForExpectations(server, expect);
  const notes = [
    ...uniqueBy(partial.skippedClauses, abandonedKey).map((clause) => describeAbandoned(context, clause)),
    ...describeCommands(partial.suggestion?.remedies ?? []),
  ];
  const edit = partial.suggestion && editBetween(document.text, partial.suggestion.draft.decoded.text);
  return { suggestion: edit && { title: "Make the file meet expect", edits: [edit] }, notes };
}

/** What a baseline records of an unmet clause: everybody who can do the task with less than the clause allows. */
function exposureRecordsOfClause(
  server: Server,
  { expectation: { task }, clause }: UnmetExpectation,
): ExposureRecord[] {
  // An unmet `from` keeps somebody out, and exposes nothing.
  if (clause === "from") return [];
  const query: OpenCellQuery = {
    below: clause === "password" ? "any-password" : "impossible",
    users: usersCountedFor(task),
  };
  return requestsDoing(server, task).flatMap(({ action, operations }) => {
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
    const { server, model } = context;
    const { expect = {}, markupByValue } = context.options;
    const unmetClauses = taskExpectationsOf(expect).flatMap((expectation) =>
      uniqueBy(findUnmetClauses(server, expectation), ({ clause }) => clause),
    );
    if (unmetClauses.length === 0) return;
    const { suggestion, notes } = adviceFor(context, expect);
    for (const unmet of unmetClauses) {
      const { task, reason = "" } = unmet.expectation;
      const { claim, details, statement, request } = describeUnmet(server, unmet, {
        startsSentence: true,
        markupByValue,
      });
      const sentences = [claim, ...details, escapeControls(reason)];
      // The notes are about all of `expect`, so only the first finding has them.
      if (unmet === unmetClauses[0]) sentences.push(...notes);
      // The deciding line may be one of the built-in policy.
      const isInFile = statement !== undefined && model.documents.includes(statement.document);
      report({
        at: isInFile ? rangeOfStatement(statement) : startOfFile(context),
        message: sentences.filter(Boolean).join(" "),
        request,
        suggestion,
        expectation: { name: task, clause: unmet.clause, hasLine: true },
        exposureRecords: () => exposureRecordsOfClause(server, unmet),
      });
    }
  },
  unchecked({ server, options }: LintContext): string[] {
    const names = policiesThatWouldBreak(server, options.expect).map(({ name }) => truncate(name));
    const why = "since there is no printers.conf beside this file. expect does not hold there.";
    return names.length > 0 ? [`whether a queue uses the Policy ${joinList(names, "or", 5)}, ${why}`] : [];
  },
};
