// Cache keys for blocks, queues and requests. Where all of them are equal, cupsd makes the same decisions.
// Where a key is made from an object, it lists the fields to leave out, so that a new field counts by default.

import { CONFIG_PATH } from "../../../config/catalog/operations/operations.js";
import { checksOfOperation, type OperationChecks } from "../../../config/catalog/operations/supported-operations.js";
import type { AccessRules, HostRule } from "../../../config/model/model.js";
import { effectiveOpPolicy, isShared, type Queue } from "../../../config/model/queues.js";
import { hostKey } from "../../../config/values/host-pattern.js";
import { createInterner, getOrInsert, memoize } from "../../../util/collections.js";
import type { RequestMatch } from "../../decide/checks/request-match.js";
import type { RequestAction } from "../../decide/request/request.js";
import { queueFor, queueNameOf, type Server } from "../../decide/server/server.js";

/** Gives each distinct value a small number, which is the same for all servers that share their caches. */
export function sharedId({ sharedCaches }: Server, value: unknown): number {
  return memoize(sharedCaches, createInterner<unknown>)(value);
}

/** Settings are interned as small numbers, since these keys become parts of other keys. */
class KeyCache {
  readonly authKeys = new Map<AccessRules | undefined, number>();
  readonly queueKeys = new Map<Queue | undefined, number>();
}

/** Passed to `memoize`, this gives each server its own cache. */
const createKeyCache = (): KeyCache => new KeyCache();

export function hostKeysOf(hosts: readonly HostRule[]): string[] {
  return hosts.map(({ pattern }) => hostKey(pattern));
}

function bigIntAsText(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : value;
}

function stringifyServerWideSettings(server: Server): string {
  // The blocks and the queues have keys of their own, and `requestKey` covers the web interface. `aliases` is only for
  // the Host header, which no request of a matrix has.
  const { model, memo, sharedCaches, traits, locations, defaultPolicy, queues, ...topLevel } = server;
  const { hasWebInterface, aliases, binding, serverNameRules, interfaces, ...settings } = topLevel;
  const sockets = binding.open.map(({ entry, ...socket }) => socket);
  return JSON.stringify([settings, sockets, hostKeysOf(serverNameRules), JSON.stringify(interfaces, bigIntAsText)]);
}

/** The settings that bear on every request, as JSON. The release is not among them. */
export function serverWideSettingsOf(server: Server): string {
  return memoize(server, stringifyServerWideSettings);
}

/** A block's authentication and encryption settings as JSON. Order, Allow and Deny are left out. */
export function authSettingsOf(rules: AccessRules): string {
  const { section, setBy, inheritedLists, order, allow, deny, names, ...settings } = rules;
  // What cupsd holds for a corrupt name is unknown, so such a name is keyed by its line.
  const users = names.map(({ name, corrupt, entry }) => (corrupt ? entry.statement.node.line : name));
  return JSON.stringify([settings, users]);
}

/** Cache key for a block's authentication and encryption settings. */
export function authKey(server: Server, rules: AccessRules | undefined): number {
  const { authKeys } = memoize(server, createKeyCache);
  return getOrInsert(authKeys, rules, () => sharedId(server, rules ? authSettingsOf(rules) : "no Location"));
}

/** The settings of a queue that decide whose jobs it takes, its Policy included, as JSON. */
export function queueSettingsOf({ model }: Server, queue: Queue): string {
  const { name, setBy, policies, backend, ...settings } = queue;
  return JSON.stringify([settings, isShared(queue, model), effectiveOpPolicy(queue, model)?.name]);
}

/** Cache key for the settings of a queue. */
export function queueKey(server: Server, queue: Queue | undefined): number {
  const { queueKeys } = memoize(server, createKeyCache);
  return getOrInsert(queueKeys, queue, () => sharedId(server, queue ? queueSettingsOf(server, queue) : "no queue"));
}

interface HandlerKeys {
  withQueue: string;
  /** Leaves out the checks of a queue's settings, which need a queue from printers.conf. */
  withoutQueue: string;
}

/** Depends on the catalog alone, so all servers share it. */
const keysByHandler = new Map<OperationChecks | undefined, HandlerKeys>();

function keysOfHandler(handler: OperationChecks | undefined): HandlerKeys {
  if (!handler) return { withQueue: "unsupported", withoutQueue: "unsupported" };
  // `policy` and `isQueueOptional` only choose the Limit. Each other field is a flag that is either true or absent.
  const { policy, isQueueOptional, ...checks } = handler;
  const { submitsJob, createsJob, checksQueueUsers, ...checksWithoutQueue } = checks;
  return { withQueue: Object.keys(checks).join(), withoutQueue: Object.keys(checksWithoutQueue).join() };
}

/** Cache key for cupsd's checks of an operation besides its Limit, such as "hasOwner,usesValidateUser". */
export function handlingKey(server: Server, action: RequestAction): string {
  const handler = checksOfOperation(action.operation);
  const keys = getOrInsert(keysByHandler, handler, () => keysOfHandler(handler));
  return server.queues && queueNameOf(action) !== undefined ? keys.withQueue : keys.withoutQueue;
}

/** Cache key for all that affects the decision on a request, apart from its blocks and its queue's settings. */
export function requestKey(server: Server, { action, uri, isServable, form, limit }: RequestMatch): string {
  let key: string = action.method;
  if (action.operation !== undefined) key += ` ipp(${handlingKey(server, action)})`;
  if (!limit) key += " no-limit";
  if (!isServable) key += " unservable";
  if (uri?.resource === CONFIG_PATH) key += " config-file";
  if (server.queues && queueNameOf(action) !== undefined && !queueFor(server, action)) key += " missing-queue";
  if (uri?.host !== undefined) key += ` host(${uri.host})`;
  if (form) key += ` form(${form.pageMethod} ${form.guest} ${form.readsDisk} ${server.hasWebInterface})`;
  return key;
}
