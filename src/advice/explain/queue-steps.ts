import { createsJob } from "../../access/decide/checks/queue-check.js";
import type { QueueRefusal, Verdict } from "../../access/decide/checks/verdict.js";
import type { Action, Probe } from "../../access/decide/request/request.js";
import { describeUsers, FORWARDS, LISTS_HIDE, QUEUES_UNCHECKED } from "../../access/decide/server/queue-text.js";
import { queueFor, queueNameOf, type Server } from "../../access/decide/server/server.js";
import { handlerOf } from "../../config/catalog/operations/guards.js";
import { codeOf } from "../../config/catalog/operations/operations.js";
import { ownPolicyOf, type Queue } from "../../config/model/queues.js";
import { closestMatch, didYouMean, quote, truncate } from "../../util/words.js";
import { type Step, stepAtQueue } from "../suggest/step.js";

export function missingQueue({ queues }: Server, name: string): Step {
  const candidates = [...(queues?.values() ?? [])].map((queue) => queue.name);
  const near = closestMatch(name, candidates);
  const message = `printers.conf and classes.conf have no queue ${quote(name)}.${didYouMean(near && truncate(near))}`;
  return stepAtQueue(undefined, message);
}

function refusalStep(queue: Queue, refusal: QueueRefusal, action: Action): Step {
  const { setBy } = queue;
  const name = `The ${queue.kind} ${truncate(queue.name)}`;
  if (refusal === "not-shared" && queue.forwards)
    return stepAtQueue(setBy.open, `${FORWARDS} Print to that server instead.`);
  if (refusal === "not-shared")
    return stepAtQueue(
      setBy.shared ?? setBy.open,
      `${name} is not shared${setBy.shared ? "" : ", by DefaultShared"}, so it accepts jobs only from this machine.`,
    );
  if (refusal === "needs-kerberos")
    return stepAtQueue(setBy.needsKerberos, `${name} passes Kerberos credentials on, so the sender must sign in.`);
  if (refusal === "not-accepting") return stepAtQueue(setBy.accepting, `${name} is not accepting jobs.`);
  const list = `${name} accepts jobs from ${describeUsers(queue)}, by ${queue.deniesUsers ? "DenyUser" : "AllowUser"}.`;
  const effect = "cupsd starts the queue, then applies that list even to an administrator, and answers Not authorized.";
  return stepAtQueue(setBy.users, createsJob(action) ? list : `${list} ${effect}`);
}

/** What the queue has to do with the answer, or that it was not looked at. */
export function queueSteps(server: Server, { action }: Probe, { decision, queueRefusal }: Verdict): Step[] {
  const queue = queueFor(server, action);
  if (queueRefusal && !queue) return [missingQueue(server, queueNameOf(action) ?? "")];
  // get_printers.
  const listed = action.operation === codeOf("CUPS-Get-Printers") ? [...(server.queues?.values() ?? [])] : [];
  const limited = listed.find(({ users }) => users.length > 0);
  if (limited) {
    const message = `The listing shows the queue ${truncate(limited.name)} to ${describeUsers(limited)}. ${LISTS_HIDE}`;
    return [stepAtQueue(limited.setBy.users, message)];
  }
  const concernsQueue = handlerOf(action.operation ?? 0)?.policy === "printer";
  if (!queue) {
    if (decision !== "allow" || !concernsQueue) return [];
    const hint = server.queues ? "Name the queue with --queue." : "No readable printers.conf is in the same folder.";
    return [stepAtQueue(undefined, `Not checked: ${QUEUES_UNCHECKED} ${hint}`)];
  }
  const own = concernsQueue && action.policy === undefined ? ownPolicyOf(queue, server.model) : undefined;
  const passed = decision === "allow" && createsJob(action);
  return [
    ...(own
      ? [stepAtQueue(own.line, `The ${queue.kind} ${truncate(queue.name)} has the policy ${quote(own.name)}.`)]
      : []),
    ...(queueRefusal ? [refusalStep(queue, queueRefusal, action)] : []),
    ...(passed
      ? [
          stepAtQueue(
            queue.setBy.open,
            `The ${queue.kind} ${truncate(queue.name)} accepts the job. Its quotas were not checked.`,
          ),
        ]
      : []),
  ];
}
