// An edit of who may pass has an evident purpose. This states it as goals.

import { mayAdmit } from "../../access/decide/checks/address-check.js";
import { nameIndex } from "../../access/decide/checks/name-check.js";
import { type Action, THIS_MACHINE } from "../../access/decide/request/request.js";
import { asBytes, escapePath } from "../../access/decide/request/request-path.js";
import { hostIndex, indexOfHosts, matchClient } from "../../access/decide/server/host-index.js";
import { limitFor, NEW_QUEUE, queueFor, type Server } from "../../access/decide/server/server.js";
import { isOpenToAll } from "../../access/matrix/classes/all-clients.js";
import { splitClients } from "../../access/matrix/classes/client-classes.js";
import { policyOfQueue } from "../../access/matrix/core/all-requests.js";
import { operationsOfTask } from "../../advice/suggest/block.js";
import { EVERYBODY, type Goal } from "../../advice/suggest/goal.js";
import { type Definition, findDirective } from "../../config/catalog/directives/definitions.js";
import { GUARDS } from "../../config/catalog/operations/guards.js";
import { codeOf, SERVED_METHODS } from "../../config/catalog/operations/operations.js";
import type { AccessRules } from "../../config/model/model.js";
import { methodMask } from "../../config/model/read/location-block.js";
import { type HostMeaning, hostKey } from "../../config/values/host-pattern.js";
import { readValue } from "../../config/values/read-value.js";
import { quoteName } from "../../config/values/require.js";
import type { Verb } from "../../edit/directive-step.js";
import { limitCodes, type Scope } from "../../edit/scope.js";
import { uniqueBy } from "../../util/collections.js";

export interface AccessEdit {
  verb: Verb;
  name: string;
  values: readonly string[] | undefined;
  scope: Scope;
}

/** A block that an edit was made in, and a request that meets it. */
interface EditedBlock {
  rules: AccessRules;
  action: Action;
}

const PRINTING = ["Print-Job", "Create-Job"].map(codeOf);

export function isAboutAccess(name: string, scope: Scope): boolean {
  return ["Allow", "Deny", "Require", "AuthType"].includes(name) && (scope.location ?? scope.limit) !== undefined;
}

function blocksOf(server: Server, scope: Scope): EditedBlock[] {
  const { model } = server;
  const { location, policy, limit = "" } = scope;
  if (location !== undefined) {
    const method = SERVED_METHODS.find((one) => limit.toUpperCase().includes(one)) ?? "GET";
    const action = { method, path: escapePath(asBytes(location, model.documents[0].encoding)) };
    const rules = model.locations.get(location)?.variants.find(({ methods }) => methods & methodMask(method))?.rules;
    return rules && location.startsWith("/") ? [{ rules, action }] : [];
  }
  const blocks = limitCodes(model, scope).flatMap((operation) => {
    const action: Action = { method: "POST", path: "/", operation, policy };
    const rules = limitFor(server, action);
    return rules && GUARDS.has(operation) ? [{ rules, action }] : [];
  });
  return uniqueBy(blocks, ({ rules }) => rules);
}

/** Only the longest Location applies to a request. */
function deeperBlocks(server: Server, { location, limit }: Scope): EditedBlock[] {
  if (location === undefined || limit !== undefined) return [];
  const paths = [...server.model.locations.keys()].filter((path) => path !== location && path.startsWith(location));
  return paths.flatMap((path) => blocksOf(server, { location: path }));
}

/** A job comes by Print-Job or by Create-Job, so terms for one alone hold nobody back. */
function requestsToHoldBack({ action }: EditedBlock): Action[] {
  return PRINTING.includes(action.operation ?? 0) ? PRINTING.map((operation) => ({ ...action, operation })) : [action];
}

/** Whoever is allowed where jobs come in is meant to print, as far as cupsd.conf has a say. */
export function printingOn(server: Server, { path, policy }: Partial<Action> = {}): Goal["subject"] {
  const own = path === undefined ? undefined : queueFor(server, { method: "POST", path });
  const target = { path, policy: own ? policyOfQueue(server, own).name : policy, queue: server.queues && NEW_QUEUE };
  return { task: "print", target };
}

function subjectOf(server: Server, { action }: EditedBlock): Goal["subject"] {
  const { operation, path, policy } = action;
  if (operation !== undefined) return PRINTING.includes(operation) ? printingOn(server, { policy }) : { action };
  if (/^\/(?:printers|classes)\/./.test(path)) return printingOn(server, { path });
  return /^\/(?:printers\/?)?$/.test(path) ? printingOn(server) : { action };
}

function hostsIn({ model }: Server, { name, values = [] }: AccessEdit): HostMeaning[] {
  const definition = findDirective(name, model.release) as Definition;
  return values.flatMap((text) => {
    const { value } = readValue(text, definition, model.release);
    return value?.kind === "hosts" ? value.value : [];
  });
}

/** One client stands for a host, since the owner may have denied a part of it on purpose. */
export function goalToLetIn(server: Server, subject: Goal["subject"], host: HostMeaning, rules?: AccessRules): Goal[] {
  const own = indexOfHosts(server, [host]);
  const denied = rules?.order === "allow,deny" ? [hostIndex(server, rules.deny)] : [];
  const classes = splitClients([own, ...denied]);
  const clients = classes.map(({ client }) => client).filter((client) => matchClient(own, client));
  const client = clients.find((one) => !rules || mayAdmit(server, rules, one)) ?? clients[0];
  return client ? [{ outcome: "can", subject, hosts: [host], request: { client, tls: true } }] : [];
}

function hostGoals(server: Server, block: EditedBlock, edit: AccessEdit): Goal[] {
  const { rules } = block;
  const { name, verb } = edit;
  const held = new Set((name === "Allow" ? rules.allow : rules.deny).map(({ pattern }) => hostKey(pattern)));
  // A later edit may have undone this one.
  const hosts = hostsIn(server, edit).filter((host) => held.has(hostKey(host)) === (verb !== "unset"));
  if (hosts.length === 0 || (name === "Deny" && verb === "unset")) return [];
  const allowed = rules.allow.map(({ pattern }) => pattern);
  const keepOut = (blocks: readonly EditedBlock[], unwanted: readonly HostMeaning[]): Goal[] => {
    // Deny all, or no longer Allow all, is meant for those who are not allowed.
    const except = unwanted.some(({ type }) => type === "all") ? allowed : [];
    return blocks
      .flatMap(requestsToHoldBack)
      .map((action) => ({ outcome: "cannot", subject: { action }, hosts: unwanted, except }));
  };
  if (verb === "unset") return keepOut([block], hosts);
  if (name === "Deny") {
    const isOpen = (deeper: EditedBlock): boolean =>
      isOpenToAll(server, deeper.rules) && hosts.every(({ type }) => type !== "all");
    return keepOut([block, ...deeperBlocks(server, edit.scope).filter(isOpen)], hosts);
  }
  const restricts = verb === "set" || (rules.order === "deny,allow" && rules.deny.length === 0);
  return [
    ...(restricts ? keepOut([block], EVERYBODY) : []),
    ...hosts.flatMap((host) => goalToLetIn(server, subjectOf(server, block), host, rules)),
  ];
}

function signInGoals(server: Server, block: EditedBlock, { verb }: AccessEdit): Goal[] {
  const { rules, action } = block;
  // CUPS's own policy believes the name of a job's owner.
  const trustsOwner = nameIndex(server, rules).owner !== undefined && rules.authType === "None";
  if (verb === "unset" || rules.level === "anonymous" || trustsOwner) return [];
  const names = rules.names.map(({ name }) => quoteName(name));
  const require = names.length > 0 ? `${rules.level} ${names.join(" ")}` : undefined;
  const onThisMachine = { hosts: EVERYBODY, request: { client: THIS_MACHINE, tls: true } };
  const asking = requestsToHoldBack(block).map(
    (one): Goal => ({ outcome: "password", subject: { action: one }, require, ...onThisMachine }),
  );
  const accepting: Goal = { outcome: "can", subject: { action }, ...onThisMachine, hosts: [] };
  return server.defaultAuthType === "None" ? [...asking, accepting] : asking;
}

export function goalsOfEdit(server: Server, edit: AccessEdit): Goal[] {
  const goalsIn = edit.name === "Allow" || edit.name === "Deny" ? hostGoals : signInGoals;
  const edited = edit.scope.location === undefined ? limitCodes(server.model, edit.scope) : [];
  const isOfPrinting = edited.some((code) => PRINTING.includes(code));
  const operations = isOfPrinting ? [...operationsOfTask("print"), ...edited] : edited;
  const goals = blocksOf(server, edit.scope).flatMap((block) => goalsIn(server, block, edit));
  return goals.map((goal) => (goal.outcome === "can" ? goal : { ...goal, operations }));
}

/** A deeper Location is its owner's choice, and worth a word only if it is open to all. */
export function openDeeperLocations(server: Server, { verb, name, scope }: AccessEdit): AccessRules[] {
  const [own] = verb === "set" && name === "Allow" ? blocksOf(server, scope) : [];
  if (!own || isOpenToAll(server, own.rules)) return [];
  return deeperBlocks(server, scope)
    .map(({ rules }) => rules)
    .filter((rules) => isOpenToAll(server, rules));
}

/** The path of the queue whose own Location an edit has made stricter. */
export function guardedQueuePath({ model }: Server, { verb, name, scope: { location } }: AccessEdit): string[] {
  const restricts = name === "Allow" ? verb !== "add" : verb !== "unset";
  const isQueue = location !== undefined && /^\/(?:printers|classes)\/[^/?]+$/.test(location);
  return restricts && isQueue ? [escapePath(asBytes(location, model.documents[0].encoding))] : [];
}
