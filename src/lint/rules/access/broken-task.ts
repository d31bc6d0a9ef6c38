import type { RequestAction } from "../../../access/decide/request/request.js";
import { NEW_QUEUE } from "../../../access/decide/server/server.js";
import { attemptTask } from "../../../access/decide/task/attempt-task.js";
import {
  genericQueuePath,
  type ParsedTask,
  type TaskTarget,
  taskToAccessRequest,
} from "../../../access/decide/task/task-requests.js";
import { type ClientClass, LOCAL_CLASSES } from "../../../access/matrix/classes/client-classes.js";
import { describeAnyClientIn } from "../../../access/matrix/classes/client-text.js";
import { ANONYMOUS, type IdentityClass, isAuthenticated } from "../../../access/matrix/classes/identity-classes.js";
import { matrixOfRequest, matrixOfTask } from "../../../access/matrix/core/matrices.js";
import { clientClassesOf, identityClassesOf } from "../../../access/matrix/core/matrix.js";
import type { Row } from "../../../access/matrix/core/row.js";
import { describeGiveUpReason } from "../../../advice/explain/task-steps.js";
import { ALL_HOSTS } from "../../../advice/suggest/goal.js";
import { suggest } from "../../../advice/suggest/suggest.js";
import { codeOf, operationName } from "../../../config/catalog/operations/operations.js";
import type { Policy } from "../../../config/model/model.js";
import { defaultPolicyOf } from "../../../config/model/read/default-policy.js";
import { listsUnknownOperation } from "../../../config/model/read/policy-block.js";
import { rangeOfStatement } from "../../../config/model/statements.js";
import type { Edit } from "../../../edit/checked-edit.js";
import { createInterner, uniqueBy } from "../../../util/collections.js";
import type { LintContext } from "../../engine/context.js";
import { withSuggestion } from "../../engine/findings.js";
import type { Finding, Report, Rule } from "../../engine/rule.js";

const PRINT_JOB = codeOf("Print-Job");
const CREATE_JOB = codeOf("Create-Job");

/** A print job that the Policy lets somebody create, and that lp then fails to complete. */
interface BrokenPrint {
  parsedTask: ParsedTask;
  clients: ClientClass;
}

/** The operation whose Limit says who may print: Create-Job, unless the Policy lists only Print-Job. */
function jobCreatingOperation({ limits }: Policy): number {
  return limits.has(PRINT_JOB) && !limits.has(CREATE_JOB) ? PRINT_JOB : CREATE_JOB;
}

/** True if the Policy stops a user's lp at another operation than the one that creates the job. */
function failsAtOtherOperation(printRow: Row, user: IdentityClass, createJob: RequestAction): boolean {
  const { failure } = printRow.resultFor(user, false);
  return (
    failure?.verdict.checks.at(-1)?.stage === "policy" && failure.parsedRequest.action.operation !== createJob.operation
  );
}

/** True if a user may create a job, with their password or by their name alone. */
function mayCreateJob(createRow: Row, user: IdentityClass): boolean {
  const byNameAlone: IdentityClass = { ...user, identity: { ...user.identity, auth: "none" } };
  return Boolean(createRow.allowedOutcomeFor(user) ?? createRow.allowedOutcomeFor(byNameAlone));
}

/** Finds a user who may create a job, and whose lp the Policy stops at another request, even with their password. */
function findBrokenPrint(context: LintContext, policy: Policy): BrokenPrint | undefined {
  const { server, model } = context;
  const policyName = policy === defaultPolicyOf(model) ? undefined : policy.name;
  const target: TaskTarget = { policy: policyName, queue: server.queues && NEW_QUEUE };
  const operation = jobCreatingOperation(policy);
  const createJob: RequestAction = { method: "POST", path: genericQueuePath(server), operation, ...target };
  const createMatrix = matrixOfRequest(server, createJob);
  const printMatrix = matrixOfTask(server, "print", target);
  const matrices = [createMatrix, printMatrix] as const;
  if (!matrices.every(({ spec }) => spec.blocks.every((rules) => context.isReadAsWritten(rules)))) return undefined;
  const users = printMatrix.identityClasses.some(isAuthenticated)
    ? identityClassesOf(matrices).filter(isAuthenticated)
    : [ANONYMOUS];

  // Clients that share a row in both matrices get the same answers, so only one class of them is tried.
  const idOf = createInterner<Row>();
  const rowsKey = ({ client }: ClientClass): string => matrices.map((matrix) => idOf(matrix.rowFor(client))).join();
  for (const clients of uniqueBy([...clientClassesOf(matrices), ...LOCAL_CLASSES], rowsKey)) {
    const { client } = clients;
    const createRow = createMatrix.rowFor(client);
    if (createRow.isClosed) continue;
    const printRow = printMatrix.rowFor(client);
    const user = users.find((one) => failsAtOtherOperation(printRow, one, createJob) && mayCreateJob(createRow, one));
    if (user) return { parsedTask: { task: "print", target, client, identity: user.identity, tls: false }, clients };
  }
  return undefined;
}

/** The edits after which the task works. Empty if none are found. */
function editsToAllow({ server }: LintContext, { task, target, ...request }: ParsedTask): Edit[] {
  const diagnosis = suggest(server, [{ outcome: "can", subject: { task, target }, hosts: ALL_HOSTS, request }]);
  return diagnosis.suggestion?.remedies.flatMap(({ edit }) => edit ?? []) ?? [];
}

function findingForPolicy(context: LintContext, policy: Policy): Finding | undefined {
  const { server, options } = context;
  const broken = findBrokenPrint(context, policy);
  if (!broken) return undefined;
  const { parsedTask, clients } = broken;
  const { failure } = attemptTask(server, parsedTask);
  if (!failure) return undefined;
  const limit = failure.verdict.checks.at(-1)?.rules?.section;
  const tag = limit?.open ?? policy.sections[0]?.open;
  if (!tag) return undefined;

  const who = describeAnyClientIn(clients, options.markupByValue);
  const symptom = `${who} may create a job, but lp fails at ${operationName(failure.parsedRequest.action.operation ?? 0)}.`;
  const cause = describeGiveUpReason("print", failure);
  const problem = cause ? `${symptom} ${cause}` : symptom;
  return {
    at: rangeOfStatement(tag),
    request: taskToAccessRequest(server, parsedTask),
    ...withSuggestion(context, problem, editsToAllow(context, parsedTask), limit),
  };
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
    for (const policy of context.model.policies.values()) {
      // A misspelt operation has a finding of its own.
      if (listsUnknownOperation(policy)) continue;
      const finding = findingForPolicy(context, policy);
      if (finding) report(finding);
    }
  },
};
