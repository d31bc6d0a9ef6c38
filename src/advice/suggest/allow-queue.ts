// cupsd owns the files of its queues, so a queue is changed with a command of CUPS.

import { listedAs, senderOf } from "../../access/decide/checks/queue-check.js";
import type { QueueRefusal } from "../../access/decide/checks/verdict.js";
import type { Probe } from "../../access/decide/request/request.js";
import { acceptCommand, shareCommand } from "../../access/decide/server/queue-text.js";
import { queueFor, type Server } from "../../access/decide/server/server.js";
import type { Queue } from "../../config/model/queues.js";
import { truncate } from "../../util/escape.js";
import type { Candidate } from "./candidate.js";
import { stepAtQueue } from "./step.js";

/** lpadmin -u replaces the whole list. */
function userListFix(server: Server, queue: Queue, probe: Probe): Candidate {
  const proved = probe.identity.user !== undefined && probe.identity.auth !== "none";
  const sender = senderOf(server, probe, proved);
  const entry = listedAs(server, queue, probe, proved, () => true);
  const { deniesUsers, name, setBy } = queue;
  const users = deniesUsers ? queue.users.filter((user) => user !== entry) : [...queue.users, sender];
  const list = users.length > 0 ? `${deniesUsers ? "deny" : "allow"}:${users.join(",")}` : "allow:all";
  const message = deniesUsers
    ? `Remove ${truncate(entry ?? sender)} from the queue's list.`
    : `Add ${truncate(sender)} to the queue's list.`;
  const advice = { ...stepAtQueue(setBy.users, message), command: ["lpadmin", "-p", name, "-u", list] };
  return { edits: [], advice, queue: { ...queue, users } };
}

export function queueFix(server: Server, probe: Probe, refusal: QueueRefusal): Candidate {
  const queue = queueFor(server, probe.action);
  if (!queue || (refusal === "not-shared" && queue.forwards)) return { edits: [] };
  if (refusal === "user-not-allowed") return userListFix(server, queue, probe);
  const { setBy } = queue;
  if (refusal === "needs-kerberos") {
    const advice = stepAtQueue(setBy.needsKerberos, "Sign in with Kerberos, which needs no change.");
    return { edits: [], advice, queue: { ...queue, needsKerberos: false } };
  }
  if (refusal === "not-shared") {
    const advice = { ...stepAtQueue(setBy.shared, "Share the queue."), command: shareCommand(queue) };
    return { edits: [], advice, queue: { ...queue, shared: true } };
  }
  const advice = { ...stepAtQueue(setBy.accepting, "Make the queue accept jobs."), command: acceptCommand(queue) };
  return { edits: [], advice, queue: { ...queue, accepting: true } };
}
