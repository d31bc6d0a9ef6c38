import { GUARDS, handlerOf } from "../../../config/catalog/operations/guards.js";
import { CONFIG_PATH, type HttpMethod, operationName } from "../../../config/catalog/operations/operations.js";
import { WEB_FORMS } from "../../../config/catalog/operations/web-forms.js";
import type { AccessRules } from "../../../config/model/model.js";
import { isShared, type Queue } from "../../../config/model/queues.js";
import { createInterner, groupBy, unique, uniqueBy } from "../../../util/collections.js";
import { hasWebInterface, pagesFor } from "../../decide/checks/web-form.js";
import type { Action } from "../../decide/request/request.js";
import { distinguishingPaths } from "../../decide/server/location-index.js";
import { policyFor, type Server } from "../../decide/server/server.js";
import {
  type OperationClass,
  operationClasses,
  policyOfQueue,
  queueKinds,
  sentTo,
} from "../../matrix/core/requests.js";
import type { Pair } from "../pair.js";

/** Requests that meet the same terms in both files, whoever sends them. */
export interface ActionClass {
  action: Action;
  /** The methods or operations. */
  names: string[];
  operations: readonly number[];
}

/** The operations under each Policy, and for each kind of queue those in which it has a say. */
function operationsOn(servers: Pair<Server>): OperationClass[] {
  const all = [...GUARDS.keys()];
  const policies = unique(servers.flatMap(({ model }) => [...model.policies.keys()]));
  const isOwn = (operation: number, policy: string): boolean =>
    servers.some(
      (server) => policyFor(server, { method: "POST", path: "/", operation, policy }) !== server.defaultPolicy,
    );
  const onQueue = all.filter((code) => handlerOf(code)?.offersJob ?? handlerOf(code)?.meetsUserList);
  const kindOf = (queue: Queue): string => {
    const settings = servers.map((server) => `${isShared(queue, server.model)} ${policyOfQueue(server, queue).name}`);
    return `${settings} ${queue.accepting} ${queue.needsKerberos} ${queue.deniesUsers} ${queue.users.length > 0}`;
  };
  const queues = uniqueBy(servers.flatMap(queueKinds), kindOf);
  return [
    ...operationClasses(servers, all, {}),
    ...policies.flatMap((policy) =>
      operationClasses(
        servers,
        all.filter((code) => isOwn(code, policy)),
        { policy },
      ),
    ),
    ...queues.flatMap(({ name }) => operationClasses(servers, onQueue, { queue: name })),
  ];
}

function pathsFor(servers: Pair<Server>, paths: readonly string[], method: HttpMethod): string[] {
  const idOf = createInterner<AccessRules | undefined>();
  return uniqueBy(paths, (path) => servers.map(({ locations }) => idOf(locations.forRequest(path, method))).join());
}

/** What the web interface can send, by page. */
function* formClasses(
  servers: Pair<Server>,
  paths: readonly string[],
  all: readonly OperationClass[],
): Iterable<ActionClass> {
  for (const forms of groupBy(
    WEB_FORMS,
    ({ page, pageMethod, method }) => `${page} ${pageMethod} ${method}`,
  ).values()) {
    const [form] = forms;
    const offered = all.flatMap(({ action, operations: alike }) => {
      const operations = alike.filter((code) => forms.some(({ operation }) => operation === code));
      return operations.length > 0 ? [{ action: { ...action, operation: operations[0] }, operations }] : [];
    });
    for (const page of pagesFor(servers, paths, form)) {
      const names = [form.readsDisk ? "reading cupsd.conf" : "saving cupsd.conf"];
      if (form.operation === undefined)
        yield { action: { method: form.method, path: CONFIG_PATH, form: page }, names, operations: [] };
      for (const { action, operations } of offered)
        yield { action: sentTo(servers[1], action, page, form), names: operations.map(operationName), operations };
    }
  }
}

/** Every request that either file can tell from another. cupsd does nothing for OPTIONS, TRACE and DELETE. */
export function* actionClasses(servers: Pair<Server>): Iterable<ActionClass> {
  const paths = distinguishingPaths(servers.map(({ model }) => model));
  for (const method of ["GET", "HEAD", "POST"] as const)
    for (const path of pathsFor(servers, paths, method))
      yield { action: { method, path }, names: [method], operations: [] };
  yield { action: { method: "PUT", path: CONFIG_PATH }, names: ["PUT"], operations: [] };
  const all = operationsOn(servers).map((one) => ({ ...one, names: one.operations.map(operationName) }));
  for (const path of pathsFor(servers, paths, "POST"))
    for (const { action, names, operations } of all)
      yield { action: sentTo(servers[1], action, path), names, operations };
  if (servers.some(hasWebInterface)) yield* formClasses(servers, paths, all);
}
