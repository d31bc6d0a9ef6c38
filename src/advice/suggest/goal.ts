import type { Client, Identity, ParsedRequest, RequestAction } from "../../access/decide/request/request.js";
import { indexOfHosts, matchClient } from "../../access/decide/server/host-index.js";
import type { Server } from "../../access/decide/server/server.js";
import type { Exchange } from "../../access/decide/task/attempt-task.js";
import type { TaskTarget } from "../../access/decide/task/task-requests.js";
import type { ClientClass } from "../../access/matrix/classes/client-classes.js";
import type { DecidedProbe } from "../../access/matrix/core/cells.js";
import type { TaskName } from "../../config/catalog/operations/supported-operations.js";
import type { HostMeaning } from "../../config/values/host-pattern.js";

/** The wish that some clients can do a task or a request, cannot do it, or need a password for it. */
export interface Goal {
  outcome: "can" | "cannot" | "password";
  subject: { task: TaskName; target: TaskTarget } | { action: RequestAction };
  /** The network clients, as an Allow line would name them. */
  hosts: readonly HostMeaning[];
  /** The clients among `hosts` that the goal does not apply to. */
  except?: readonly HostMeaning[];
  /**
   * If set, only this one client and connection is checked, in place of every client of `hosts`. The edits still name
   * `hosts`. With no identity, any user whom the file accepts will do.
   */
  request?: Omit<ParsedRequest, "action" | "identity"> & { identity?: Identity | undefined };
  /** If the subject's operation moves to a Limit of its own, these operations move with it. */
  operations?: readonly number[];
  /** Words of `Require user`. For "can", each of these users has to succeed. For "password", nobody else may. */
  users?: readonly string[] | undefined;
  /** The Require value to write in a block that names no users yet, such as "user @SYSTEM". */
  require?: string | undefined;
}

/** Evidence that a goal is not met: one request, and cupsd's answer to it. `giveUpReason` says why a CUPS client gave up. */
export interface Obstacle extends DecidedProbe, Pick<Exchange, "giveUpReason"> {
  goal: Goal;
  /** The class of clients that the request stands for. */
  clients: ClientClass;
  /** The word of the goal's `users` that the request fails for, such as "@staff". */
  failingUser?: string | undefined;
}

export const ALL_HOSTS: readonly HostMeaning[] = [{ type: "all" }];

export function taskOfGoal({ subject }: Goal): TaskName | undefined {
  return "task" in subject ? subject.task : undefined;
}

/** Returns a test of whether a client is among `hosts` and not among `except`. This machine never is. */
export function createClientTest(
  server: Server,
  { hosts, except = [] }: Pick<Goal, "hosts" | "except">,
): (client: Client) => boolean {
  const included = indexOfHosts(server, hosts);
  const excluded = indexOfHosts(server, except);
  return (client) => !client.local && matchClient(included, client) !== undefined && !matchClient(excluded, client);
}

/** The hosts that a client matches. */
export function hostsMatching(server: Server, hosts: readonly HostMeaning[], client: Client): HostMeaning[] {
  return hosts.filter((host) => createClientTest(server, { hosts: [host] })(client));
}
