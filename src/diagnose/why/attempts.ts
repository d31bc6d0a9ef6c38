// Lists what may have been tried when a message appeared: the request or the task, the client and the user. A message
// names only some of these, and each of the others is tried in every form that the config distinguishes.

import {
  type Client,
  type Identity,
  LOOPBACK_CLIENT,
  parseRequest,
  type RequestAction,
} from "../../access/decide/request/request.js";
import { listenerFor } from "../../access/decide/server/listeners.js";
import { policyFor, queueNameOf, type Server } from "../../access/decide/server/server.js";
import { actionOf, type TaskTarget } from "../../access/decide/task/task-requests.js";
import { allClientClasses } from "../../access/matrix/classes/all-clients.js";
import type { IdentityClass } from "../../access/matrix/classes/identity-classes.js";
import { matrixOfRequest, matrixOfTask } from "../../access/matrix/core/matrices.js";
import type { Row } from "../../access/matrix/core/row.js";
import type { Goal } from "../../advice/suggest/goal.js";
import { codeOf, findOperation, HTTP_METHODS } from "../../config/catalog/operations/operations.js";
import { SUPPORTED_OPERATIONS, type TaskName } from "../../config/catalog/operations/supported-operations.js";
import { QUEUE_PATH, TASKS, type TaskRequest } from "../../config/catalog/operations/tasks.js";
import { createInterner, uniqueBy } from "../../util/collections.js";
import { tryOrUndefined } from "../../util/error.js";
import { type Accounts, groupsOfUser } from "../machine/accounts.js";
import type { RefusalKind } from "../messages/message.js";
import type { MessageParts } from "../messages/recognise.js";

/** A task with its queue, or one request. */
export type Subject = Goal["subject"];

/** The name of a user whom the message does not name. Commands show it for the reader to replace. */
export const UNNAMED_USER = "USER";

export const SOCKET_CLIENT: Client = { address: null, local: true };

function post(operation: string, path: string): TaskRequest {
  return { method: "POST", path, operation: codeOf(operation), forQueue: true };
}

/** The tasks and requests of each client program, the most usual first. */
const PROGRAM_USES: Readonly<Record<string, readonly (TaskName | TaskRequest)[]>> = {
  lp: ["print", "change-job"],
  lpr: ["print"],
  lpstat: ["list-jobs", post("CUPS-Get-Printers", "/"), post("CUPS-Get-Default", "/")],
  lpq: ["list-jobs"],
  cancel: ["cancel-job", post("Cancel-Jobs", "/admin/")],
  lprm: ["cancel-job"],
  lpmove: [post("CUPS-Move-Job", "/jobs")],
  lpadmin: ["add-printer", post("CUPS-Delete-Printer", "/admin/"), post("CUPS-Set-Default", "/admin/")],
  lpinfo: [post("CUPS-Get-Devices", "/"), post("CUPS-Get-PPDs", "/")],
  cupsctl: ["change-config"],
  cupsdisable: ["pause-queue"],
  cupsenable: [post("Resume-Printer", "/admin/")],
  cupsaccept: [post("CUPS-Accept-Jobs", "/admin/")],
  cupsreject: [post("CUPS-Reject-Jobs", "/admin/")],
};

/** The uses behind a bare status, such as "Forbidden" in a browser or in a print dialog. */
const USES_WITHOUT_PROGRAM: readonly (TaskName | TaskRequest)[] = [
  { method: "GET", path: "/" },
  "print",
  { method: "GET", path: "/admin" },
  "add-printer",
  "read-logs",
];

const STATUS_REFUSALS: readonly RefusalKind[] = ["forbidden", "unauthorized", "upgrade"];

/** The message's queue, or else one queue for each Location, Policy and setup that queues have. */
function targetsOf(server: Server, { queue }: MessageParts): TaskTarget[] {
  if (queue !== undefined) return [{ queue }];
  const withOwnLocation = [...server.model.locations.keys()].flatMap(
    (path) => queueNameOf({ method: "POST", path }) ?? [],
  );
  const names = server.queues ? [...server.queues.values()].map(({ name }) => name) : [undefined, ...withOwnLocation];
  const idOf = createInterner<unknown>();
  const treatmentKey = (target: TaskTarget): string => {
    const action = actionOf(server, post("Create-Job", QUEUE_PATH), target);
    return `${idOf(matrixOfRequest(server, action))} ${idOf(policyFor(server, action))}`;
  };
  return uniqueBy(
    names.map((name) => ({ queue: name })),
    treatmentKey,
  );
}

/** The path to which CUPS's own clients post an operation. */
function usualPathOf(operation: number): string {
  const uses = Object.values(PROGRAM_USES).flat();
  const requests = uses.flatMap((use) => (typeof use === "string" ? TASKS[use].requests : [use]));
  const known = requests.find((request) => request.operation === operation);
  if (known) return known.path;
  const facts = SUPPORTED_OPERATIONS.get(operation);
  if (facts?.stockUsers === "administrators") return "/admin/";
  return facts?.checks.submitsJob ? QUEUE_PATH : "/";
}

/** The request that a line of a log names. error_log has the operation and its target, but not the path that it was posted to. */
function loggedRequest({ method, path, operation: name }: MessageParts): TaskRequest | undefined {
  const operation = name === undefined ? undefined : findOperation(name)?.code;
  const knownMethod = HTTP_METHODS.find((one) => one === method);
  if (knownMethod && path?.startsWith("/"))
    return { method: knownMethod, path, operation, forQueue: operation !== undefined };
  return operation ? { method: "POST", path: usualPathOf(operation), operation, forQueue: true } : undefined;
}

export function namesRequest({ method, operation }: MessageParts): boolean {
  return (method ?? operation) !== undefined;
}

function usesOf(kind: RefusalKind, parts: MessageParts): readonly (TaskName | TaskRequest)[] {
  if (namesRequest(parts)) {
    const request = loggedRequest(parts);
    return request ? [request] : [];
  }
  const ofProgram = PROGRAM_USES[parts.program ?? ""];
  if (!STATUS_REFUSALS.includes(kind)) return ["print"];
  return ofProgram ?? USES_WITHOUT_PROGRAM;
}

/** The subjects of each use that the message may be about, the most usual use first. */
export function subjectsOf(server: Server, kind: RefusalKind, parts: MessageParts): Subject[][] {
  const targets = targetsOf(server, parts);
  return usesOf(kind, parts).map((use) =>
    targets.map((target) =>
      typeof use === "string" ? { task: use, target } : { action: actionOf(server, use, target) },
    ),
  );
}

/** The same operation at the other paths that a client may post it to. */
export function atOtherPaths(server: Server, action: RequestAction): Subject[] {
  const { path: queuePath } = actionOf(server, { method: "POST", path: QUEUE_PATH }, action);
  return [queuePath, "/"].map((path) => ({ action: { ...action, path } }));
}

export function rowOf(server: Server, subject: Subject, client: Client): Row {
  const matrix =
    "task" in subject ? matrixOfTask(server, subject.task, subject.target) : matrixOfRequest(server, subject.action);
  return matrix.rowFor(client);
}

/** The clients that the message may be from. cupsd logs the Unix socket as localhost, and a name under HostNameLookups. */
export function clientsOf(server: Server, { client: logged }: MessageParts): Client[] {
  const network = allClientClasses([server]).map(({ client }) => client);
  if (logged === undefined)
    return [SOCKET_CLIENT, ...[LOOPBACK_CLIENT, ...network].filter((client) => listenerFor(server, client, true))];
  const named = tryOrUndefined(() => parseRequest({ from: logged }).client);
  if (!named) return network.map((client) => ({ ...client, name: logged }));
  if (named.local) return [named];
  // An address does not show which interface it is behind, or what DNS calls it.
  const variants = network.map(({ via = [], name }) => ({ ...named, name, via: server.interfaces ? undefined : via }));
  return uniqueBy(variants, ({ via, name }) => `${via} ${name}`);
}

/** An example user of a class, under the name that the message gives. */
function identityOf({ identity, userSet }: IdentityClass, logged: string | undefined): Identity {
  const user = logged ?? (userSet.names.length > 0 ? identity.user : UNNAMED_USER);
  return { ...identity, user, owner: userSet.owner ? user : "the owner" };
}

/** The users who may have been refused: first one whom no line names, then one for each class that the row has. */
export function identitiesOf(row: Row, { user }: MessageParts, accounts: Accounts | undefined): Identity[] {
  const unlisted: Identity = { user: user ?? UNNAMED_USER, groups: [], owner: "the owner" };
  const classes = row.identityClasses().filter(({ identity }) => identity.user !== undefined);
  const identities = [unlisted, { ...unlisted, auth: "none" as const }, ...classes.map((one) => identityOf(one, user))];
  const groups = user !== undefined && accounts?.complete.group ? groupsOfUser(accounts, user) : undefined;
  return groups ? identities.map((identity) => ({ ...identity, groups })) : identities;
}
