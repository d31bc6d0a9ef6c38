import { GUARDS } from "../../../config/catalog/operations/guards.js";
import { TASKS } from "../../../config/catalog/operations/tasks.js";
import { getOrInsert, unique, uniqueBy } from "../../../util/collections.js";
import { asciiLower } from "../../../util/words.js";
import { type Action, type Client, THIS_MACHINE } from "../../decide/request/request.js";
import { indexOfHosts, matchClient } from "../../decide/server/host-index.js";
import { listenerFor } from "../../decide/server/listeners.js";
import { queueNameOf, type Server } from "../../decide/server/server.js";
import { allClientClasses } from "../../matrix/classes/all-clients.js";
import { type ClientClass, LOCAL_CLIENTS } from "../../matrix/classes/client-classes.js";
import { withAssumedFacts } from "../../matrix/core/assumptions.js";
import { matrixOfTask } from "../../matrix/core/matrices.js";
import { clientsAcross, type Matrix } from "../../matrix/core/matrix.js";
import { namedQueuePaths } from "../../matrix/core/open-routes.js";
import { mapPair, type Pair } from "../pair.js";
import type { RequestChange } from "../requests/request-comparison.js";
import {
  directionOfChange,
  type PermissionChange,
  type PermissionScope,
  permissionChangeKey,
  permissionChangesOf,
} from "./permission-changes.js";

/** A shift, with whom and where it is for. */
export interface LocatedPermissionChange extends PermissionChange {
  scope: PermissionScope;
  /** Undefined for this machine. */
  clients: ClientClass | undefined;
  /** All the classes of the network that `clients` is one of. */
  among: readonly ClientClass[];
}

/** Returns a test of whether a class has an address that one of these may have. */
function testOfAddresses(server: Server, classes: readonly ClientClass[]): (clients: ClientClass) => boolean {
  if (classes.some(({ networks }) => networks.length === 0)) return () => true;
  const hosts = classes.flatMap(({ networks }) =>
    networks.map(({ network }) => ({ type: "network" as const, network })),
  );
  const list = indexOfHosts(server, hosts);
  return ({ client }) => matchClient(list, client) !== undefined;
}

/** Who can now do which task, and who no longer can. */
export class TaskComparison {
  private readonly servers: Pair<Server>;
  private readonly known = new Map<string, PermissionChange[]>();
  private readonly queuePaths: Set<string>;

  constructor(servers: Pair<Server>) {
    this.servers = mapPair(servers, withAssumedFacts);
    this.queuePaths = new Set(servers.flatMap(namedQueuePaths));
  }

  /** For the clients for whom some request differs: on the server as a whole, then at each such queue and Policy. */
  shifts(changes: readonly RequestChange[]): LocatedPermissionChange[] {
    if (changes.length === 0) return [];
    const isHeard = ({ client }: ClientClass): boolean =>
      this.servers.some((server) => listenerFor(server, client, true));
    const everybody = allClientClasses(this.servers).filter(isHeard);
    const differing = unique(changes.flatMap(({ differences }) => differences.map(({ clients }) => clients)));
    const isLocalTouched = differing.some(({ client }) => client.local);
    const isTouched = testOfAddresses(
      this.servers[1],
      differing.filter(({ client }) => !client.local),
    );
    const scopes = changes.flatMap(({ action }) => this.scopesOf(action));
    return [{}, ...uniqueBy(scopes, ({ path, policy }) => `${path} ${policy}`)].flatMap((scope: PermissionScope) => {
      const { path } = scope;
      const tablesAt = (at: string): Pair<Matrix> =>
        mapPair(this.servers, (one) => matrixOfTask(one, "print", { path: at }));
      const among = path === undefined ? everybody : clientsAcross(tablesAt(path)).filter(isHeard);
      return [...(isLocalTouched ? [undefined] : []), ...among.filter(isTouched)].flatMap((clients) =>
        this.shiftsAt(clients?.client ?? THIS_MACHINE, scope).map((shift) => ({ ...shift, scope, clients, among })),
      );
    });
  }

  /** Whether the shifts say what these requests do. */
  tellsOf({ action, operations, differences }: RequestChange): boolean {
    const isAdministration = operations.length === 0 && (action.form ?? action.path).startsWith("/admin");
    const done = operations.flatMap((operation) => GUARDS.get(operation)?.tasks ?? []);
    const isAbout = ({ task }: PermissionChange): boolean =>
      operations.length > 0 ? done.includes(task) : !isAdministration || TASKS[task].administrative === true;
    return differences.every(({ probe, direction }) =>
      [{}, ...this.scopesOf(action)]
        .flatMap((scope) => this.shiftsAt(probe.client, scope))
        .some((shift) => directionOfChange(shift) === direction && isAbout(shift)),
    );
  }

  private scopesOf({ path, policy, method, form }: Action): PermissionScope[] {
    const name = this.servers.map(({ model }) => model.policies.get(policy ?? "")?.name).findLast(Boolean);
    const isQueue = method === "POST" && form === undefined && this.queuePaths.has(path);
    const exists = this.servers[1].queues?.has(asciiLower(queueNameOf({ method, path }) ?? "")) !== false;
    return [...(isQueue && exists ? [{ path }] : []), ...(name === undefined ? [] : [{ policy: name }])];
  }

  /** For a queue or a Policy, only what does not hold for the server as a whole. */
  private shiftsAt(client: Client, scope: PermissionScope): PermissionChange[] {
    // Lists elsewhere in the file may ask for what those of one request do not.
    const { address, local, via = [], name = "" } = client;
    const key = `${local || address?.bits} ${via} ${name} ${scope.path} ${scope.policy}`;
    return getOrInsert(this.known, key, () => {
      const shifts = permissionChangesOf(this.servers, local ? LOCAL_CLIENTS : [{ address, local, via, name }], scope);
      const whole = (scope.path ?? scope.policy) === undefined ? [] : this.shiftsAt(client, {});
      const isTold = (shift: PermissionChange): boolean =>
        whole.some(
          (one) =>
            one.task === shift.task &&
            (scope.path !== undefined
              ? one.kind === shift.kind
              : permissionChangeKey(one) === permissionChangeKey(shift)),
        );
      return shifts.filter((shift) => !isTold(shift));
    });
  }
}
