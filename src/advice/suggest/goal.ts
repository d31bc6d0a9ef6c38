import type { Action, Client, Identity, Probe } from "../../access/decide/request/request.js";
import { indexOfHosts, matchClient } from "../../access/decide/server/host-index.js";
import type { Server } from "../../access/decide/server/server.js";
import type { Exchange } from "../../access/decide/task/attempt.js";
import type { TaskTarget } from "../../access/decide/task/task-requests.js";
import type { ClientClass } from "../../access/matrix/classes/client-classes.js";
import type { Example } from "../../access/matrix/core/cells.js";
import type { TaskName } from "../../config/catalog/operations/guards.js";
import type { HostMeaning } from "../../config/values/host-pattern.js";

/** Some clients can, cannot, or need a password to do a task or a request. */
export interface Goal {
  outcome: "can" | "cannot" | "password";
  subject: { task: TaskName; target: TaskTarget } | { action: Action };
  /** The network clients, as an Allow line would name them. */
  hosts: readonly HostMeaning[];
  /** Those of them that the goal is not about. */
  except?: readonly HostMeaning[];
  /** One client that stands for them. With no identity, any user that the file asks for will do. */
  request?: Omit<Probe, "action" | "identity"> & { identity?: Identity | undefined };
  /** Operations that are to share a Limit with that of the request. */
  operations?: readonly number[];
  /** As under `expect`: each of them is to be able to, or only they with their password. */
  users?: readonly string[] | undefined;
  /** Whom a block is to require, if it names nobody yet. */
  require?: string | undefined;
}

/** A request whose answer is not what a goal wants. */
export interface Obstacle extends Example {
  goal: Goal;
  clients: ClientClass;
  stuck?: Exchange["stuck"];
  /** The word of the goal's `users` for whose people it fails. */
  member?: string | undefined;
}

export const EVERYBODY: readonly HostMeaning[] = [{ type: "all" }];

export function taskOfGoal({ subject }: Goal): TaskName | undefined {
  return "task" in subject ? subject.task : undefined;
}

/** Returns a test of whether a client is one of the goal's. */
export function clientsOfGoal(
  server: Server,
  { hosts, except = [] }: Pick<Goal, "hosts" | "except">,
): (client: Client) => boolean {
  const [meant, excepted] = [indexOfHosts(server, hosts), indexOfHosts(server, except)];
  return (client) => !client.local && matchClient(meant, client) !== undefined && !matchClient(excepted, client);
}
