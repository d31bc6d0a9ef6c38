// An exposure record says exactly which requests are allowed, from which clients and for which users. A baseline stores
// the records of an accepted finding, and the finding stays accepted only while they cover what is found. So a baseline
// written under `Allow 10.0.0.0/8` still accepts `Allow 10.1.0.0/16`, and reports `Allow all`.
// The records are stored as JSON: do not rename their fields.

import { admits, applyOrder, mayAdmit } from "../../access/decide/checks/address-check.js";
import type { Client, RequestAction } from "../../access/decide/request/request.js";
import {
  type HostIndex,
  indexOfHosts,
  matchAddress,
  matchClient,
  matchInterfaces,
  matchName,
} from "../../access/decide/server/host-index.js";
import { policyFor, type Server } from "../../access/decide/server/server.js";
import { hostListsOf, type ServerBlock, splitClients } from "../../access/matrix/classes/client-classes.js";
import { type AuthLevel, authLevelOf, requiresLess, userSetsOf } from "../../access/matrix/classes/identity-classes.js";
import { describeInRequireSyntax, usersOnlyIn } from "../../access/matrix/classes/people.js";
import type { Cell } from "../../access/matrix/core/cells.js";
import { matrixOfCompletedRequest } from "../../access/matrix/core/matrices.js";
import type { Matrix } from "../../access/matrix/core/matrix.js";
import { type Definition, findDirective } from "../../config/catalog/directives/definitions.js";
import { operationName } from "../../config/catalog/operations/operations.js";
import type { Release } from "../../config/catalog/releases/releases.js";
import type { AccessRules, HostRule } from "../../config/model/model.js";
import { isNetworkListener } from "../../config/model/settings/binding.js";
import { parseAddress } from "../../config/values/address.js";
import { readValue } from "../../config/values/read-value.js";
import { createInterner, getOrInsert, groupBy, memoize, type NonEmpty, unique } from "../../util/collections.js";
import { asciiLower } from "../../util/words.js";

/** The Order, Allow and Deny lines of one block, with their words as they were written. */
export interface AddressCheck {
  order: AccessRules["order"];
  allow: string[];
  deny: string[];
}

/** An absent field means no restriction. */
export interface ExposureRecord {
  /** IPP operations, or a method with its path. */
  requests?: string[];
  policy?: string;
  /** The paths of the Locations through which the operations come. */
  locations?: string[];
  /** The lowest auth level that is enough. */
  needs?: AuthLevel;
  /** The users whose password or name is enough, in the words of Require. */
  users?: string[];
  /** The addresses at which cupsd listens on the network. */
  listeners?: string[];
  /** A client is included if it passes all of these checks. */
  clients: AddressCheck[];
  /** Never stored. Set for a label of version 2 that also stands for the clients that the file treats the same way. */
  isExample?: boolean;
}

function wordsOfList(list: readonly HostRule[]): string[] {
  return unique(list.filter(({ corrupt }) => !corrupt).map(({ pattern }) => pattern.word.text));
}

function addressCheckOf({ server, rules }: ServerBlock): AddressCheck {
  if (!rules) return { order: "allow,deny", allow: wordsOfList(server.serverNameRules), deny: [] };
  return { order: rules.order, allow: wordsOfList(rules.allow), deny: wordsOfList(rules.deny) };
}

/** False for a check that admits everybody by default and denies nobody. */
function restricts({ order, deny }: AddressCheck): boolean {
  return order === "allow,deny" || deny.length > 0;
}

function listenersOf({ binding }: Server): string[] {
  return unique(binding.open.filter(isNetworkListener).map(({ host }) => host));
}

/** Records the network clients that pass a block's address check, whatever they request. Empty if there are none. */
export function exposureRecordsOfBlock(server: Server, rules: AccessRules): ExposureRecord[] {
  const block = { server, rules };
  const listeners = listenersOf(server);
  const clients = rules.satisfy === "any" ? [] : [addressCheckOf(block)].filter(restricts);
  const isOpen = splitClients(hostListsOf([block])).some(({ client }) => mayAdmit(server, rules, client));
  return listeners.length > 0 && isOpen ? [{ listeners, clients }] : [];
}

function locationPathsByRules({ model }: Server): Map<AccessRules | undefined, string> {
  const paths = new Map<AccessRules | undefined, string>();
  for (const { path, variants } of model.locations.values()) {
    for (const { rules } of variants) paths.set(rules, path);
  }
  return paths;
}

/** The path of the Location that a request enters through: for a web form, that of its page. */
function locationPathOf(server: Server, { form, path, method }: RequestAction): string {
  const rules = server.locations.forRequest(form ?? path, method);
  return memoize(server, locationPathsByRules).get(rules) ?? "/";
}

/** The users who are allowed with the least in the rows of some cells, in the words of Require. */
function allowedUsersIn(matrix: Matrix, cells: readonly Cell[]): string[] {
  const allowed = cells.flatMap(({ clients }) => matrix.rowFor(clients.client).easiestAccess().allowed);
  // Subtracting nobody splits the sets into one for each name.
  const userSets = allowed.flatMap(({ identityClass }) => usersOnlyIn(userSetsOf(identityClass), []));
  return unique(userSets.map(describeInRequireSyntax));
}

/** The cells must have the same request and the same auth level. */
function recordOfCells(server: Server, cells: NonEmpty<Cell>, operations: readonly number[]): ExposureRecord {
  const { action, outcome } = cells[0];
  const matrix = matrixOfCompletedRequest(server, action);
  // Under Satisfy any, clients may get through a block that does not admit them. Such a block restricts nothing.
  const passedBlocks = matrix.addressBlocks.filter(({ rules }) =>
    cells.every(({ clients }) => admits(server, rules, clients.client)),
  );
  const needs = authLevelOf(outcome.identityClass);
  const isIpp = operations.length > 0;
  return {
    requests: isIpp ? operations.map(operationName) : [`${action.method} ${action.path}`],
    policy: isIpp ? policyFor(server, action).name : undefined,
    locations: isIpp ? [locationPathOf(server, action)] : undefined,
    needs,
    users: needs === "password" || needs === "name" ? allowedUsersIn(matrix, cells) : undefined,
    listeners: listenersOf(server),
    clients: passedBlocks.map(addressCheckOf).filter(restricts),
  };
}

/**
 * One record for each request and auth level in some cells of network clients.
 * `operations` are those that the cells' requests stand for. It is empty for requests for a file.
 */
export function exposureRecordsOfCells(
  server: Server,
  cells: readonly Cell[],
  operations: readonly number[],
): ExposureRecord[] {
  const levelOf = ({ outcome }: Cell): AuthLevel => authLevelOf(outcome.identityClass);
  return [...groupBy(cells, ({ action }) => action).values()]
    .flatMap((requestCells) => [...groupBy(requestCells, levelOf).values()])
    .map((group) => recordOfCells(server, group, operations));
}

/** Merges the records that differ only in the items of one field. */
function mergeField(field: "requests" | "locations", records: readonly ExposureRecord[]): ExposureRecord[] {
  // An absent field means "any", so a record without the field is not merged with one that has it.
  const otherFieldsKey = (record: ExposureRecord): string =>
    JSON.stringify({ ...record, [field]: record[field] !== undefined });
  return [...groupBy(records, otherFieldsKey).values()].map((group) => {
    const [first] = group;
    const items = first[field] && unique(group.flatMap((record) => record[field] ?? [])).sort();
    return { ...first, [field]: items };
  });
}

/** Merges the records that differ only in their requests, and then those that differ only in their Locations. */
export function mergeExposureRecords(records: readonly ExposureRecord[]): ExposureRecord[] {
  return mergeField("locations", mergeField("requests", records));
}

/** Reads the stored words of an Allow or Deny list. */
function parseHostList(words: readonly string[], release: Release): HostIndex {
  const definition = findDirective("Allow", release) as Definition;
  const hosts = words.flatMap((word) => {
    const { value } = readValue(word, definition, release);
    return value?.kind === "hosts" ? value.value : [];
  });
  return indexOfHosts({ interfaces: undefined, looksUpNames: true }, hosts);
}

const WILDCARD_ADDRESSES = { 4: "0.0.0.0", 6: "::" } as const;

/** The address families that a listener serves. A host name may have addresses of both. */
function familiesOf(listener: string): (4 | 6)[] {
  const address = parseAddress(listener);
  return address ? [address.family] : [4, 6];
}

/** An AddressCheck whose lists are ready for matching clients. */
interface IndexedCheck {
  order: AddressCheck["order"];
  allow: HostIndex;
  deny: HostIndex;
}

function indexedChecksOf({ clients }: ExposureRecord, release: Release): IndexedCheck[] {
  return clients.map(({ order, allow, deny }) => ({
    order,
    allow: parseHostList(allow, release),
    deny: parseHostList(deny, release),
  }));
}

function passesAll(checks: readonly IndexedCheck[], client: Client): boolean {
  return checks.every((check) => applyOrder(check, (list) => matchClient(list, client)).admitted);
}

/** Key for clients that match the same lists in the same way: by address, by interface or by name. */
function matchKey(lists: readonly HostIndex[], { address, via = [], name = "" }: Client): string {
  const matches = lists.flatMap((list) => [
    matchAddress(list, address?.bits ?? 0n),
    matchInterfaces(list, via),
    matchName(list, name),
  ]);
  return matches.map((entry) => entry?.pattern.type).join();
}

function listsOf(checks: readonly IndexedCheck[]): HostIndex[] {
  return checks.flatMap(({ allow, deny }) => [allow, deny]);
}

/** True if each client that `found` admits and listens for is admitted by one of the recorded exposures. */
function coversClients(recorded: readonly ExposureRecord[], found: ExposureRecord, release: Release): boolean {
  if (recorded.length === 0) return false;
  if (recorded.some(({ clients }) => JSON.stringify(clients) === JSON.stringify(found.clients))) return true;
  const recordedChecks = recorded.map((record) => indexedChecksOf(record, release));
  const foundChecks = indexedChecksOf(found, release);
  const foundLists = listsOf(foundChecks);
  const allClients = splitClients([...listsOf(recordedChecks.flat()), ...foundLists]).map(({ client }) => client);

  const exampleChecks = recordedChecks.filter((_, index) => recorded[index]?.isExample);
  const examples = allClients.filter((client) => exampleChecks.some((checks) => passesAll(checks, client)));
  const exampleKeys = new Set(examples.map((client) => matchKey(foundLists, client)));
  const isRecorded = (client: Client): boolean =>
    recordedChecks.some((checks) => passesAll(checks, client)) || exampleKeys.has(matchKey(foundLists, client));

  const families = (found.listeners ?? []).flatMap(familiesOf);
  return allClients
    .filter((client) => client.address && families.includes(client.address.family))
    .filter((client) => passesAll(foundChecks, client))
    .every(isRecorded);
}

function coversListener({ listeners }: ExposureRecord, host: string): boolean {
  if (!listeners || listeners.includes(host)) return true;
  return familiesOf(host).every((family) => listeners.includes(WILDCARD_ADDRESSES[family]));
}

/** True if `found` asks for a higher auth level than `recorded`, or for the same level and from no new user. */
function coversUsers(recorded: ExposureRecord, found: ExposureRecord): boolean {
  const { needs = "nothing", users = [] } = found;
  if (recorded.needs === needs) return users.every((user) => recorded.users?.includes(user));
  return !requiresLess(needs, recorded.needs ?? "nothing");
}

/** Compares all fields but `requests`, `locations` and `clients`, for which several records may cover `found` together. */
function covers(recorded: ExposureRecord, found: ExposureRecord): boolean {
  const coversPolicy = recorded.policy === undefined || asciiLower(recorded.policy) === asciiLower(found.policy ?? "");
  return (
    coversPolicy &&
    coversUsers(recorded, found) &&
    (found.listeners ?? []).every((host) => coversListener(recorded, host))
  );
}

/** The records that apply to a request. `request` is undefined for the record of a block's address check. */
function recordsForRequest(records: readonly ExposureRecord[], request: string | undefined): ExposureRecord[] {
  return records.filter(({ requests, listeners }) => {
    if (requests) return request !== undefined && requests.includes(request);
    // A record from an older baseline has neither requests nor listeners, and applies to every request.
    return request === undefined || !listeners;
  });
}

/** The records that apply at a path: those for any Location and, as in cupsd, those of the longest that matches. */
function recordsForPath(records: readonly ExposureRecord[], path: string): ExposureRecord[] {
  const matching = records.flatMap(({ locations = [] }) => locations.filter((prefix) => path.startsWith(prefix)));
  const [longest] = matching.sort((a, b) => b.length - a.length);
  return records.filter(({ locations }) => !locations || (longest && locations.includes(longest)));
}

/** True if each request of `found`, at each of its Locations, is covered by the recorded exposures. */
export function isRecordedExposure(
  recorded: readonly ExposureRecord[],
  found: ExposureRecord,
  release: Release,
): boolean {
  const idOf = createInterner<ExposureRecord>();
  const results = new Map<string, boolean>();
  const coversFound = (records: readonly ExposureRecord[]): boolean =>
    getOrInsert(results, records.map(idOf).join(), () => {
      const applying = records.filter((record) => covers(record, found));
      return coversClients(applying, found, release);
    });
  const { requests = [undefined], locations = ["/"] } = found;
  return requests.every((request) => {
    const candidates = recordsForRequest(recorded, request);
    return locations.every((path) => coversFound(recordsForPath(candidates, path)));
  });
}
