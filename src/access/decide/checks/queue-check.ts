import { handlerOf } from "../../../config/catalog/operations/guards.js";
import { isShared, type Queue } from "../../../config/model/queues.js";
import { effectiveValue, stripsUserDomain } from "../../../config/model/settings/effective.js";
import { asciiLower } from "../../../util/words.js";
import type { Action, Probe } from "../request/request.js";
import { queueFor, queueNameOf, type Server } from "../server/server.js";
import type { AssumeUnknown, QueueRefusal } from "./verdict.js";

/** The size of the buffer in check_quotas, without the NUL. */
const LONGEST_NAME = 32;

export function createsJob({ operation }: Action): boolean {
  return handlerOf(operation)?.createsJob === true;
}

/** The name that a job gets. An unproved root from the network goes by RemoteRoot. */
export function claimedName(server: Server, { identity, client }: Probe, proved: boolean): string {
  const { user = "anonymous" } = identity;
  return user === "root" && !proved && !client.local ? String(effectiveValue(server.model, "RemoteRoot")) : user;
}

/** What check_quotas takes the sender's name to be. */
export function senderOf(server: Server, probe: Probe, proved: boolean): string {
  const name = claimedName(server, probe, proved).slice(0, LONGEST_NAME);
  return stripsUserDomain(server.model) ? name.replace(/@.*/s, "") : name;
}

/** The entry of the queue's list that stands for the sender. */
export function listedAs(
  server: Server,
  { users }: Queue,
  probe: Probe,
  proved: boolean,
  ask: AssumeUnknown,
): string | undefined {
  const sender = senderOf(server, probe, proved);
  const { user, groups } = probe.identity;
  const key = server.traits.queueUsersMatchCase ? String : asciiLower;
  const byName = users.find((name) => key(name) === key(sender));
  const ownGroups = users.filter((name) => name.startsWith("@"));
  if (byName || user === undefined || !user.startsWith(sender) || ownGroups.length === 0) return byName;
  if (groups) return ownGroups.find((name) => groups.includes(name.slice(1)));
  return ask("groups", ownGroups.join(" ")) ? ownGroups[0] : undefined;
}

/** What add_job checks before it asks the policy. `isSelf` says whether the client goes by the server's name. */
export function refusalBeforePolicy(
  server: Server,
  { action }: Probe,
  isSelf: () => boolean,
): QueueRefusal | undefined {
  if (!handlerOf(action.operation)?.offersJob || !server.queues || queueNameOf(action) === undefined) return undefined;
  const queue = queueFor(server, action);
  if (!queue) return "no-queue";
  const hidden = createsJob(action) && !isShared(queue, server.model);
  return hidden && !isSelf() ? "not-shared" : undefined;
}

/** And what it checks after. */
export function refusalAfterPolicy(
  server: Server,
  probe: Probe,
  proved: boolean,
  ask: AssumeUnknown,
): QueueRefusal | undefined {
  const { action } = probe;
  const queue = queueFor(server, action);
  if (!queue) return undefined;
  const { offersJob, meetsUserList } = handlerOf(action.operation) ?? {};
  if (offersJob && queue.needsKerberos && !proved) return "needs-kerberos";
  if (createsJob(action) && !queue.accepting) return "not-accepting";
  if (!meetsUserList || queue.users.length === 0) return undefined;
  return (listedAs(server, queue, probe, proved, ask) !== undefined) === queue.deniesUsers
    ? "user-not-allowed"
    : undefined;
}
