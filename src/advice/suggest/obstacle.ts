// Whether a goal is reached, and if not, one request that shows why.

import type { Check, Verdict } from "../../access/decide/checks/verdict.js";
import type { Action, Client, Identity, Probe } from "../../access/decide/request/request.js";
import { indexOfHosts } from "../../access/decide/server/host-index.js";
import { listenerFor } from "../../access/decide/server/listeners.js";
import type { Server } from "../../access/decide/server/server.js";
import { attemptTask } from "../../access/decide/task/attempt.js";
import { actionsOf } from "../../access/decide/task/task-requests.js";
import { type ClientClass, classOf, LOCAL_CLIENTS } from "../../access/matrix/classes/client-classes.js";
import { ANONYMOUS, type IdentityClass, provesUser } from "../../access/matrix/classes/identity-classes.js";
import { type Example, replay } from "../../access/matrix/core/cells.js";
import { matrixOfRequest, matrixOfTask } from "../../access/matrix/core/matrices.js";
import { routesOpenTo } from "../../access/matrix/core/open-routes.js";
import { ALL_USERS, type CellResult, mayPass, type Row, type UserFilter } from "../../access/matrix/core/row.js";
import { ExpectedUsers } from "../../access/matrix/expect/expected-users.js";
import {
  breachOf,
  breachOfUsers,
  type Failure,
  failureOf,
  isMeantToConnect,
} from "../../access/matrix/expect/unmet.js";
import {
  exampleOf,
  routesOfActions,
  routesOfAnyClient,
  type TaskRoute,
  usersMeantFor,
} from "../../access/matrix/tasks/task-permission.js";
import { asciiLower } from "../../util/words.js";
import { clientsOfGoal, type Goal, type Obstacle } from "./goal.js";

type Failed = Example & Pick<Obstacle, "stuck" | "member">;

export function lastCheckOf({ verdict }: Example): Check | undefined {
  return verdict.checks.at(-1);
}

export function isHeard(server: Server, { probe }: Example): boolean {
  return listenerFor(server, probe.client, probe.tls, probe) !== undefined;
}

function lacksCredentials(verdict: Verdict): boolean {
  return ["no-credentials", "other-credentials"].includes(verdict.checks.at(-1)?.reason ?? "");
}

/** Under DefaultAuthType None, a block can ask for a password that cupsd never accepts. */
export function hasUselessPassword(
  server: Server,
  { verdict, stuck }: Omit<Failed, "probe">,
  { user, auth }: Identity,
): boolean {
  const wasOffered = stuck === "no-scheme" || (user !== undefined && auth !== "none");
  return server.defaultAuthType === "None" && lacksCredentials(verdict) && wasOffered;
}

/** Whether another user, or a password, would get further. */
function isAboutUser(server: Server, { identity }: IdentityClass, { verdict, failure }: CellResult): boolean {
  if (!verdict) return false;
  const isListed = ["user-not-allowed", "needs-kerberos"].includes(verdict.queueRefusal ?? "");
  const isUnwanted = isListed || lacksCredentials(verdict) || verdict.checks.at(-1)?.reason === "not-named";
  const stuck = failure?.stuck;
  return isUnwanted && stuck !== "document-sent" && !hasUselessPassword(server, { verdict, stuck }, identity);
}

/** The request that fails, or undefined if all goes well or that is not known. */
function failedRequest(server: Server, subject: Goal["subject"], sender: Omit<Probe, "action">): Failed | undefined {
  const isTaken = listenerFor(server, sender.client, sender.tls, sender) !== undefined;
  if ("action" in subject) {
    const example = replay(server, { ...sender, action: subject.action });
    return isTaken && ["allow", "unknown"].includes(example.verdict.decision) ? undefined : example;
  }
  if (isTaken) return attemptTask(server, { ...sender, ...subject }).failure;
  return replay(server, { ...sender, action: actionsOf(server, subject.task, subject.target)[0] as Action });
}

/** The user of a row who gets through, or else one whom something else than who they are holds back. */
function userWhoGetsFurthest(server: Server, row: Row, counts: UserFilter, tls: boolean): IdentityClass | undefined {
  if (row.isClosed) return ANONYMOUS;
  const users = row.users().filter(counts);
  return (
    users.find((who) => mayPass(row.answerTo(who, tls))) ??
    users.findLast((who) => !isAboutUser(server, who, row.answerTo(who, tls)))
  );
}

function memberToTry(server: Server, { identities }: NonNullable<Failure["member"]>): IdentityClass | undefined {
  const isUsual = ({ identity }: IdentityClass): boolean => identity.auth === asciiLower(server.defaultAuthType);
  return identities.find(isUsual) ?? identities[0];
}

function whatKeepsOut(server: Server, goal: Goal, client: Client, users?: ExpectedUsers): Failed | undefined {
  const needsTls = !listenerFor(server, client, false) && listenerFor(server, client, true) !== undefined;
  const { request = { client, tls: needsTls }, subject } = goal;
  if (request.identity) return failedRequest(server, subject, { ...request, identity: request.identity });
  if ("action" in subject || goal.request) {
    const table =
      "action" in subject
        ? matrixOfRequest(server, subject.action)
        : matrixOfTask(server, subject.task, subject.target);
    const who = userWhoGetsFurthest(server, table.rowFor(client), ALL_USERS, request.tls);
    return who && failedRequest(server, subject, { ...request, identity: who.identity });
  }
  const { task } = subject;
  const { target, member } = failureOf(server, task, client, subject.target, users) ?? {};
  if (!target) return undefined;
  const [row, counts] = [matrixOfTask(server, task, target).rowFor(client), usersMeantFor(task)];
  const furthest = member ? memberToTry(server, member) : userWhoGetsFurthest(server, row, counts, request.tls);
  const { identity } = furthest ?? row.users().filter(counts).find(provesUser) ?? ANONYMOUS;
  const failed = failedRequest(server, { task, target }, { ...request, identity });
  return failed && { ...failed, member: member?.word };
}

function waysOf(server: Server, { subject }: Goal, client: Client): TaskRoute[] {
  const clients = client.local ? LOCAL_CLIENTS : [client];
  if ("task" in subject) return [...routesOfAnyClient(server, subject.task, clients, subject.target)];
  const all = subject.action.operation
    ? routesOpenTo(server, subject.action, client).map(({ action }) => action)
    : [subject.action];
  return routesOfActions(
    server,
    all.filter(({ form }) => form === undefined),
    clients,
  );
}

function whatLetsIn(server: Server, goal: Goal, client: Client, users?: ExpectedUsers): Example | undefined {
  const ways = waysOf(server, goal, client);
  const need = goal.outcome === "cannot" ? "impossible" : "any-password";
  const { easiest } = (users ? breachOfUsers(ways, users) : breachOf(ways, need)) ?? {};
  return easiest && exampleOf(easiest);
}

/** `classes` are split by the file's lists and by the goal's hosts, the widest first. */
export function findObstacle(server: Server, goal: Goal, classes: readonly ClientClass[]): Obstacle | undefined {
  const { outcome, request, hosts } = goal;
  const wanted = indexOfHosts(server, hosts);
  const isOfGoal = clientsOfGoal(server, goal);
  const isMeant = (client: Client): boolean =>
    isOfGoal(client) && (outcome !== "can" || isMeantToConnect(server, wanted, client));
  const concerned = request ? [classOf(request.client)] : classes.filter(({ client }) => isMeant(client));
  const users = goal.users && new ExpectedUsers(server, goal.users);
  for (const clients of concerned) {
    const found = (outcome === "can" ? whatKeepsOut : whatLetsIn)(server, goal, clients.client, users);
    if (found) return { ...found, goal, clients };
  }
  return undefined;
}
