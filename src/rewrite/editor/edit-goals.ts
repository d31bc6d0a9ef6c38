// States the evident purpose of an edit as goals, so that the editor can warn when the edit misses it. For example,
// whoever adds `Allow 10.0.0.0/8` to <Location /> wants that network to print. If cupsd only listens on localhost, the
// goal is not met, and the editor says so and suggests a listener.

import { nameIndex } from "../../access/decide/checks/name-check.js";
import { LOOPBACK_CLIENT, type RequestAction } from "../../access/decide/request/request.js";
import { escapePath, toByteString } from "../../access/decide/request/request-path.js";
import { limitFor, type Server } from "../../access/decide/server/server.js";
import { admitsUnlistedClients } from "../../access/matrix/classes/all-clients.js";
import { operationsOfTask } from "../../advice/suggest/block-to-edit.js";
import { allowHostGoals, printingSubject } from "../../advice/suggest/common-goals.js";
import { ALL_HOSTS, type Goal } from "../../advice/suggest/goal.js";
import { type Definition, findDirective } from "../../config/catalog/directives/definitions.js";
import { codeOf, SERVED_METHODS } from "../../config/catalog/operations/operations.js";
import { SUPPORTED_OPERATIONS } from "../../config/catalog/operations/supported-operations.js";
import type { AccessRules } from "../../config/model/model.js";
import { methodMask } from "../../config/model/read/location-block.js";
import { type HostMeaning, hostKey } from "../../config/values/host-pattern.js";
import { readValue } from "../../config/values/read-value.js";
import { quoteName } from "../../config/values/require.js";
import type { Verb } from "../../edit/directive-step.js";
import { limitCodes, type Scope } from "../../edit/scope.js";
import { uniqueBy } from "../../util/collections.js";

/** An edit of Allow, Deny, Require or AuthType in a block. */
export interface AccessEdit {
  verb: Verb;
  name: string;
  values: readonly string[] | undefined;
  scope: Scope;
}

/** A block that an edit was made in, and a request that meets it. */
interface EditedBlock {
  rules: AccessRules;
  action: RequestAction;
}

const PRINT_OPERATIONS = ["Print-Job", "Create-Job"].map(codeOf);

/** /, /printers or /printers/ */
const ALL_QUEUES_PATH = /^\/(?:printers\/?)?$/;
/** Any path under /printers/ or /classes/. */
const UNDER_QUEUE_PATH = /^\/(?:printers|classes)\/./;
/** The path of exactly one printer or class. */
const QUEUE_PATH = /^\/(?:printers|classes)\/[^/?]+$/;

export function isAccessEdit(name: string, scope: Scope): boolean {
  return ["Allow", "Deny", "Require", "AuthType"].includes(name) && (scope.location ?? scope.limit) !== undefined;
}

function isPrintOperation(operation: number | undefined): boolean {
  return operation !== undefined && PRINT_OPERATIONS.includes(operation);
}

/** The path of a Location, as a request spells it. */
function requestPathOf({ model }: Server, location: string): string {
  return escapePath(toByteString(location, model.documents[0].encoding));
}

function locationBlocks(server: Server, location: string, limit = ""): EditedBlock[] {
  const method = SERVED_METHODS.find((name) => limit.toUpperCase().includes(name)) ?? "GET";
  const variants = server.model.locations.get(location)?.variants;
  const rules = variants?.find(({ methods }) => methods & methodMask(method))?.rules;
  // No request meets a Location whose path does not start with a slash.
  if (!rules || !location.startsWith("/")) return [];
  return [{ rules, action: { method, path: requestPathOf(server, location) } }];
}

/** The Limits of the scope's operations, without the operations that cupsd does not implement. */
function limitBlocks(server: Server, scope: Scope): EditedBlock[] {
  const blocks = limitCodes(server.model, scope).flatMap((operation) => {
    const action: RequestAction = { method: "POST", path: "/", operation, policy: scope.policy };
    const rules = limitFor(server, action);
    return rules && SUPPORTED_OPERATIONS.has(operation) ? [{ rules, action }] : [];
  });
  return uniqueBy(blocks, ({ rules }) => rules);
}

function editedBlocks(server: Server, scope: Scope): EditedBlock[] {
  if (scope.location === undefined) return limitBlocks(server, scope);
  return locationBlocks(server, scope.location, scope.limit);
}

/** The Locations under the edited one. The edit does not affect them, since only the longest match applies. */
function deeperBlocks(server: Server, { location, limit }: Scope): EditedBlock[] {
  if (location === undefined || limit !== undefined) return [];
  const paths = [...server.model.locations.keys()].filter((path) => path !== location && path.startsWith(location));
  return paths.flatMap((path) => locationBlocks(server, path));
}

/** A job can come by Print-Job or by Create-Job, so restricting only one of the two stops nobody. */
function requestsToRestrict({ action }: EditedBlock): RequestAction[] {
  if (!isPrintOperation(action.operation)) return [action];
  return PRINT_OPERATIONS.map((operation) => ({ ...action, operation }));
}

/** A client that is allowed where jobs come in is meant to print. Elsewhere it is meant to make the block's request. */
function subjectOf(server: Server, { action }: EditedBlock): Goal["subject"] {
  const { operation, path, policy } = action;
  if (operation !== undefined) return isPrintOperation(operation) ? printingSubject(server, { policy }) : { action };
  if (UNDER_QUEUE_PATH.test(path)) return printingSubject(server, { path });
  return ALL_QUEUES_PATH.test(path) ? printingSubject(server) : { action };
}

function hostsOfEdit({ model }: Server, { name, values = [] }: AccessEdit): HostMeaning[] {
  const definition = findDirective(name, model.release) as Definition;
  return values.flatMap((text) => {
    const { value } = readValue(text, definition, model.release);
    return value?.kind === "hosts" ? value.value : [];
  });
}

/** The hosts of an Allow or Deny edit, without those for which a later edit has undone it. */
function hostsStillEdited(server: Server, { rules }: EditedBlock, edit: AccessEdit): HostMeaning[] {
  const lines = edit.name === "Allow" ? rules.allow : rules.deny;
  const listedKeys = new Set(lines.map(({ pattern }) => hostKey(pattern)));
  const shouldBeListed = edit.verb !== "unset";
  return hostsOfEdit(server, edit).filter((host) => listedKeys.has(hostKey(host)) === shouldBeListed);
}

/** The goals that the hosts get through neither the edited block nor the `deeper` ones. */
function denyGoals(block: EditedBlock, hosts: readonly HostMeaning[], deeper: readonly EditedBlock[] = []): Goal[] {
  // Whoever adds `Deny all` or removes `Allow all` means to keep the clients that the block still allows.
  const isEverybody = hosts.some(({ type }) => type === "all");
  const except = isEverybody ? block.rules.allow.map(({ pattern }) => pattern) : [];
  const actions = [block, ...deeper].flatMap(requestsToRestrict);
  return actions.map((action) => ({ outcome: "cannot", subject: { action }, hosts, except }));
}

/** For an edit of Allow or Deny. */
function addressGoals(server: Server, block: EditedBlock, edit: AccessEdit): Goal[] {
  const { rules } = block;
  const hosts = hostsStillEdited(server, block, edit);
  if (hosts.length === 0) return [];
  if (edit.verb === "unset") return edit.name === "Allow" ? denyGoals(block, hosts) : [];

  if (edit.name === "Deny") {
    if (hosts.some(({ type }) => type === "all")) return denyGoals(block, hosts);
    // A host that is denied by name should not get in through a deeper Location that is open to all.
    const openDeeper = deeperBlocks(server, edit.scope).filter((deeper) => admitsUnlistedClients(server, deeper.rules));
    return denyGoals(block, hosts, openDeeper);
  }

  // Setting Allow means "only these". So does adding one to a block that admits everybody anyway.
  const excludesOthers = edit.verb === "set" || (rules.order === "deny,allow" && rules.deny.length === 0);
  const denials = excludesOthers ? denyGoals(block, ALL_HOSTS) : [];
  return [...denials, ...hosts.flatMap((host) => allowHostGoals(server, subjectOf(server, block), host, rules))];
}

/** For an edit of Require or AuthType. The goals are checked from this machine, so that no network is needed. */
function passwordGoals(server: Server, block: EditedBlock, { verb }: AccessEdit): Goal[] {
  const { rules, action } = block;
  // `Require user @OWNER` with no AuthType is what the default cupsd.conf does, so it is not meant to ask for a
  // password.
  const trustsOwnerName = nameIndex(server, rules).owner !== undefined && rules.authType === "None";
  if (verb === "unset" || rules.level === "anonymous" || trustsOwnerName) return [];

  const names = rules.names.map(({ name }) => quoteName(name));
  const require = names.length > 0 ? `${rules.level} ${names.join(" ")}` : undefined;
  const request = { client: LOOPBACK_CLIENT, tls: true };
  const goals = requestsToRestrict(block).map(
    (restricted): Goal => ({
      outcome: "password",
      subject: { action: restricted },
      hosts: ALL_HOSTS,
      request,
      require,
    }),
  );
  // Under DefaultAuthType None, a block may ask for a password and accept none. Somebody has to get through.
  if (server.defaultAuthType === "None") goals.push({ outcome: "can", subject: { action }, hosts: [], request });
  return goals;
}

/** The operations that stay in one Limit if a suggestion moves one of them: the edited ones, and all of printing. */
function operationsToKeepTogether(server: Server, scope: Scope): number[] {
  if (scope.location !== undefined) return [];
  const edited = limitCodes(server.model, scope);
  return edited.some(isPrintOperation) ? [...operationsOfTask("print"), ...edited] : edited;
}

/** `server` is the one that results from the edit. */
export function goalsOfEdit(server: Server, edit: AccessEdit): Goal[] {
  const goalsInBlock = edit.name === "Allow" || edit.name === "Deny" ? addressGoals : passwordGoals;
  const operations = operationsToKeepTogether(server, edit.scope);
  const goals = editedBlocks(server, edit.scope).flatMap((block) => goalsInBlock(server, block, edit));
  return goals.map((goal) => (goal.outcome === "can" ? goal : { ...goal, operations }));
}

/**
 * After `set Allow` has restricted a Location, the deeper Locations that are still open to all, and so deserve a note.
 */
export function openDeeperLocations(server: Server, { verb, name, scope }: AccessEdit): AccessRules[] {
  if (verb !== "set" || name !== "Allow") return [];
  const [edited] = editedBlocks(server, scope);
  if (!edited || admitsUnlistedClients(server, edited.rules)) return [];
  return deeperBlocks(server, scope)
    .map(({ rules }) => rules)
    .filter((rules) => admitsUnlistedClients(server, rules));
}

/** If the edit restricts the Location of a single queue, a list with that queue's path. Otherwise an empty list. */
export function restrictedQueuePaths(server: Server, { verb, name, scope }: AccessEdit): string[] {
  const { location } = scope;
  const restricts = name === "Allow" ? verb !== "add" : verb !== "unset";
  const isQueue = location !== undefined && QUEUE_PATH.test(location);
  return restricts && isQueue ? [requestPathOf(server, location)] : [];
}
