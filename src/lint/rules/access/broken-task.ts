import type { Action } from "../../../access/decide/request/request.js";
import { NEW_QUEUE } from "../../../access/decide/server/server.js";
import { attemptTask } from "../../../access/decide/task/attempt.js";
import {
  plainQueuePath,
  type TaskProbe,
  type TaskTarget,
  toTaskRequest,
} from "../../../access/decide/task/task-requests.js";
import { type ClientClass, LOCAL_CLASSES } from "../../../access/matrix/classes/client-classes.js";
import { describeAnyClientIn } from "../../../access/matrix/classes/client-text.js";
import { ANONYMOUS, type IdentityClass, provesUser } from "../../../access/matrix/classes/identity-classes.js";
import { matrixOfRequest, matrixOfTask } from "../../../access/matrix/core/matrices.js";
import { clientsAcross, usersAcross } from "../../../access/matrix/core/matrix.js";
import type { Row } from "../../../access/matrix/core/row.js";
import { describeStuck } from "../../../advice/explain/task-steps.js";
import { EVERYBODY } from "../../../advice/suggest/goal.js";
import { suggest } from "../../../advice/suggest/suggest.js";
import { codeOf, operationName } from "../../../config/catalog/operations/operations.js";
import type { Policy } from "../../../config/model/model.js";
import { defaultPolicyOf } from "../../../config/model/read/default-policy.js";
import { listsUnknownOperation } from "../../../config/model/read/policy-block.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import { createInterner, uniqueBy } from "../../../util/collections.js";
import type { LintContext } from "../../engine/context.js";
import { withSuggestion } from "../../engine/findings.js";
import type { Report, Rule } from "../../engine/rule.js";

const PRINT_JOB = codeOf("Print-Job");
const CREATE_JOB = codeOf("Create-Job");

interface Break {
  asked: TaskProbe;
  clients: ClientClass;
}

/** The operation by which the policy says that somebody may print. */
function meantOperation({ limits }: Policy): number {
  return limits.has(PRINT_JOB) && !limits.has(CREATE_JOB) ? PRINT_JOB : CREATE_JOB;
}

/** Whether the Policy stops a user's lp at another operation than the one that creates the job. */
function failsElsewhere(printing: Row, who: IdentityClass, creating: Action): boolean {
  const { failure } = printing.answerTo(who, false);
  return failure?.verdict.checks.at(-1)?.stage === "policy" && failure.probe.action.operation !== creating.operation;
}

/** Whether a user may create a job, with their password or by their name alone. */
function mayCreateJob(creating: Row, who: IdentityClass): boolean {
  const byName: IdentityClass = { ...who, identity: { ...who.identity, auth: "none" } };
  return [who, byName].some((user) => creating.passOf(user));
}

/** A client that may create a job, and whose lp the Policy stops at another request, password and all. */
function breakIn(context: LintContext, policy: Policy, target: TaskTarget): Break | undefined {
  const { server } = context;
  const action: Action = { method: "POST", path: plainQueuePath(server), operation: meantOperation(policy), ...target };
  const creating = matrixOfRequest(server, action);
  const printing = matrixOfTask(server, "print", target);
  const matrices = [creating, printing] as const;
  if (!matrices.every(({ blocks }) => blocks.every(({ rules }) => context.isSound(rules)))) return undefined;
  const users = printing.users.some(provesUser) ? usersAcross(matrices).filter(provesUser) : [ANONYMOUS];

  // Clients that share their rows fare alike, so one class stands for them.
  const idOf = createInterner<Row>();
  const rowsKey = ({ client }: ClientClass): string => matrices.map((matrix) => idOf(matrix.rowFor(client))).join();
  for (const clients of uniqueBy([...clientsAcross(matrices), ...LOCAL_CLASSES], rowsKey)) {
    const { client } = clients;
    const creatingRow = creating.rowFor(client);
    if (creatingRow.isClosed) continue;
    const printingRow = printing.rowFor(client);
    const who = users.find((user) => failsElsewhere(printingRow, user, action) && mayCreateJob(creatingRow, user));
    if (who) return { asked: { task: "print", target, client, identity: who.identity, tls: false }, clients };
  }
  return undefined;
}

export const brokenTask: Rule = {
  name: "broken-task",
  severity: "warning",
  group: "access",
  summary: "The Policy lets somebody print, but lp fails before the job is complete.",
  details:
    "lp sends Get-Printer-Attributes, Create-Job and Send-Document, and needs all three. It cannot answer a password or a demand for TLS that first comes at Send-Document, not even on the Unix socket.",
  example: {
    text: "<Policy default>\n  <Limit Send-Document>\n    AuthType Default\n    Require user @OWNER\n  </Limit>\n  <Limit All>\n  </Limit>\n</Policy>",
  },
  check(context: LintContext, report: Report): void {
    const { model, server } = context;
    for (const policy of model.policies.values()) {
      if (listsUnknownOperation(policy)) continue;
      const named = policy === defaultPolicyOf(model) ? undefined : policy.name;
      const found = breakIn(context, policy, { policy: named, queue: server.queues && NEW_QUEUE });
      const failure = found && attemptTask(server, found.asked).failure;
      const open = failure?.verdict.checks.at(-1)?.rules?.section.open ?? policy.sections[0]?.open;
      if (!found || !failure || !open) continue;
      const { asked, clients } = found;
      const name = operationName(failure.probe.action.operation ?? 0);
      const problem = `${describeAnyClientIn(clients)} may create a job, but lp fails at ${name}.`;
      const { task, target, ...request } = asked;
      const { cure } = suggest(server, [{ outcome: "can", subject: { task, target }, hosts: EVERYBODY, request }]);
      const edits = cure?.remedies.flatMap(({ edit }) => edit ?? []) ?? [];
      const cause = [problem, describeStuck("print", failure)].filter(Boolean).join(" ");
      const shown = failure.verdict.checks.at(-1)?.rules?.section;
      report({
        at: rangeOfStatement(open),
        request: toTaskRequest(server, asked),
        ...withSuggestion(context, cause, edits, shown),
      });
    }
  },
};
