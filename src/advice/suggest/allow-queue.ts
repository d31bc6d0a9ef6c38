// The candidate for a job that cupsd.conf allows and the queue refuses. cupsd rewrites printers.conf itself, so the
// advice is a CUPS command instead of an edit.

import { findQueueListEntry, nameForQueueList } from "../../access/decide/checks/queue-check.js";
import type { QueueRefusal } from "../../access/decide/checks/verdict.js";
import type { ParsedRequest } from "../../access/decide/request/request.js";
import { acceptCommand, shareCommand } from "../../access/decide/server/queue-text.js";
import { queueFor, type Server } from "../../access/decide/server/server.js";
import type { Queue } from "../../config/model/queues.js";
import { truncate } from "../../util/escape.js";
import { type Candidate, NO_CHANGE } from "./candidate.js";
import { stepAtQueueLine } from "./step.js";

/** `lpadmin -u` replaces the queue's whole list of users, so the command repeats the names that stay. */
function userListCandidate(server: Server, queue: Queue, parsedRequest: ParsedRequest): Candidate {
  const isAuthenticated = parsedRequest.identity.user !== undefined && parsedRequest.identity.auth !== "none";
  const sender = nameForQueueList(server, parsedRequest, isAuthenticated);
  // The name or @group that matches the sender. If that depends on an unknown fact, it is assumed to match.
  const entry = findQueueListEntry(server, queue, parsedRequest, isAuthenticated, () => true);
  const { deniesUsers, name, setBy } = queue;
  const users = deniesUsers ? queue.users.filter((user) => user !== entry) : [...queue.users, sender];
  const listKind = deniesUsers ? "deny" : "allow";
  const list = users.length > 0 ? `${listKind}:${users.join(",")}` : "allow:all";
  const message = deniesUsers
    ? `Remove ${truncate(entry ?? sender)} from the queue's list.`
    : `Add ${truncate(sender)} to the queue's list.`;
  const advice = { ...stepAtQueueLine(setBy.users, message), command: ["lpadmin", "-p", name, "-u", list] };
  return { edits: [], advice, changedQueue: { ...queue, users } };
}

export function queueCandidate(server: Server, parsedRequest: ParsedRequest, refusal: QueueRefusal): Candidate {
  const queue = queueFor(server, parsedRequest.action);
  if (!queue) return NO_CHANGE;
  // A queue that forwards to another server cannot be shared.
  if (refusal === "not-shared" && queue.forwards) return NO_CHANGE;
  if (refusal === "user-not-allowed") return userListCandidate(server, queue, parsedRequest);
  const { setBy } = queue;
  if (refusal === "needs-kerberos") {
    const advice = stepAtQueueLine(setBy.needsKerberos, "Sign in with Kerberos, which needs no change.");
    return { edits: [], advice, changedQueue: { ...queue, needsKerberos: false } };
  }
  if (refusal === "not-shared") {
    const advice = { ...stepAtQueueLine(setBy.shared, "Share the queue."), command: shareCommand(queue) };
    return { edits: [], advice, changedQueue: { ...queue, shared: true } };
  }
  const advice = { ...stepAtQueueLine(setBy.accepting, "Make the queue accept jobs."), command: acceptCommand(queue) };
  return { edits: [], advice, changedQueue: { ...queue, accepting: true } };
}
