import { createsJob } from "../../access/decide/checks/queue-check.js";
import type { Check } from "../../access/decide/checks/verdict.js";
import type { Server } from "../../access/decide/server/server.js";
import { type Attempt, describeExchange, type Exchange, type SignIn } from "../../access/decide/task/attempt.js";
import type { TaskName } from "../../config/catalog/operations/guards.js";
import { TASKS } from "../../config/catalog/operations/tasks.js";
import { stepAt, stepPlaceOf } from "../suggest/step.js";
import type { TraceStep } from "./explanation.js";
import { queueSteps } from "./queue-steps.js";
import { stepsOf, unknownStep } from "./steps.js";

const SIGN_INS: Readonly<Record<SignIn, string>> = {
  peer: "signed in by its peer credentials",
  "root-certificate": "signed in as root by the local certificate",
  password: "signed in",
};

function titleOf(task: TaskName, exchange: Exchange): string {
  const { signIn, probe } = exchange;
  const how = [signIn && SIGN_INS[signIn], probe.tls && "over TLS"].filter(Boolean).join(" ");
  return `${TASKS[task].client.replace(/^a /, "A ")} sends ${describeExchange(exchange)}${how && `, ${how}`}`;
}

/** Says why the task's client does not sign in, although its user could. Undefined if that is not why it fails. */
export function describeStuck(task: TaskName, { stuck, verdict }: Exchange): string | undefined {
  const { client } = TASKS[task];
  if (stuck === "no-scheme")
    return `cupsd does not ask for the kind of credentials that the user has, so ${client} sends none.`;
  if (!stuck) return undefined;
  const check = verdict.checks.at(-1);
  if (check?.reason === "not-named" || check?.reason === "other-credentials") return undefined;
  const wanted = check?.reason === "encryption" ? "TLS" : "a password";
  return `cupsd asks for ${wanted} only after the document is sent. ${client} does not send it again, and leaves an empty job.`;
}

function failureSteps(server: Server, task: TaskName, failure: Exchange): TraceStep[] {
  const { probe, verdict } = failure;
  const stuck = describeStuck(task, failure);

  return [
    { line: null, message: `${titleOf(task, failure)}, and fails here.` },
    ...stepsOf(server, probe, verdict),
    ...queueSteps(server, probe, verdict),
    ...(stuck ? [{ line: null, message: stuck }] : []),
  ];
}

/** One step for each request of the task that passes, and all the steps of the request that fails. */
export function taskSteps(server: Server, task: TaskName, { exchanges, failure, unknowns }: Attempt): TraceStep[] {
  const beforeFailure = failure ? exchanges.slice(0, exchanges.indexOf(failure)) : exchanges;
  const needed = beforeFailure.filter(({ request, verdict }) => !request.optional && verdict.decision === "allow");
  const hasLine = ({ rules }: Check): boolean => stepPlaceOf(server, rules?.section.open).line !== null;
  const passed = needed.map((exchange) => {
    const lastBlock = exchange.verdict.checks.findLast(hasLine)?.rules?.section;
    return stepAt(server, lastBlock?.open, `${titleOf(task, exchange)}: allowed.`);
  });
  const job = needed.find(({ probe }) => createsJob(probe.action));
  return [
    ...passed,
    ...(failure ? failureSteps(server, task, failure) : []),
    ...(job && !failure ? queueSteps(server, job.probe, job.verdict) : []),
    ...unknowns.map(unknownStep),
  ];
}
