// Finds who gained or lost which task. Comparing every task for every client would be slow, so this starts from the
// requests that differ, and looks only at their clients, queues and Policies.

import { SUPPORTED_OPERATIONS, type TaskName } from "../../../config/catalog/operations/supported-operations.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { findPolicy, readablePolicyName } from "../../../config/model/policy-names.js";
import { getOrInsert, unique, uniqueBy } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import { type Client, LOOPBACK_CLIENT, type RequestAction } from "../../decide/request/request.js";
import { indexOfHosts, matchClient } from "../../decide/server/host-index.js";
import { listenerFor } from "../../decide/server/listeners.js";
import { queueNameOf, type Server } from "../../decide/server/server.js";
import { allClientClasses } from "../../matrix/classes/all-clients.js";
import { type ClientClass, LOCAL_CLIENTS } from "../../matrix/classes/client-classes.js";
import { withAssumedFacts } from "../../matrix/core/assumptions.js";
import { matrixOfTask } from "../../matrix/core/matrices.js";
import { clientClassesOf } from "../../matrix/core/matrix.js";
import { namedQueuePaths } from "../../matrix/core/open-routes.js";
import { mapPair, NEW, type Pair } from "../pair.js";
import type { RequestChange } from "../requests/request-comparison.js";
import {
  directionOfChange,
  type PermissionChange,
  type PermissionScope,
  permissionChangeKey,
  permissionChangesOf,
  taskKey,
} from "./permission-changes.js";

/** A permission change, with the clients and the part of the server that it applies to. */
export interface ScopedPermissionChange extends PermissionChange {
  scope: PermissionScope;
  /** Undefined for this machine. */
  clients: ClientClass | undefined;
  /** All classes of network clients in this scope. A group that covers all of them gets a shorter description. */
  allClients: readonly ClientClass[];
}

const WHOLE_SERVER: PermissionScope = {};

export function isWholeServer({ path, policy }: PermissionScope): boolean {
  return path === undefined && policy === undefined;
}

export function scopeKey({ path, policy }: PermissionScope): string {
  return JSON.stringify([path, policy]);
}

function clientKey({ address, local, via, name }: Client): string {
  const place = local ? "local" : String(address?.bits);
  return JSON.stringify([place, via, name]);
}

/** Returns a test of whether a class may overlap one of `classes`. A class that names no network may be anywhere. */
function createOverlapTest(server: Server, classes: readonly ClientClass[]): (clients: ClientClass) => boolean {
  if (classes.some(({ networks }) => networks.length === 0)) return () => true;
  const hosts = classes.flatMap(({ networks }) =>
    networks.map(({ network }) => ({ type: "network" as const, network })),
  );
  const index = indexOfHosts(server, hosts);
  return ({ client }) => matchClient(index, client) !== undefined;
}

/** True if a change for one queue or Policy only repeats a change for the whole server. */
function repeats(change: PermissionChange, scope: PermissionScope, serverWide: PermissionChange): boolean {
  if (taskKey(change) !== taskKey(serverWide)) return false;
  if (scope.path !== undefined) return change.kind === serverWide.kind;
  return permissionChangeKey(change) === permissionChangeKey(serverWide);
}

/** True if the requests are among those that do a task. */
function bearsOnTask({ action, operations }: RequestChange, task: TaskName): boolean {
  if (operations.length > 0)
    return operations.some((operation) => SUPPORTED_OPERATIONS.get(operation)?.tasks.includes(task));
  // A plain HTTP request can bear on any task, except under /admin.
  const isAdminPath = (action.form ?? action.path).startsWith("/admin");
  return !isAdminPath || TASKS[task].isForAdministrators === true;
}

export class TaskComparison {
  private readonly servers: Pair<Server>;
  private readonly changesCache = new Map<string, PermissionChange[]>();
  /** The paths of the queues that have a Location of their own in either file. */
  private readonly queuePaths: Set<string>;

  constructor(servers: Pair<Server>) {
    this.servers = mapPair(servers, withAssumedFacts);
    this.queuePaths = new Set(servers.flatMap(namedQueuePaths));
  }

  /** The changes for the whole server, followed by those for each queue and Policy at which some request differs. */
  permissionChanges(requestChanges: readonly RequestChange[]): ScopedPermissionChange[] {
    if (requestChanges.length === 0) return [];
    const affected = unique(requestChanges.flatMap(({ differences }) => differences.map(({ clients }) => clients)));
    const affectsThisMachine = affected.some(({ client }) => client.local);
    const affectedNetworks = affected.filter(({ client }) => !client.local);
    const isAffected = createOverlapTest(this.servers[NEW], affectedNetworks);
    const narrowScopes = requestChanges.flatMap(({ action }) => this.scopesOf(action));
    const serverClients = this.connecting(allClientClasses(this.servers));

    const changes: ScopedPermissionChange[] = [];
    for (const scope of [WHOLE_SERVER, ...uniqueBy(narrowScopes, scopeKey)]) {
      const allClients = scope.path === undefined ? serverClients : this.clientsOfQueue(scope.path);
      const addChangesFor = (clients: ClientClass | undefined): void => {
        for (const change of this.changesFor(clients?.client ?? LOOPBACK_CLIENT, scope))
          changes.push({ ...change, scope, clients, allClients });
      };
      if (affectsThisMachine) addChangesFor(undefined);
      for (const clients of allClients.filter(isAffected)) addChangesFor(clients);
    }
    return changes;
  }

  /** True if each client of a request change has a permission change that reports the same gain or loss as a task. */
  covers(requestChange: RequestChange): boolean {
    const scopes = [WHOLE_SERVER, ...this.scopesOf(requestChange.action)];
    return requestChange.differences.every(({ parsedRequest, direction }) =>
      scopes
        .flatMap((scope) => this.changesFor(parsedRequest.client, scope))
        .some((change) => directionOfChange(change) === direction && bearsOnTask(requestChange, change.task)),
    );
  }

  /** Keeps the classes that a listener of either server accepts. */
  private connecting(classes: readonly ClientClass[]): ClientClass[] {
    return classes.filter(({ client }) => this.servers.some((server) => listenerFor(server, client, true)));
  }

  private clientsOfQueue(path: string): ClientClass[] {
    const matrices = mapPair(this.servers, (server) => matrixOfTask(server, "print", { path }));
    return this.connecting(clientClassesOf(matrices));
  }

  /** The queue and the Policy that a request is for, if the files treat them specially. */
  private scopesOf({ path, policy, method, form }: RequestAction): PermissionScope[] {
    const scopes: PermissionScope[] = [];
    if (method === "POST" && form === undefined && this.queuePaths.has(path)) {
      const { queues } = this.servers[NEW];
      const mayExist = !queues || queues.has(asciiLower(queueNameOf({ method, path }) ?? ""));
      if (mayExist) scopes.push({ path });
    }
    // The new file's spelling of the name is preferred.
    const named = this.servers.map(({ model }) => findPolicy(model, policy ?? "")).findLast(Boolean);
    if (named) scopes.push({ policy: readablePolicyName(named) });
    return scopes;
  }

  /** For a queue or a Policy, the changes that the whole server has too are left out. */
  private changesFor(example: Client, scope: PermissionScope): PermissionChange[] {
    // The example comes from one request, whose blocks may not check interfaces or host names. Other blocks may, so
    // those facts get definite values here.
    const { address, local, via = [], name = "" } = example;
    const client: Client = { address, local, via, name };
    return getOrInsert(this.changesCache, clientKey(client) + scopeKey(scope), () => {
      const changes = permissionChangesOf(this.servers, local ? LOCAL_CLIENTS : [client], scope);
      if (isWholeServer(scope)) return changes;
      const serverWide = this.changesFor(client, WHOLE_SERVER);
      return changes.filter((change) => !serverWide.some((other) => repeats(change, scope, other)));
    });
  }
}
