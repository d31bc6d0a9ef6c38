// Whether a clause of `expect` holds for one client. Lint, the gate and the cure all ask here.

import type { TaskName } from "../../../config/catalog/operations/guards.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import type { Policy } from "../../../config/model/model.js";
import { isShared, type Queue } from "../../../config/model/queues.js";
import { isNetworkListener } from "../../../config/model/settings/binding.js";
import { type HostMeaning, hostKey } from "../../../config/values/host-pattern.js";
import { type NonEmpty, uniqueBy } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import type { Client } from "../../decide/request/request.js";
import { type HostIndex, indexOfHosts, matchAddress, matchClient } from "../../decide/server/host-index.js";
import type { Server } from "../../decide/server/server.js";
import type { TaskTarget } from "../../decide/task/task-requests.js";
import { allClientClasses } from "../classes/all-clients.js";
import type { ClientClass } from "../classes/client-classes.js";
import { type AuthLevel, authLevelOf, type IdentityClass, isEasier, peopleIn } from "../classes/identity-classes.js";
import { type Choice, policyOfQueue, queueKinds } from "../core/all-requests.js";
import {
  isOpenToProvedUsers,
  permissionVia,
  routesOfAnyClient,
  routesOfCupsClient,
  type TaskPermission,
  type TaskRoute,
  usersMeantFor,
} from "../tasks/task-permission.js";
import {
  type Clause,
  type Expectation,
  type Expectations,
  expectationsIn,
  readNetwork,
  type TaskExpectation,
} from "./expectations.js";
import { ExpectedUsers } from "./expected-users.js";

/** Somebody who gets through. With no `easiest`, that hangs on something unknown. */
export type Breach = Pick<TaskPermission, "need" | "people" | "easiest">;

/** A queue on which a task does not work. */
export interface Failure {
  target: TaskTarget;
  /** The word of `users` for whose people it fails, with one of them. */
  member?: ExpectedUsers["members"][number];
}

/** Clients for which an expectation does not hold. */
export type Unmet = { expectation: TaskExpectation; clause: Clause; clients: ClientClass } & (
  | { breach: Breach }
  | { failure: Failure }
);

/** Somebody who can with less than `need`. With "impossible", anybody who can. */
export function breachOf(ways: Iterable<TaskRoute>, need: AuthLevel): Breach | undefined {
  const ability = permissionVia(ways);
  if (isEasier(ability.need, need)) return ability;
  return isEasier(ability.possibly, need) ? { need: ability.possibly, people: [], easiest: undefined } : undefined;
}

/** Somebody who can, and is not one of the users or gives no password. */
export function breachOfUsers(ways: readonly TaskRoute[], users: ExpectedUsers): Breach | undefined {
  const withoutPassword = breachOf(ways, "any-password");
  if (withoutPassword) return withoutPassword;
  let doubt: Breach | undefined;
  for (const way of ways.filter(isOpenToProvedUsers)) {
    const row = way.table.rowFor(way.clients.client);
    for (const who of row.isClosed ? [] : users.othersIn(way.table).filter(way.counts)) {
      const pass = row.passOf(who);
      if (pass) return { need: authLevelOf(who), people: peopleIn(who), easiest: { way, pass } };
      if (row.answerTo(who, true).decision === "unknown")
        doubt ??= { need: authLevelOf(who), people: [], easiest: undefined };
    }
  }
  return doubt;
}

/** One queue for each Policy that the task has to work on. A queue that takes no job from the network asks for none. */
function queuesToServe(server: Server, task: TaskName): Queue[] {
  if (!TASKS[task].requests.some(({ forQueue }) => forQueue)) return [];
  const serves = (queue: Queue): boolean => task !== "print" || (queue.accepting && isShared(queue, server.model));
  const serving = queueKinds(server).filter(serves);
  const queues = serving.length > 0 ? serving : queueKinds(server).slice(0, 1);
  return uniqueBy(queues, (queue) => policyOfQueue(server, queue));
}

/** Where a task does not work for a client: on one of the Policies in use, or for one of the users. */
export function failureOf(
  server: Server,
  task: TaskName,
  client: Client,
  choice: TaskTarget,
  users?: ExpectedUsers,
): Failure | undefined {
  const ways = [...routesOfCupsClient(server, task, [client], choice, usersMeantFor(task))];
  const isChosen = (choice.queue ?? choice.policy ?? choice.path) !== undefined;
  const queues = isChosen ? [] : queuesToServe(server, task);
  const policyOf = (way: TaskRoute): Policy | undefined => {
    const queue = "target" in way ? server.queues?.get(asciiLower(way.target.queue ?? "")) : undefined;
    return queue && policyOfQueue(server, queue);
  };
  const failsOn = (queue: Queue): boolean =>
    !permissionVia(ways.filter((way) => policyOf(way) === policyOfQueue(server, queue))).easiest;
  const targetOf = (queue: Queue | undefined): TaskTarget => (queue ? { queue: queue.name } : choice);
  const failing = queues.find(failsOn);
  const passes = (who: IdentityClass): boolean => ways.some(({ table }) => table.rowFor(client).passOf(who));
  const member = users?.members.find(({ identities }) => !identities.some(passes));
  if (member) return { target: targetOf(failing ?? queues[0]), member };
  // The users may be administrators, for whom it would not count otherwise.
  const fails = users && queues.length < 2 ? false : failing !== undefined || !permissionVia(ways).easiest;
  return fails ? { target: targetOf(failing) } : undefined;
}

/** "all" and @LOCAL do not ask for IPv6 of a server that has none. */
export function isMeantToConnect({ binding }: Server, wanted: HostIndex, client: Client): boolean {
  const isServed =
    client.address?.family === 4 || binding.open.some((socket) => isNetworkListener(socket) && socket.family === 6);
  return Boolean(isServed ? matchClient(wanted, client) : matchAddress(wanted, client.address?.bits ?? 0n));
}

/** All network clients, split by the servers' lists and by each of some hosts. */
export function classesSplitBy(servers: Readonly<NonEmpty<Server>>, hosts: readonly HostMeaning[]): ClientClass[] {
  const own = uniqueBy(hosts, hostKey).map((host) => indexOfHosts(servers[0], [host]));
  return allClientClasses(servers, own);
}

export function classesFor(
  servers: Readonly<NonEmpty<Server>>,
  { from = [], onlyFrom = [] }: Expectation,
): ClientClass[] {
  return classesSplitBy(servers, [...from, ...onlyFrom].map(readNetwork));
}

/** Reads the row of each class, which proves it for every address. What is not known does not hold. */
export function unmetBy(
  server: Server,
  expectation: TaskExpectation,
  classes: readonly ClientClass[] = classesFor([server], expectation),
  choice: Choice = {},
): Unmet[] {
  const { task, password } = expectation;
  const indexOf = (networks: readonly string[] = []): HostIndex => indexOfHosts(server, networks.map(readNetwork));
  const [from, onlyFrom] = [indexOf(expectation.from), indexOf(expectation.onlyFrom)];
  const users = expectation.users && new ExpectedUsers(server, expectation.users);
  return classes.flatMap((clients): Unmet[] => {
    const { client } = clients;
    const isStranger = expectation.onlyFrom !== undefined && !matchClient(onlyFrom, client);
    const ways = isStranger || password || users ? [...routesOfAnyClient(server, task, [client], choice)] : [];
    const breached = (clause: Clause, breach: Breach | false | undefined): Unmet[] =>
      breach ? [{ expectation, clause, clients, breach }] : [];
    const failure = isMeantToConnect(server, from, client) && failureOf(server, task, client, choice, users);
    return [
      ...(failure ? [{ expectation, clause: "from" as const, clients, failure }] : []),
      ...breached("onlyFrom", isStranger && breachOf(ways, "impossible")),
      // Naming the users asks for their password too.
      ...breached("users", users && breachOfUsers(ways, users)),
      ...breached("password", !users && password && breachOf(ways, "any-password")),
    ];
  });
}

/** Without printers.conf: the other Policies, on which a queue would let more people through than is expected. */
export function policiesThatWouldBreak(server: Server, expect: Expectations | undefined): Policy[] {
  const others = server.queues ? [] : [...server.model.policies.values()].filter((one) => one !== server.defaultPolicy);
  const limiting = others.length > 0 ? expectationsIn(expect).map((one) => ({ ...one, from: undefined })) : [];
  const met = limiting.filter((expectation) => unmetBy(server, expectation).length === 0);
  return others.filter(({ name }) => met.some((one) => unmetBy(server, one, undefined, { policy: name }).length > 0));
}
