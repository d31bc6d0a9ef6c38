// The checks of a job against its queue in printers.conf, which add_job makes before and after it asks the Policy.

import { checksOfOperation } from "../../../config/catalog/operations/supported-operations.js";
import { isShared, type Queue } from "../../../config/model/queues.js";
import { asciiLower } from "../../../util/words.js";
import type { ParsedRequest, RequestAction } from "../request/request.js";
import { queueFor, queueNameOf, type Server } from "../server/server.js";
import { withoutDomain } from "./name-check.js";
import type { AssumeUnknown, QueueRefusal } from "./verdict.js";

/** The size of the buffer in check_quotas, without the NUL. */
const LONGEST_NAME = 32;

export function createsJob({ operation }: RequestAction): boolean {
  return checksOfOperation(operation)?.createsJob === true;
}

/** The user name that cupsd goes by. A client on the network that merely claims to be root is taken for RemoteRoot. */
export function effectiveUserName(
  server: Server,
  { identity, client }: ParsedRequest,
  isAuthenticated: boolean,
): string {
  const { user = "anonymous" } = identity;
  const isRemoteRoot = user === "root" && !isAuthenticated && !client.local;
  return isRemoteRoot ? server.remoteRoot : user;
}

/** The name that check_quotas looks for in a queue's list of users. */
export function nameForQueueList(server: Server, request: ParsedRequest, isAuthenticated: boolean): string {
  return withoutDomain(server, effectiveUserName(server, request, isAuthenticated).slice(0, LONGEST_NAME));
}

/** The name or group in a queue's list of users that matches the sender of a request. */
export function findQueueListEntry(
  server: Server,
  { users }: Queue,
  request: ParsedRequest,
  isAuthenticated: boolean,
  assume: AssumeUnknown,
): string | undefined {
  const sender = nameForQueueList(server, request, isAuthenticated);
  const isSender = (name: string): boolean =>
    server.traits.queueUsersMatchCase ? name === sender : asciiLower(name) === asciiLower(sender);
  const listedName = users.find(isSender);
  if (listedName) return listedName;

  // The user's groups do not count for a sender that cupsd has given another name, such as RemoteRoot.
  const { user, groups } = request.identity;
  if (!user?.startsWith(sender)) return undefined;
  const listedGroups = users.filter((name) => name.startsWith("@"));
  if (listedGroups.length === 0) return undefined;
  if (groups) return listedGroups.find((name) => groups.includes(name.slice(1)));
  return assume("groups", listedGroups.join(" ")) ? listedGroups[0] : undefined;
}

/** The checks before the Policy. `isServerItself` is true for a client that may print to a queue that is not shared. */
export function refusalBeforePolicy(
  server: Server,
  { action }: ParsedRequest,
  isServerItself: () => boolean,
): QueueRefusal | undefined {
  if (!checksOfOperation(action.operation)?.submitsJob || !server.queues || queueNameOf(action) === undefined)
    return undefined;
  const queue = queueFor(server, action);
  if (!queue) return "no-queue";
  if (createsJob(action) && !isShared(queue, server.model) && !isServerItself()) return "not-shared";
  return undefined;
}

/** The checks of a request that the Policy has allowed. */
export function refusalAfterPolicy(
  server: Server,
  request: ParsedRequest,
  isAuthenticated: boolean,
  assume: AssumeUnknown,
): QueueRefusal | undefined {
  const { action } = request;
  const queue = queueFor(server, action);
  if (!queue) return undefined;
  const checks = checksOfOperation(action.operation);
  if (checks?.submitsJob && queue.needsKerberos && !isAuthenticated) return "needs-kerberos";
  if (createsJob(action) && !queue.accepting) return "not-accepting";
  if (!checks?.checksQueueUsers || queue.users.length === 0) return undefined;
  const isListed = findQueueListEntry(server, queue, request, isAuthenticated, assume) !== undefined;
  const isAllowed = queue.deniesUsers ? !isListed : isListed;
  return isAllowed ? undefined : "user-not-allowed";
}
