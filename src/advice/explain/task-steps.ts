import { createsJob } from "../../access/decide/checks/queue-check.js";
import type { BlockCheck } from "../../access/decide/checks/verdict.js";
import type { Server } from "../../access/decide/server/server.js";
import {
  type AuthMethod,
  describeExchange,
  type Exchange,
  type TaskAttempt,
} from "../../access/decide/task/attempt-task.js";
import type { TaskName } from "../../config/catalog/operations/supported-operations.js";
import { TASKS } from "../../config/catalog/operations/tasks.js";
import { stepAt, stepPlaceOf } from "../suggest/step.js";
import type { TraceStep } from "./explanation.js";
import { queueSteps } from "./queue-steps.js";
import { stepsOf, unknownStep } from "./steps.js";

const SIGN_INS: Readonly<Record<AuthMethod, string>> = {
  peer: "signed in by its peer credentials",
  "root-certificate": "signed in as root by the local certificate",
  password: "signed in",
};

function titleOf(task: TaskName, exchange: Exchange): string {
  const { authMethod, parsedRequest } = exchange;
  const how = [authMethod && SIGN_INS[authMethod], parsedRequest.tls && "over TLS"].filter(Boolean).join(" ");
  return `${TASKS[task].client.replace(/^a /, "A ")} sends ${describeExchange(exchange)}${how && `, ${how}`}`;
}

/** Says why the task's client does not sign in, although its user could. Undefined if that is not why it fails. */
export function describeGiveUpReason(task: TaskName, { giveUpReason, verdict }: Exchange): string | undefined {
  const { client } = TASKS[task];
  if (giveUpReason === "no-scheme")
    return `cupsd does not ask for the kind of credentials that the user has, so ${client} sends none.`;
  if (!giveUpReason) return undefined;
  const check = verdict.checks.at(-1);
  if (check?.reason === "not-named" || check?.reason === "other-credentials") return undefined;
  const wanted = check?.reason === "encryption" ? "TLS" : "a password";
  return `cupsd asks for ${wanted} only after the document is sent. ${client} does not send it again, and leaves an empty job.`;
}

function failureSteps(server: Server, task: TaskName, failure: Exchange): TraceStep[] {
  const { parsedRequest, verdict } = failure;
  const giveUpReason = describeGiveUpReason(task, failure);

  return [
    { line: null, message: `${titleOf(task, failure)}, and fails here.` },
    ...stepsOf(server, parsedRequest, verdict),
    ...queueSteps(server, parsedRequest, verdict),
    ...(giveUpReason ? [{ line: null, message: giveUpReason }] : []),
  ];
}

/** One step for each request of the task that passes, and all the steps of the request that fails. */
export function taskSteps(server: Server, task: TaskName, { exchanges, failure, unknowns }: TaskAttempt): TraceStep[] {
  const beforeFailure = failure ? exchanges.slice(0, exchanges.indexOf(failure)) : exchanges;
  const needed = beforeFailure.filter(({ request, verdict }) => !request.optional && verdict.decision === "allow");
  const hasLine = ({ rules }: BlockCheck): boolean => stepPlaceOf(server, rules?.section.open).line !== null;
  const passed = needed.map((exchange) => {
    const lastBlock = exchange.verdict.checks.findLast(hasLine)?.rules?.section;
    return stepAt(server, lastBlock?.open, `${titleOf(task, exchange)}: allowed.`);
  });
  const job = needed.find(({ parsedRequest }) => createsJob(parsedRequest.action));
  return [
    ...passed,
    ...(failure ? failureSteps(server, task, failure) : []),
    ...(job && !failure ? queueSteps(server, job.parsedRequest, job.verdict) : []),
    ...unknowns.map(unknownStep),
  ];
}
