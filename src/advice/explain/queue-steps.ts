import { createsJob } from "../../access/decide/checks/queue-check.js";
import type { QueueRefusal, Verdict } from "../../access/decide/checks/verdict.js";
import type { ParsedRequest, RequestAction } from "../../access/decide/request/request.js";
import {
  describeQueueUsers,
  FORWARDING_QUEUE_NOTE,
  USER_LIST_HIDES_QUEUE_NOTE,
} from "../../access/decide/server/queue-text.js";
import { queueFor, queueNameOf, type Server } from "../../access/decide/server/server.js";
import { codeOf } from "../../config/catalog/operations/operations.js";
import { checksOfOperation } from "../../config/catalog/operations/supported-operations.js";
import { effectiveOpPolicy, type Queue } from "../../config/model/queues.js";
import { quote, truncate } from "../../util/escape.js";
import { closestMatch, didYouMean } from "../../util/typos.js";
import { type Step, stepAtQueueLine } from "../suggest/step.js";
import type { TraceStep } from "./explanation.js";

export function missingQueueStep({ queues }: Server, name: string): Step {
  const candidates = [...(queues?.values() ?? [])].map((queue) => queue.name);
  const near = closestMatch(name, candidates);
  const message = `printers.conf and classes.conf have no queue ${quote(name)}.${didYouMean(near && truncate(near))}`;
  return stepAtQueueLine(undefined, message);
}

function describeQueue({ kind, name }: Queue): string {
  return `The ${kind} ${truncate(name)}`;
}

function refusalStep(queue: Queue, refusal: QueueRefusal, action: RequestAction): Step {
  const { setBy } = queue;
  const name = describeQueue(queue);
  if (refusal === "not-shared" && queue.forwards)
    return stepAtQueueLine(setBy.open, `${FORWARDING_QUEUE_NOTE} Print to that server instead.`);
  if (refusal === "not-shared")
    return stepAtQueueLine(
      setBy.shared ?? setBy.open,
      `${name} is not shared${setBy.shared ? "" : ", by DefaultShared"}, so it accepts jobs only from this machine.`,
    );
  if (refusal === "needs-kerberos")
    return stepAtQueueLine(setBy.needsKerberos, `${name} passes Kerberos credentials on, so the sender must sign in.`);
  if (refusal === "not-accepting") return stepAtQueueLine(setBy.accepting, `${name} is not accepting jobs.`);
  const list = `${name} accepts jobs from ${describeQueueUsers(queue)}, by ${queue.deniesUsers ? "DenyUser" : "AllowUser"}.`;
  const effect = "cupsd starts the queue, then applies that list even to an administrator, and answers Not authorized.";
  return stepAtQueueLine(setBy.users, createsJob(action) ? list : `${list} ${effect}`);
}

/** get_printers leaves a queue out of the listing for the users who may not print to it. */
function listingStep(server: Server, { operation }: RequestAction): Step | undefined {
  if (operation !== codeOf("CUPS-Get-Printers")) return undefined;
  const restricted = [...(server.queues?.values() ?? [])].find(({ users }) => users.length > 0);
  if (!restricted) return undefined;
  const message = `The listing shows the queue ${truncate(restricted.name)} to ${describeQueueUsers(restricted)}. ${USER_LIST_HIDES_QUEUE_NOTE}`;
  return stepAtQueueLine(restricted.setBy.users, message);
}

/** Says how the request's queue affects the answer, or that no queue was checked. */
export function queueSteps(
  server: Server,
  { action }: ParsedRequest,
  { decision, queueRefusal }: Verdict,
): TraceStep[] {
  const queue = queueFor(server, action);
  if (queueRefusal && !queue) return [missingQueueStep(server, queueNameOf(action) ?? "")];
  const listing = listingStep(server, action);
  if (listing) return [listing];
  const concernsQueue = checksOfOperation(action.operation ?? 0)?.policy === "printer";
  if (!queue) {
    if (decision !== "allow" || !concernsQueue) return [];
    return [{ line: null, caveat: { kind: "queue-not-checked", hasQueueFiles: server.queues !== undefined } }];
  }
  const steps: Step[] = [];
  const policy = concernsQueue && action.policy === undefined ? effectiveOpPolicy(queue, server.model) : undefined;
  if (policy) steps.push(stepAtQueueLine(policy.line, `${describeQueue(queue)} has the policy ${quote(policy.name)}.`));
  if (queueRefusal) steps.push(refusalStep(queue, queueRefusal, action));
  if (decision === "allow" && createsJob(action))
    steps.push(
      stepAtQueueLine(queue.setBy.open, `${describeQueue(queue)} accepts the job. Its quotas were not checked.`),
    );
  return steps;
}
